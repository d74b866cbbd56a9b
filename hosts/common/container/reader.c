#include "container/reader.h"

#include <stdlib.h>
#include <string.h>

#include "container/block_order.h"
#include "container/metadata.h"
#include "container/plane_file.h"

struct texture_reader {
    const lm_plugin_v1 *plugin;
    texture_info info;
    cJSON *metadata;
    char *sidecar; /* its path, if the parameters come from one */
    plane_input files[MAX_TEXTURE_PLANES];
};

static bool is_always_ours(container kind)
{
    return kind != CONTAINER_NONE && !container_type_of(kind)->has_metadata;
}

bool is_texture_file(const char *path)
{
    bool found = is_always_ours(container_of_path(path));
    if (found || !file_is_regular(path))
        return found;
    host_error ignored;
    plane_input file = {0};
    if (plane_input_open(&file, path, &ignored))
        found = is_always_ours(file.kind) || container_type_of(file.kind)->has_metadata(&file) ||
                has_sidecar(path);
    plane_input_close(&file);
    return found;
}

static bool open_file(texture_reader *reader, uint32_t plane, const char *path, host_error *error)
{
    plane_input *file = &reader->files[plane];
    if (!plane_input_open(file, path, error))
        return false;
    reader->info.paths[plane] = file->path;
    reader->info.file_bytes += file->file_bytes;
    return container_type_of(file->kind)->read_header(reader->plugin, file, error);
}

static bool load_sidecar(texture_reader *reader, host_error *error)
{
    plane_input *file = &reader->files[0];
    reader->sidecar = sidecar_path(file->path);
    if (!reader->sidecar)
        return fail_memory(error);
    file->metadata = sidecar_read(reader->sidecar, error);
    return file->metadata != NULL;
}

static const char *path_of_parameters(const texture_reader *reader)
{
    return reader->sidecar ? reader->sidecar : reader->files[0].path;
}

static void drop_parameters(plane_input *file)
{
    if (file->metadata)
        warn_user(&file->warnings, "--input-encoding overrides its lmcodec parameters");
    free(file->metadata);
    file->metadata = NULL;
}

static bool load_parameters(texture_reader *reader, uint32_t flags, host_error *error)
{
    plane_input *file = &reader->files[0];
    if (flags & TEXTURE_IGNORE_PARAMETERS) {
        drop_parameters(file);
        return true;
    }
    if (!file->metadata && has_sidecar(file->path) && !load_sidecar(reader, error))
        return false;
    if (!file->metadata)
        return !container_type_of(file->kind)->is_image ||
               fail(error, CODE_INVALID_FILE,
                    "%s: has no lmcodec parameters, in the file or in %s.json", file->path,
                    path_name(file->path));
    reader->metadata = metadata_parse(file->metadata, path_of_parameters(reader), error);
    if (!reader->metadata)
        return false;
    const char *plane = metadata_set_member(reader->metadata, "plane");
    if (plane)
        return fail(error, CODE_USAGE,
                    "%s: is only the %.40s plane of a set; name the set's first file, which lacks "
                    "\".%.40s\"",
                    file->path, plane, plane);
    if (!cJSON_GetObjectItemCaseSensitive(reader->metadata, "encoding") && reader->sidecar)
        return fail(error, CODE_INVALID_FILE,
                    "%s: the parameters lack \"encoding\", so %s cannot be decoded",
                    reader->sidecar, path_name(file->path));
    if (metadata_is_bottom_up(reader->metadata))
        file->shape.bottom_up = true;
    metadata_primaries(reader->metadata, &file->primaries);
    (void)metadata_source_size(reader->metadata,
                               (uint32_t[]){file->shape.width, file->shape.height},
                               reader->info.source_size);
    return true;
}

static bool open_decoder(texture_reader *reader, uint32_t flags, host_error *error)
{
    const plane_input *file = &reader->files[0];
    if (file->storage == &file->own_storage.info)
        return !file->metadata || fail(error, CODE_INVALID_FILE,
                                       "%s: has lmcodec parameters, but lmcodec writes no %s",
                                       file->path, file->storage->vk_name);
    bool json_decides = container_type_of(file->kind)->shares_codes &&
                        cJSON_HasObjectItem(reader->metadata, "format");
    lm_error cause = {.struct_size = sizeof cause};
    lm_decoder_request request = {.struct_size = sizeof request,
                                  .width = file->shape.width,
                                  .height = file->shape.height,
                                  .vk_format =
                                      file->storage && !json_decides ? file->storage->vk_format : 0,
                                  .parameters = file->metadata,
                                  .flags = flags & ~TEXTURE_IGNORE_PARAMETERS};
    if (reader->plugin->open_decoder(&request, &reader->info.decoder, &cause) == LM_OK)
        return true;
    fail_plugin(error, path_of_parameters(reader), &cause);
    if (error->code == CODE_USAGE)
        error->code = CODE_UNSUPPORTED; /* The file asked for it, not the user. */
    return false;
}

