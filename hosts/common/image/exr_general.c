/* Any other EXR file: tiles, and the compressions that exr_reader.c leaves out. The OpenEXR module
 * decodes them. */
#include "image/exr_chunk.h"
#include "image/openexr/shim.h"
#include "loader/modules.h"
#include "system/common.h"
#include "system/file.h"

#define UNKNOWN_POSITION UINT64_MAX

typedef struct general_image {
    image_file base;
    exr_header *header;
    const exr_shim *shim;
    exr_decoder *decoder;
    uint64_t position; /* of the stream: headers come a byte at a time, and seeking is slow */
} general_image;

static size_t read_bytes(void *user, uint64_t offset, void *data, size_t bytes)
{
    general_image *image = user;
    FILE *stream = image->header->input.stream;
    size_t got =
        offset == image->position || file_seek(stream, offset) ? fread(data, 1, bytes, stream) : 0;
    image->position = got == bytes ? offset + bytes : UNKNOWN_POSITION;
    return got;
}

static bool read_general(image_file *base, const image_rows *rows, host_error *error)
{
    general_image *image = (general_image *)base;
    const exr_attr_chlist_t *channels = exr_channels_of(image->header, rows->part);
    for (int c = 0; c < channels->num_channels; c++) {
        if (rows->places[c] >= 0 && channels->entries[c].pixel_type == EXR_PIXEL_UINT)
            return fail(error, CODE_UNSUPPORTED, "%s: channel %s holds integers, not light",
                        base->path, channels->entries[c].name.str);
    }
    return exr_chunk_verdict(
        base, rows, image->shim->read(image->decoder, &base->parts[rows->part], rows), error);
}

static void close_general(image_file *base)
{
    general_image *image = (general_image *)base;
    image->shim->close(image->decoder);
    exr_header_close(image->header);
    free(image);
}

static bool check_storage(const exr_header *header, int part, host_error *error)
{
    const char *path = header->input.path;
    exr_storage_t storage;
    if (exr_get_storage(header->context, part, &storage) ||
        (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED))
        return fail(error, CODE_UNSUPPORTED, "%s: deep and volume images are no lightmaps", path);
    uint32_t width = 1, height = 1;
    if (storage == EXR_STORAGE_TILED)
        exr_get_tile_descriptor(header->context, part, &width, &height, NULL, NULL);
    return image_check_size(path, width, height, error);
}

image_file *exr_open_general(exr_header *header, host_error *error)
{
    static own_module module = {.name = EXR_SHIM_NAME, EXR_SHIM_ENTRY, "OpenEXR"};
    const char *path = header->input.path;
    for (uint32_t part = 0; part < header->part_count; part++) {
        if (!check_storage(header, (int)part, error))
            return NULL;
    }
    exr_shim_function *entry = (exr_shim_function *)own_module_entry(&module, path, error);
    general_image *image = entry ? allocate_zeroed(1, sizeof *image, error) : NULL;
    if (!image)
        return NULL;
    *image = (general_image){.base = {path, header->parts, header->part_count, .read = read_general,
                                      .close = close_general},
                             .header = header,
                             .shim = entry(),
                             .position = UNKNOWN_POSITION};
    exit_code code = image->shim->open(&(exr_bytes){image, read_bytes}, &image->decoder);
    if (code == CODE_OK)
        return &image->base;
    free(image);
    if (code == CODE_RUNTIME)
        fail_memory(error);
    else
        fail(error, code, "%s: its EXR header is truncated or damaged", path);
    return NULL;
}
