#include <tiny_gltf.h>

#include <cstdio>
#include <new>

#include "scene/readers/reader.h"
#include "system/library.h"

namespace
{

bool tell(exit_code code, const char *cause, host_error *error)
{
    error->code = code;
    (void)snprintf(error->message, sizeof error->message, "%s", cause);
    return code == CODE_OK;
}

/* `step` returns the reader that it used. */
template <typename Step> bool guarded(host_error *error, Step step)
{
    try {
        const model_reader *reader = step();
        return reader->code == CODE_OK || tell(reader->code, reader->cause.c_str(), error);
    } catch (const std::bad_alloc &) {
        return tell(CODE_RUNTIME, "out of memory", error);
    } catch (const std::exception &cause) {
        return tell(CODE_INVALID_FILE, cause.what(), error);
    }
}

model_reader *publish(std::unique_ptr<model_reader> owned, scene_model *model)
{
    model_reader *reader = owned.release();
    *model = {reader, reader->nodes.data(), reader->instances.data(),
              static_cast<uint32_t>(reader->nodes.size()),
              static_cast<uint32_t>(reader->instances.size())};
    return reader;
}

bool open_gltf(const char *json, const byte_span *buffers, uint32_t buffer_count,
               scene_model *model, host_error *error)
{
    return guarded(error, [&] {
        return publish(read_gltf(json, {buffers, buffers + buffer_count}), model);
    });
}

bool open_obj(byte_span text, scene_model *model, host_error *error)
{
    return guarded(error, [&] { return publish(read_obj(text), model); });
}

bool read_corners(const scene_model *model, const scene_instance *instance, uint64_t first_triangle,
                  uint32_t count, const corner_arrays *corners, host_error *error)
{
    return guarded(error, [&] {
        model->reader->read(*instance, first_triangle, count, *corners);
        return model->reader;
    });
}

void close_model(scene_model *model)
{
    delete model->reader;
    *model = {};
}

size_t decode_base64(const char *text, uint8_t *bytes)
{
    try {
        std::vector<unsigned char> decoded;
        std::string type, uri = std::string("data:application/octet-stream;base64,") + text;
        if (!tinygltf::DecodeDataURI(&decoded, type, uri, 0, false))
            return 0;
        std::copy(decoded.begin(), decoded.end(), bytes);
        return decoded.size();
    } catch (const std::exception &) {
        return 0;
    }
}

} // namespace

extern "C" EXPORTED const mesh_shim *lmcodec_mesh_shim_1(void)
{
    static const mesh_shim shim = {open_gltf, open_obj, read_corners, close_model, decode_base64};
    return &shim;
}
