#include "container/writer.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "container/block_order.h"
#include "container/metadata.h"
#include "container/refusal.h"
#include "loader/plugin.h"

struct texture_writer {
    const lm_plugin_v1 *plugin;
    const lm_codec *codec;
    container_options options;
    char *writer_name;
    char *sidecar;
    file_set set;
    plane_output planes[MAX_TEXTURE_PLANES];
    void *rehearsed[MAX_TEXTURE_PLANES]; /* the last drafts, until they are kept */
    spool *decoded[MAX_TEXTURE_PLANES];
    uint64_t missing_bytes, file_bytes;
};

static uint64_t plane_bytes(const plane_output *plane)
{
    return bytes_before_level(plane, plane->shape.levels);
}

static bool describe_planes(texture_writer *writer, const char *path, const texture_shape *shape,
                            host_error *error)
{
    lm_error cause = {.struct_size = sizeof cause};
    lm_codec_info codec = {.struct_size = sizeof codec};
    if (writer->plugin->codec_info(writer->codec, &codec, &cause) != LM_OK)
        return fail_plugin(error, path, &cause);
    writer->set.slices = codec.flags & LM_FORMAT_ONE_ARRAY ? codec.plane_count : 1;
    uint32_t files = codec.plane_count / writer->set.slices;
    if (files > (path_is_stream(path) ? 1 : MAX_TEXTURE_PLANES))
        return fail(error, CODE_UNSUPPORTED, "%s: cannot take a set of %u files", path, files);
    const char *weight_name = NULL;
    for (uint32_t i = 0; i < files; i++) {
        lm_plane_info info = {.struct_size = sizeof info};
        if (writer->plugin->plane_info(writer->codec, i, &info, &cause) != LM_OK)
            return fail_plugin(error, path, &cause);
        plane_output *plane = &writer->planes[writer->set.count++];
        plane->path = i ? sibling_path(path, info.name) : text_printf("%s", path);
        if (!plane->path)
            return fail_memory(error);
        plane->storage = info.storage;
        plane->shape = shape_of_plane(shape, info.size_shift);
        plane->shape.layers *= writer->set.slices;
        plane->shape.is_array = shape->is_array || plane->shape.layers > 1;
        plane->options = &writer->options;
        if (i == 0 && (codec.flags & LM_FORMAT_WEIGHTED))
            weight_name = info.alpha_name;
        if (weight_name && info.size_shift == 0)
            plane->weights = strcmp(info.alpha_name, weight_name) == 0 ? plane : writer->planes;
        writer->set.planes[i] = info.name;
        writer->set.paths[i] = plane->path;
        if (!check_shape(&plane->shape, path, error) ||
            !check_container_holds(writer->plugin, &codec, plane, error))
            return false;
    }
    return true;
}

/* Finds a read-only folder or file before the encoder's time is spent. */
static bool try_paths(const texture_writer *writer, host_error *error)
{
    const char *path;
    for (uint32_t i = 0; (path = texture_writer_path(writer, i)); i++) {
        output_file *trial = output_open(path, error);
        if (!trial)
            return false;
        output_discard(trial);
    }
    return true;
}

static bool open_spools(texture_writer *writer, host_error *error)
{
    for (uint32_t i = 0; i < writer->set.count; i++) {
        plane_output *plane = &writer->planes[i];
        plane->blocks = spool_open(plane_bytes(plane), plane->path, true, error);
        if (!plane->blocks)
            return false;
        writer->missing_bytes += plane_bytes(plane);
    }
    return true;
}

static bool take_options(texture_writer *writer, const char *path, const container_options *options,
                         host_error *error)
{
    writer->options = *options;
    if (options->kind == CONTAINER_NONE)
        writer->options.kind = container_of_path(path);
    writer->writer_name = options->writer ? text_printf("%s", options->writer)
                                          : text_printf("lmcodec %s", writer->plugin->release);
    writer->options.writer = writer->writer_name;
    /* An earlier sidecar would now give an engine the wrong parameters. */
    bool wants_sidecar = options->sidecar || (!path_is_stream(path) && has_sidecar(path));
    writer->sidecar = wants_sidecar ? sidecar_path(path) : NULL;
    if (!writer->writer_name || (wants_sidecar && !writer->sidecar))
        return fail_memory(error);
    return check_container_options(&writer->options, path, error);
}

