#include "container/plane_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "container/bytes.h"
#include "system/common.h"

enum { MAX_SIGNATURE_BYTES = 32 };

static bool starts_with_signature(const char *start, size_t bytes, const char *signature)
{
    for (size_t i = 0; signature[i]; i++) {
        if (i >= bytes || (signature[i] != '?' && signature[i] != start[i]))
            return false;
    }
    return true;
}

container container_of_signature(const void *start, size_t bytes)
{
    for (container kind = CONTAINER_KTX2; kind < CONTAINER_READ_END; kind++) {
        if (starts_with_signature(start, bytes, container_type_of(kind)->signature))
            return kind;
    }
    return CONTAINER_NONE;
}

bool check_has_content(const char *path, const void *start, size_t bytes, host_error *error)
{
    if (starts_with_signature(start, bytes, "version https://git-lfs") ||
        starts_with_signature(start, bytes, "version https://hawser"))
        return fail(error, CODE_INVALID_FILE, "%s: it is a Git LFS pointer: run git lfs pull",
                    path);
    return bytes || fail(error, CODE_INVALID_FILE, "%s: the file is empty", path);
}

bool plane_input_open(plane_input *file, const char *path, host_error *error)
{
    file->path = text_printf("%s", path);
    if (!file->path)
        return fail_memory(error);
    if (!file->stream)
        file->stream = file_open(path, &file->file_bytes, error);
    if (!file->stream)
        return false;
    char start[MAX_SIGNATURE_BYTES];
    size_t bytes = file->file_bytes < sizeof start ? (size_t)file->file_bytes : sizeof start;
    if (!file_read_at(file->stream, path, 0, start, bytes, error) ||
        !check_has_content(path, start, bytes, error))
        return false;
    file->kind = container_of_signature(start, bytes);
    container claimed = container_of_path(path);
    return file->kind != CONTAINER_NONE ||
           fail(error, CODE_INVALID_FILE, "%s: is not a %s file", path,
                claimed ? container_name(claimed) : "KTX2, KTX, DDS, ctexarray, PNG, WebP or JPEG");
}

void plane_input_close(plane_input *file)
{
    for (size_t level = 0; level < MAX_TEXTURE_LEVELS; level++)
        spool_close(file->levels[level].unpacked);
    if (file->stream)
        (void)fclose(file->stream);
    free(file->metadata);
    free(file->path);
    *file = (plane_input){0};
}

bool plane_input_load_metadata(plane_input *file, uint64_t offset, uint64_t bytes,
                               host_error *error)
{
    if (!range_fits(offset, bytes, file->file_bytes))
        return fail(error, CODE_INVALID_FILE, "%s: the file is cut short in its metadata",
                    file->path);
    if (bytes > MAX_METADATA_BYTES)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: has %" PRIu64 " bytes of metadata; the limit is %d", file->path, bytes,
                    MAX_METADATA_BYTES);
    free(file->metadata);
    file->metadata = calloc((size_t)bytes + 1, 1);
    if (!file->metadata)
        return fail_memory(error);
    return file_read_at(file->stream, file->path, offset, file->metadata, (size_t)bytes, error);
}

bool plane_input_set_image(const lm_plugin_v1 *plugin, plane_input *file, uint32_t width,
                           uint32_t height, uint32_t channels, host_error *error)
{
    file->shape = (texture_shape){.width = width, .height = height, .layers = 1, .levels = 1};
    const lm_storage_info *storage;
    for (uint32_t i = 0; !file->storage && (storage = plugin_storage(plugin, i)); i++) {
        if ((storage->flags & (LM_STORAGE_BYTES | LM_STORAGE_SRGB)) == LM_STORAGE_BYTES &&
            storage->channels == channels)
            file->storage = storage;
    }
    return check_shape(&file->shape, file->path, error);
}

bool plane_input_set_format(const lm_plugin_v1 *plugin, plane_input *file, const char *name,
                            host_error *error)
{
    file->storage = storage_of_name(plugin, name, &file->own_storage);
    return file->storage ||
           fail(error, CODE_UNSUPPORTED, "%s: it holds %s, which lmcodec does not decode",
                file->path, name);
}

void warn_of_premultiplied(plane_input *file)
{
    warn_user(&file->warnings,
              "it says that its colour is multiplied by alpha; --premultiplied undoes that");
}

bool unpack_padded_rows(plane_input *file, uint32_t level, spool *to, host_error *error)
{
    block_grid grid = block_grid_of(file->storage, file->shape.width, file->shape.height, level);
    uint64_t stride = round_up_to(grid.row_bytes, file->row_alignment);
    uint8_t *row = allocate_zeroed(grid.row_bytes, 1, error);
    bool ok = row != NULL;
    for (uint64_t y = 0; ok && y < (uint64_t)grid.rows * file->shape.layers; y++) {
        ok = file_read_at(file->stream, file->path, file->levels[level].offset + y * stride, row,
                          grid.row_bytes, error);
        if (file->swapped_bytes > 1)
            reverse_words(row, grid.row_bytes, file->swapped_bytes);
        ok = ok && spool_write(to, y * grid.row_bytes, row, grid.row_bytes, error);
    }
    free(row);
    return ok;
}

uint32_t image_code_of(const lm_storage_info *storage)
{
    return (storage->flags & LM_STORAGE_BYTES) && storage->channels >= 3;
}

bool plane_input_read_words(const plane_input *file, uint64_t offset, uint32_t *words, size_t count,
                            host_error *error)
{
    if (!file_read_at(file->stream, file->path, offset, words, count * sizeof *words, error))
        return false;
    for (size_t i = 0; i < count; i++)
        words[i] = load_u32((const uint8_t *)&words[i]);
    return true;
}

