/* A glTF accessor, checked against its buffers, which tinygltf does not do. */
#ifndef LM_HOST_SCENE_READERS_ACCESSOR_H
#define LM_HOST_SCENE_READERS_ACCESSOR_H

#include <tiny_gltf.h>

#include "scene/readers/reader.h"

/* Elements at a stride, all of which lie inside a buffer view. */
struct element_run {
    const uint8_t *data = nullptr; /* NULL: they are all zero */
    size_t stride = 0, count = 0;
    int component_type = 0;

    double component(size_t element, size_t index) const;
};

struct accessor_view {
    element_run dense, sparse_indices, sparse_values;
    size_t width = 0; /* 0 until it has been checked */
    double divisor = 1;

    size_t count() const
    {
        return dense.count;
    }
    double value(size_t element, size_t component) const;
    /* Writes `width` floats. */
    void read(size_t element, float *values) const;
};

class accessor_table
{
  public:
    accessor_table(const tinygltf::Model &model, std::vector<byte_span> buffers, verdict &outcome);
    /* NULL on failure. `role` names it in the message. */
    const accessor_view *find(int index, size_t width, const char *role);

  private:
    bool place(int view, size_t offset, size_t width, element_run &run) const;
    const char *check(const tinygltf::Accessor &accessor, size_t width, accessor_view &view);
    const char *check_sparse(const tinygltf::Accessor &accessor, size_t width, accessor_view &view);

    const tinygltf::Model &model;
    std::vector<byte_span> buffers;
    verdict &outcome;
    std::vector<accessor_view> views;
    uint64_t sparse_elements = 0;
};

#endif