/* A file takes whichever variant of its storage the parameters name. */
static bool adopt_storage(plane_input *file, const lm_storage_info *storage, host_error *error)
{
    const container_type *type = container_type_of(file->kind);
    bool fits =
        type->is_image
            ? container_holds(file->kind, false, storage, LM_FORMAT_LOSSY_OK | LM_FORMAT_WEIGHTED)
        : type->shares_codes ? strcmp(storage->id, file->storage->id) == 0 ||
                                   storage->gl_internal_format == file->storage->gl_internal_format
                             : storage->vk_format == file->storage->vk_format;
    if (!fits)
        return fail(error, CODE_INVALID_FILE, "%s: the parameters call for %s, but it holds %s",
                    file->path, storage->vk_name,
                    type->is_image ? type->name : file->storage->vk_name);
    file->storage = storage;
    return true;
}

static bool same_text(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

static bool belongs_to_set(const texture_reader *reader, const plane_input *file, const char *plane)
{
    if (!file->metadata)
        return reader->sidecar != NULL;
    cJSON *own = cJSON_Parse(file->metadata);
    bool belongs =
        same_text(metadata_set_member(own, "id"), metadata_set_member(reader->metadata, "id")) &&
        same_text(metadata_set_member(own, "plane"), plane);
    cJSON_Delete(own);
    return belongs;
}

static bool check_sibling(texture_reader *reader, uint32_t plane, host_error *error)
{
    const lm_plane_info *info = &reader->info.planes[plane];
    const plane_input *file = &reader->files[plane];
    const texture_shape *found = &file->shape;
    texture_shape wanted = shape_of_plane(&reader->info.shape, info->size_shift);
    if (found->width != wanted.width || found->height != wanted.height ||
        found->layers != wanted.layers || found->levels != wanted.levels)
        return fail(error, CODE_INVALID_FILE,
                    "%s: does not match %s: it is %ux%u (levels %u, layers %u), not %ux%u (%u, %u)",
                    file->path, reader->info.paths[0], found->width, found->height, found->levels,
                    found->layers, wanted.width, wanted.height, wanted.levels, wanted.layers);
    if (!belongs_to_set(reader, file, info->name))
        return fail(error, CODE_INVALID_FILE,
                    "%s: does not match %s: it is not the %s plane that was written with it",
                    file->path, reader->info.paths[0], info->name);
    return true;
}

static bool open_sibling(texture_reader *reader, uint32_t plane, host_error *error)
{
    const char *first = reader->info.paths[0], *name = reader->info.planes[plane].name;
    char *path = metadata_find_sibling(reader->metadata, first, name);
    if (!path)
        return fail_memory(error);
    bool ok = file_is_regular(path)
                  ? open_file(reader, plane, path, error) && check_sibling(reader, plane, error)
                  : fail(error, CODE_IO, "%s: its %s plane, %s, is missing", first, name, path);
    free(path);
    return ok;
}

/* One channel is grey, unless the file says otherwise. */
static const char *swizzle_of(const plane_input *file)
{
    if (file->metadata)
        return "rgba";
    if (*file->swizzle && strcmp(file->swizzle, "rgba") != 0)
        return file->swizzle;
    return file->storage->channels == 1 ? "rrr1" : "rgba";
}

static bool refuse_slices(const texture_reader *reader, host_error *error)
{
    return fail(error, CODE_INVALID_FILE,
                "%s: its \"slices\" do not suit its layout and its %u layers",
                path_of_parameters(reader), reader->files[0].shape.layers);
}

/* A plane of a set that is one array. */
static bool open_slice(texture_reader *reader, uint32_t plane, host_error *error)
{
    texture_info *info = &reader->info;
    info->paths[plane] = info->paths[0];
    return (plane < info->slices && info->planes[plane].size_shift == 0 &&
            info->planes[plane].storage == info->planes[0].storage) ||
           refuse_slices(reader, error);
}

static bool open_plane(texture_reader *reader, uint32_t plane, host_error *error)
{
    if (plane > 0 && reader->info.slices > 1)
        return open_slice(reader, plane, error);
    return (plane == 0 || open_sibling(reader, plane, error)) &&
           adopt_storage(&reader->files[plane], reader->info.planes[plane].storage, error);
}

static bool open_planes(texture_reader *reader, host_error *error)
{
    texture_info *info = &reader->info;
    info->kind = reader->files[0].kind;
    info->shape = reader->files[0].shape;
    info->slices = metadata_slices(reader->metadata);
    if (!info->slices || info->shape.layers % info->slices)
        return refuse_slices(reader, error);
    info->shape.layers /= info->slices;
    info->parameters = reader->files[0].metadata;
    info->primaries = reader->files[0].primaries;
    info->warnings = &reader->files[0].warnings;
    memcpy(info->swizzle, swizzle_of(reader->files), sizeof info->swizzle);
    lm_plane_info plane = {
        .struct_size = sizeof plane, .name = "light", .storage = reader->files[0].storage};
    if (!info->decoder) {
        info->planes[info->plane_count++] = plane;
        return true;
    }
    for (uint32_t i = 0; reader->plugin->plane_info(info->decoder, i, &plane, NULL) == LM_OK; i++) {
        if (i == MAX_TEXTURE_PLANES)
            return fail(error, CODE_UNSUPPORTED, "%s: has more than %d planes", info->paths[0],
                        MAX_TEXTURE_PLANES);
        info->planes[info->plane_count++] = plane;
        if (!open_plane(reader, i, error))
            return false;
    }
    return true;
}

texture_reader *texture_reader_adopt(const lm_plugin_v1 *plugin, const char *path, FILE *stream,
                                     uint64_t file_bytes, uint32_t decode_flags, host_error *error)
{
    texture_reader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        (void)fclose(stream);
        fail_memory(error);
        return NULL;
    }
    reader->plugin = plugin;
    reader->files[0].stream = stream;
    reader->files[0].file_bytes = file_bytes;
    if (open_file(reader, 0, path, error) && load_parameters(reader, decode_flags, error) &&
        open_decoder(reader, decode_flags, error) && open_planes(reader, error))
        return reader;
    texture_reader_close(reader);
    return NULL;
}