bool plane_input_reaches(const plane_input *file, uint64_t end, host_error *error)
{
    return end <= file->file_bytes ||
           fail(error, CODE_INVALID_FILE,
                "%s: the file is cut short: it has %" PRIu64 " bytes of %" PRIu64, file->path,
                file->file_bytes, end);
}

uint64_t plane_input_place_chains(plane_input *file, uint64_t start, uint64_t gap)
{
    uint64_t chain_bytes = gap;
    for (uint32_t level = 0; level < file->shape.levels; level++) {
        file->levels[level].offset = start + chain_bytes;
        chain_bytes += layer_bytes(file->storage, &file->shape, level);
    }
    for (uint32_t level = 0; level < file->shape.levels; level++)
        file->levels[level].layer_stride = chain_bytes;
    return start + chain_bytes * file->shape.layers;
}

static bool unpack_level(plane_input *file, uint32_t level, host_error *error)
{
    uint64_t bytes = layer_bytes(file->storage, &file->shape, level) * file->shape.layers;
    spool *blocks = spool_open(bytes, file->path, false, error);
    if (!blocks || !file->unpack(file, level, blocks, error)) {
        spool_close(blocks);
        return false;
    }
    file->levels[level].unpacked = blocks;
    return true;
}

bool plane_input_read(plane_input *file, uint32_t level, uint32_t layer, uint64_t offset,
                      void *data, size_t bytes, host_error *error)
{
    const stored_level *stored = &file->levels[level];
    if (!file->unpack)
        return file_read_at(file->stream, file->path,
                            stored->offset + layer * stored->layer_stride + offset, data, bytes,
                            error);
    if (!stored->unpacked && !unpack_level(file, level, error))
        return false;
    uint64_t start = layer * layer_bytes(file->storage, &file->shape, level);
    return spool_read(stored->unpacked, start + offset, data, bytes, error);
}

bool write_words(const uint32_t *words, size_t count, output_file *file, host_error *error)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t bytes[4];
        store_u32(bytes, words[i]);
        if (!output_write(file, bytes, sizeof bytes, error))
            return false;
    }
    return true;
}

bool write_padding(output_file *file, uint32_t alignment, host_error *error)
{
    for (uint64_t size = output_size(file); size % alignment; size++) {
        if (!output_write(file, "", 1, error))
            return false;
    }
    return true;
}

bool write_chain(const plane_output *plane, uint32_t layer, output_file *file, host_error *error)
{
    for (uint32_t level = 0; level < plane->shape.levels; level++) {
        uint64_t bytes = layer_bytes(plane->storage, &plane->shape, level);
        if (!spool_copy(plane->blocks, bytes_before_level(plane, level) + layer * bytes, bytes,
                        file, error))
            return false;
    }
    return true;
}

bool write_plane_file(const plane_output *plane, host_error *error)
{
    output_file *file = output_open(plane->path, error);
    if (file && container_type_of(plane->options->kind)->write(plane, file, error))
        return output_commit(&file, 1, error);
    output_discard(file);
    return false;
}

bool check_shape(const texture_shape *shape, const char *path, host_error *error)
{
    if (!shape->width || !shape->height || !shape->layers || !shape->levels)
        return fail(error, CODE_INVALID_FILE, "%s: has no texels", path);
    if (shape->width > LM_MAX_SIDE || shape->height > LM_MAX_SIDE)
        return fail(error, CODE_UNSUPPORTED, "%s: is %ux%u; the limit is %u texels a side", path,
                    shape->width, shape->height, LM_MAX_SIDE);
    if (shape->layers > LM_MAX_LAYERS)
        return fail(error, CODE_UNSUPPORTED, "%s: has %u layers; the limit is %u", path,
                    shape->layers, LM_MAX_LAYERS);
    uint32_t most = full_level_count(shape->width, shape->height);
    if (shape->levels > most)
        return fail(error, CODE_INVALID_FILE, "%s: has %u mip levels, but %ux%u allows only %u",
                    path, shape->levels, shape->width, shape->height, most);
    return true;
}

texture_shape shape_of_plane(const texture_shape *first, uint32_t size_shift)
{
    texture_shape shape = *first;
    shape.width = level_side(first->width, size_shift);
    shape.height = level_side(first->height, size_shift);
    uint32_t most = full_level_count(shape.width, shape.height);
    shape.levels = first->levels < most ? first->levels : most;
    return shape;
}

uint64_t layer_bytes(const lm_storage_info *storage, const texture_shape *shape, uint32_t level)
{
    return block_grid_of(storage, shape->width, shape->height, level).bytes;
}

uint64_t bytes_before_level(const plane_output *plane, uint32_t level)
{
    uint64_t bytes = 0;
    for (uint32_t larger = 0; larger < level; larger++)
        bytes += layer_bytes(plane->storage, &plane->shape, larger);
    return bytes * plane->shape.layers;
}

const lm_storage_info *plugin_storage(const lm_plugin_v1 *plugin, uint32_t index)
{
    const lm_storage_info *storage = NULL;
    return plugin->storage_info(index, &storage, NULL) == LM_OK ? storage : NULL;
}

const lm_storage_info *storage_of_vk_format(const lm_plugin_v1 *plugin, uint32_t vk_format)
{
    const lm_storage_info *storage = plugin_storage(plugin, 0);
    for (uint32_t i = 1; storage && storage->vk_format != vk_format; i++)
        storage = plugin_storage(plugin, i);
    return storage;
}