texture_writer *texture_writer_open(const lm_plugin_v1 *plugin, const lm_codec *codec,
                                    const char *path, const texture_shape *shape,
                                    const container_options *options, host_error *error)
{
    texture_writer *writer = calloc(1, sizeof *writer);
    if (!writer) {
        fail_memory(error);
        return NULL;
    }
    writer->plugin = plugin;
    writer->codec = codec;
    if (take_options(writer, path, options, error) && check_shape(shape, path, error) &&
        describe_planes(writer, path, shape, error) && try_paths(writer, error) &&
        open_spools(writer, error))
        return writer;
    texture_writer_close(writer);
    return NULL;
}

const char *texture_writer_path(const texture_writer *writer, uint32_t index)
{
    if (index < writer->set.count)
        return writer->planes[index].path;
    return index == writer->set.count ? writer->sidecar : NULL;
}

bool texture_writer_is_lossy(const texture_writer *writer)
{
    return container_is_lossy(&writer->options);
}

typedef struct layer_target {
    texture_writer *writer;
    spool *blocks;
    uint64_t start;
} layer_target;

static bool write_to_layer(void *user, uint64_t offset, uint8_t *data, size_t bytes,
                           host_error *error)
{
    layer_target *layer = user;
    layer->writer->missing_bytes -= bytes;
    return spool_write(layer->blocks, layer->start + offset, data, bytes, error);
}

bool texture_write_rows(texture_writer *writer, uint32_t plane, uint32_t level, uint32_t layer,
                        uint32_t first_row, uint32_t rows, const void *blocks, host_error *error)
{
    uint32_t slices = writer->set.slices;
    if (plane >= writer->set.count * slices || level >= writer->planes[0].shape.levels)
        return fail(error, CODE_RUNTIME, "%s: has no plane %u, level %u", writer->planes[0].path,
                    plane, level);
    const plane_output *output = &writer->planes[plane / slices];
    layer = layer * slices + plane % slices;
    if (level >= output->shape.levels)
        return true; /* The plane was 1 x 1 a level earlier, and a GPU goes on sampling that. */
    block_rows place = {writer->plugin, writer->codec, output->storage,
                        &output->shape, plane,         level,
                        layer,          first_row,     rows};
    layer_target target = {writer, output->blocks,
                           bytes_before_level(output, level) +
                               layer * layer_bytes(output->storage, &output->shape, level)};
    return store_block_rows(&place, blocks, write_to_layer, &target, error);
}

static void drop_draft(const texture_writer *writer, void **draft)
{
    if (*draft)
        container_type_of(writer->options.kind)->free_draft(*draft);
    *draft = NULL;
}

bool texture_writer_rehearse(texture_writer *writer, const rehearsal *how, host_error *error)
{
    const container_type *type = container_type_of(writer->options.kind);
    for (uint32_t i = 0; i < writer->set.count; i++) {
        const plane_output *plane = &writer->planes[i];
        drop_draft(writer, &writer->rehearsed[i]);
        if (!writer->decoded[i])
            writer->decoded[i] = spool_open(plane_bytes(plane), plane->path, true, error);
        if (writer->decoded[i])
            writer->rehearsed[i] = type->rehearse(plane, how, writer->decoded[i], error);
        if (!writer->rehearsed[i])
            return false;
    }
    return true;
}

bool texture_read_rehearsed(void *writer, uint32_t plane, uint32_t level, uint32_t layer,
                            uint32_t first_row, uint32_t rows, void *blocks, host_error *error)
{
    const texture_writer *own = writer;
    const plane_output *output = &own->planes[plane];
    block_grid grid =
        block_grid_of(output->storage, output->shape.width, output->shape.height, level);
    return spool_read(own->decoded[plane], layer * grid.bytes + first_row * grid.row_bytes, blocks,
                      rows * grid.row_bytes, error);
}

void texture_writer_keep_rehearsal(texture_writer *writer)
{
    for (uint32_t i = 0; i < writer->set.count; i++) {
        drop_draft(writer, &writer->planes[i].draft);
        writer->planes[i].draft = writer->rehearsed[i];
        writer->rehearsed[i] = NULL;
    }
}