texture_reader *texture_reader_open(const lm_plugin_v1 *plugin, const char *path,
                                    uint32_t decode_flags, host_error *error)
{
    uint64_t bytes;
    FILE *stream = file_open(path, &bytes, error);
    return stream ? texture_reader_adopt(plugin, path, stream, bytes, decode_flags, error) : NULL;
}

bool plugin_decodes_texture(const lm_plugin_v1 *plugin, const char *path)
{
    host_error ignored;
    texture_reader *reader =
        is_texture_file(path) ? texture_reader_open(plugin, path, 0, &ignored) : NULL;
    bool decodes = reader && reader->info.decoder && strncmp(reader->info.swizzle, "rgb", 3) == 0 &&
                   primaries_are_bt709(&reader->info.primaries);
    texture_reader_close(reader);
    return decodes;
}

const texture_info *texture_reader_info(const texture_reader *reader)
{
    return &reader->info;
}

typedef struct layer_source {
    plane_input *file;
    uint32_t level, layer;
} layer_source;

static bool read_from_layer(void *user, uint64_t offset, uint8_t *data, size_t bytes,
                            host_error *error)
{
    const layer_source *source = user;
    return plane_input_read(source->file, source->level, source->layer, offset, data, bytes, error);
}

bool texture_read_rows(texture_reader *reader, uint32_t plane, uint32_t level, uint32_t layer,
                       uint32_t first_row, uint32_t rows, void *blocks, host_error *error)
{
    if (plane >= reader->info.plane_count || level >= reader->info.shape.levels)
        return fail(error, CODE_RUNTIME, "%s: has no plane %u, level %u", reader->info.paths[0],
                    plane, level);
    plane_input *file = &reader->files[plane / reader->info.slices];
    layer = layer * reader->info.slices + plane % reader->info.slices;
    if (level >= file->shape.levels)
        level = file->shape.levels - 1;
    block_rows place = {reader->plugin,
                        reader->info.decoder,
                        file->storage,
                        &file->shape,
                        plane,
                        level,
                        layer,
                        first_row,
                        rows};
    layer_source source = {file, level, layer};
    return load_block_rows(&place, blocks, read_from_layer, &source, error);
}

void texture_reader_close(texture_reader *reader)
{
    if (!reader)
        return;
    (void)reader->plugin->close(reader->info.decoder, NULL);
    for (size_t i = 0; i < MAX_TEXTURE_PLANES; i++)
        plane_input_close(&reader->files[i]);
    cJSON_Delete(reader->metadata);
    free(reader->sidecar);
    free(reader);
}
