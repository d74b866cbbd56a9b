/* The libraries' own code, on a system that has only their headers. */
#ifdef __wasi__
/* Its C++ library has no files. tinygltf's writers name this stream, and are never called. */
#define JSON_HAS_FILESYSTEM 0
#define JSON_HAS_EXPERIMENTAL_FILESYSTEM 0
#include <ostream>

template <> class std::basic_ofstream<char> : public std::ostream
{
  public:
    explicit basic_ofstream(const char *, openmode = out) : std::ostream(nullptr)
    {
    }
    bool is_open() const
    {
        return false;
    }
};
#endif

#ifdef LMCODEC_COMPILES_TINYGLTF
#define TINYGLTF_IMPLEMENTATION
#include <tiny_gltf.h>
#endif

#ifdef LMCODEC_COMPILES_TINYOBJLOADER
#define TINYOBJLOADER_IMPLEMENTATION
#include <tiny_obj_loader.h>
#endif
