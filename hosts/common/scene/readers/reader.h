/* What the readers of glTF and OBJ have in common. They throw only if memory runs out, because
 * WebAssembly cannot catch. */
#ifndef LM_HOST_SCENE_READERS_READER_H
#define LM_HOST_SCENE_READERS_READER_H

#include <memory>
#include <string>
#include <vector>

#include "scene/readers/shim.h"

/* The first failure. */
struct verdict {
    exit_code code = CODE_OK;
    std::string cause;

    /* Returns false. */
    bool refuse(const std::string &why, exit_code kind = CODE_INVALID_FILE)
    {
        if (code == CODE_OK) {
            code = kind;
            cause = why;
        }
        return false;
    }
};

struct model_reader : verdict {
    std::vector<scene_node> nodes;
    std::vector<scene_instance> instances;

    virtual ~model_reader() = default;
    virtual bool read(const scene_instance &instance, uint64_t first_triangle, uint32_t count,
                      const corner_arrays &corners) = 0;

    bool has_room_for(uint64_t more)
    {
        return more <= MAX_SCENE_INSTANCES - instances.size() ||
               refuse("it has more than the limit of " + std::to_string(MAX_SCENE_INSTANCES) +
                          " instances",
                      CODE_UNSUPPORTED);
    }
};

constexpr lightmap_place WHOLE_MAP = {{{0, 0}, {1, 1}, 0}, NO_INDEX};

/* The reader's verdict says whether they failed. */
std::unique_ptr<model_reader> read_gltf(const char *json, std::vector<byte_span> buffers);
std::unique_ptr<model_reader> read_obj(byte_span text);

#endif