/* FNV-1a. */
static bool add_to_hash(void *user, const uint8_t *data, size_t bytes, host_error *error)
{
    (void)error;
    uint64_t hash = *(uint64_t *)user;
    for (size_t i = 0; i < bytes; i++)
        hash = (hash ^ data[i]) * UINT64_C(0x100000001B3);
    *(uint64_t *)user = hash;
    return true;
}

static bool identify_set(texture_writer *writer, host_error *error)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (uint32_t i = 0; i < writer->set.count; i++) {
        const plane_output *plane = &writer->planes[i];
        if (!spool_stream(plane->blocks, 0, plane_bytes(plane), add_to_hash, &hash, error))
            return false;
    }
    (void)snprintf(writer->set.id, sizeof writer->set.id, "%016" PRIx64, hash);
    return true;
}

static bool compose_metadata(texture_writer *writer, const char *parameters, host_error *error)
{
    cJSON *parsed = metadata_parse(parameters, writer->planes[0].path, error);
    if (!parsed)
        return false;
    cJSON_Delete(parsed);
    if (writer->set.count > 1 && !identify_set(writer, error))
        return false;
    for (uint32_t i = 0; i < writer->set.count; i++) {
        plane_output *plane = &writer->planes[i];
        free(plane->metadata);
        plane->metadata = i ? metadata_of_sibling(&writer->set, i)
                            : metadata_of_first(parameters, plane->shape.bottom_up,
                                                &writer->options.primaries, &writer->set);
        if (!plane->metadata)
            return fail_memory(error);
    }
    return true;
}

static const lm_storage_info *linear_twin(const lm_plugin_v1 *plugin, const lm_storage_info *of)
{
    const lm_storage_info *twin;
    for (uint32_t i = 0; (twin = plugin_storage(plugin, i)); i++) {
        if (strcmp(twin->id, of->id) == 0 &&
            twin->flags == (of->flags & ~(uint32_t)LM_STORAGE_SRGB))
            return twin;
    }
    return of;
}

static bool write_file(texture_writer *writer, uint32_t index, output_file *file, host_error *error)
{
    if (index == writer->set.count) {
        const char *text = writer->planes[0].metadata;
        return output_write(file, text, strlen(text), error) && output_write(file, "\n", 1, error);
    }
    plane_output plane = writer->planes[index];
    if (writer->options.omit_metadata)
        plane.metadata = NULL;
    const container_type *type = container_type_of(writer->options.kind);
    if (writer->options.linear_code && type->shares_codes)
        plane.storage = linear_twin(writer->plugin, plane.storage);
    return type->write(&plane, file, error);
}

static bool write_files(texture_writer *writer, host_error *error)
{
    output_file *files[MAX_TEXTURE_PLANES + 1];
    uint32_t count = 0;
    bool ok = true;
    for (const char *path; ok && (path = texture_writer_path(writer, count)); count++) {
        files[count] = output_open(path, error);
        ok = files[count] && write_file(writer, count, files[count], error);
        if (ok)
            writer->file_bytes += output_size(files[count]);
    }
    if (ok)
        return output_commit(files, count, error);
    while (count > 0)
        output_discard(files[--count]);
    return false;
}

bool texture_writer_commit(texture_writer *writer, const char *parameters, host_error *error)
{
    if (writer->missing_bytes)
        return fail(error, CODE_RUNTIME, "%s: not every row of blocks was written once",
                    writer->planes[0].path);
    char *own = parameters ? NULL : codec_parameters(writer->plugin, writer->codec, error);
    bool ok = (parameters || own) && compose_metadata(writer, own ? own : parameters, error) &&
              write_files(writer, error);
    free(own);
    return ok;
}

uint64_t texture_writer_bytes(const texture_writer *writer)
{
    return writer->file_bytes;
}

void texture_writer_close(texture_writer *writer)
{
    if (!writer)
        return;
    for (uint32_t i = 0; i < writer->set.count; i++) {
        drop_draft(writer, &writer->rehearsed[i]);
        drop_draft(writer, &writer->planes[i].draft);
        spool_close(writer->decoded[i]);
        spool_close(writer->planes[i].blocks);
        free(writer->planes[i].metadata);
        free(writer->planes[i].path);
    }
    free(writer->sidecar);
    free(writer->writer_name);
    free(writer);
}
