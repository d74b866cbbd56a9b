/* The libraries' own code, on a system that has only their headers. */
#ifdef LMCODEC_COMPILES_TINYGLTF
#define TINYGLTF_IMPLEMENTATION
#include <tiny_gltf.h>
#endif

#ifdef LMCODEC_COMPILES_TINYOBJLOADER
#define TINYOBJLOADER_IMPLEMENTATION
#include <tiny_obj_loader.h>
#endif
