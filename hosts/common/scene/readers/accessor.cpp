#include "scene/readers/accessor.h"

#include <algorithm>
#include <cstring>

namespace
{

/* Over all accessors, which may share their views: each is checked once. */
constexpr uint64_t MAX_SPARSE_ELEMENTS = uint64_t{1} << 27;

struct component_kind {
    size_t bytes; /* 0 if glTF has no such type */
    double largest;
};

component_kind kind_of(int component_type)
{
    switch (component_type) {
    case TINYGLTF_COMPONENT_TYPE_BYTE:
        return {1, INT8_MAX};
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
        return {1, UINT8_MAX};
    case TINYGLTF_COMPONENT_TYPE_SHORT:
        return {2, INT16_MAX};
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
        return {2, UINT16_MAX};
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT:
        return {4, UINT32_MAX};
    case TINYGLTF_COMPONENT_TYPE_FLOAT:
        return {4, 1};
    default:
        return {0, 1};
    }
}

template <typename Number> double load(const uint8_t *element, size_t index)
{
    Number number;
    memcpy(&number, element + index * sizeof number, sizeof number);
    return number;
}

struct element_place {
    const element_run *run;
    size_t index;
};

element_place locate(const accessor_view &view, size_t element)
{
    size_t low = 0, high = view.sparse_indices.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        auto found = static_cast<size_t>(view.sparse_indices.component(middle, 0));
        if (found == element)
            return {&view.sparse_values, middle};
        if (found < element)
            low = middle + 1;
        else
            high = middle;
    }
    return {&view.dense, element};
}

double scaled(const accessor_view &view, element_place place, size_t component)
{
    double raw = place.run->component(place.index, component);
    return view.divisor == 1 ? raw : std::max(raw / view.divisor, -1.0);
}

} // namespace

double element_run::component(size_t element, size_t index) const
{
    if (!data)
        return 0;
    const uint8_t *at = data + element * stride;
    switch (component_type) {
    case TINYGLTF_COMPONENT_TYPE_BYTE:
        return load<int8_t>(at, index);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
        return load<uint8_t>(at, index);
    case TINYGLTF_COMPONENT_TYPE_SHORT:
        return load<int16_t>(at, index);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
        return load<uint16_t>(at, index);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT:
        return load<uint32_t>(at, index);
    default:
        return load<float>(at, index);
    }
}

double accessor_view::value(size_t element, size_t component) const
{
    return scaled(*this, locate(*this, element), component);
}

void accessor_view::read(size_t element, float *values) const
{
    element_place place = locate(*this, element);
    for (size_t i = 0; i < width; i++)
        values[i] = static_cast<float>(scaled(*this, place, i));
}

accessor_table::accessor_table(const tinygltf::Model &model, std::vector<byte_span> buffers,
                               verdict &outcome)
    : model(model), buffers(std::move(buffers)), outcome(outcome), views(model.accessors.size())
{
}

bool accessor_table::place(int view, size_t offset, size_t width, element_run &run) const
{
    size_t bytes = width * kind_of(run.component_type).bytes;
    if (bytes == 0 || static_cast<size_t>(view) >= model.bufferViews.size())
        return false;
    const tinygltf::BufferView &range = model.bufferViews[static_cast<size_t>(view)];
    if (static_cast<size_t>(range.buffer) >= buffers.size())
        return false;
    byte_span buffer = buffers[static_cast<size_t>(range.buffer)];
    run.stride = range.byteStride ? range.byteStride : bytes;
    if (range.byteOffset > buffer.size || range.byteLength > buffer.size - range.byteOffset ||
        offset > range.byteLength || run.stride < bytes)
        return false;
    size_t room = range.byteLength - offset;
    run.data = buffer.data + range.byteOffset + offset;
    return run.count == 0 || (room >= bytes && run.count - 1 <= (room - bytes) / run.stride);
}

/* These two return what is wrong, or NULL. */

const char *accessor_table::check_sparse(const tinygltf::Accessor &accessor, size_t width,
                                         accessor_view &view)
{
    const auto &sparse = accessor.sparse;
    auto count = static_cast<size_t>(sparse.count);
    view.sparse_indices = {nullptr, 0, count, sparse.indices.componentType};
    view.sparse_values = {nullptr, 0, count, accessor.componentType};
    if (sparse.indices.componentType == TINYGLTF_COMPONENT_TYPE_FLOAT ||
        !place(sparse.indices.bufferView, static_cast<size_t>(sparse.indices.byteOffset), 1,
               view.sparse_indices) ||
        !place(sparse.values.bufferView, static_cast<size_t>(sparse.values.byteOffset), width,
               view.sparse_values))
        return "has sparse elements that do not lie inside their buffer views";
    sparse_elements += count;
    if (sparse_elements > MAX_SPARSE_ELEMENTS)
        return "takes the file past the limit of 2^27 sparse elements";
    double last = -1;
    for (size_t i = 0; i < count; i++) {
        double index = view.sparse_indices.component(i, 0);
        if (index <= last || index >= static_cast<double>(accessor.count))
            return "has sparse indices that are out of order or out of range";
        last = index;
    }
    return nullptr;
}

const char *accessor_table::check(const tinygltf::Accessor &accessor, size_t width,
                                  accessor_view &view)
{
    int expected = width == 1 ? TINYGLTF_TYPE_SCALAR : static_cast<int>(width);
    if (accessor.type != expected || !kind_of(accessor.componentType).bytes)
        return "is of the wrong type";
    if (view.width)
        return nullptr;
    if (accessor.count > UINT32_MAX - 1)
        return "has more elements than glTF allows";
    view.dense = {nullptr, 0, accessor.count, accessor.componentType};
    view.divisor = accessor.normalized ? kind_of(accessor.componentType).largest : 1;
    if (accessor.bufferView != NO_INDEX &&
        !place(accessor.bufferView, accessor.byteOffset, width, view.dense))
        return "does not lie inside its buffer view";
    return accessor.sparse.isSparse ? check_sparse(accessor, width, view) : nullptr;
}

const accessor_view *accessor_table::find(int index, size_t width, const char *role)
{
    auto at = static_cast<size_t>(index);
    const char *fault =
        at < views.size() ? check(model.accessors[at], width, views[at]) : "does not exist";
    if (fault) {
        outcome.refuse("accessor " + std::to_string(index) + " (" + role + ") " + fault);
        return nullptr;
    }
    views[at].width = width;
    return &views[at];
}
