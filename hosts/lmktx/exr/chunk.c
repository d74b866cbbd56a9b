#include "exr/chunk.h"

#include <stdlib.h>
#include <string.h>

#include "container/bytes.h"
#include "image/exr_check.h"
#include "image/image.h"

/* The file that tinyexr sees: a version and a header that it skips, a table of one offset, and the
 * tile. */
enum { HEADER_BYTES = 8, TABLE_AT = 16, TILE_AT = 24, TILE_SIZE_AT = 40, TILE_DATA_AT = 44 };

typedef struct chunk {
    const exr_file *file;
    const exr_part *part;
    uint32_t part_index, column, row, width, height;
    uint64_t offset; /* of its data */
    size_t bytes, unpacked_bytes;
} chunk;

static uint32_t clipped_side(uint32_t whole, uint32_t side, uint32_t index)
{
    return whole - index * side < side ? whole - index * side : side;
}

/* The words by which a chunk says where it belongs. Returns their bytes. */
static size_t expected_label(const chunk *piece, uint8_t *label)
{
    uint8_t *at = piece->file->is_multipart ? store_u32(label, piece->part_index) : label;
    if (piece->part->is_tiled)
        at = store_u64(store_u32(store_u32(at, piece->column), piece->row), 0);
    else
        at = store_u32(at, (uint32_t)piece->part->top + piece->row * piece->part->chunk_height);
    return (size_t)(at - label);
}

static bool locate(chunk *piece, host_error *error)
{
    const exr_file *file = piece->file;
    uint8_t entry[8], wanted[20], found[24];
    uint64_t index = (uint64_t)piece->row * piece->part->chunk_columns + piece->column;
    if (!file_read_at(file->stream, file->path, piece->part->table_offset + index * sizeof entry,
                      entry, sizeof entry, error))
        return false;
    size_t label_bytes = expected_label(piece, wanted);
    uint64_t offset = load_u64(entry);
    if (!offset || !range_fits(offset, label_bytes + 4, file->bytes))
        return refuse_exr(file, "it is cut short", error);
    if (!file_read_at(file->stream, file->path, offset, found, label_bytes + 4, error))
        return false;
    piece->offset = offset + label_bytes + 4;
    piece->bytes = load_u32(found + label_bytes);
    if (memcmp(found, wanted, label_bytes) != 0 || !piece->bytes ||
        piece->bytes > piece->unpacked_bytes)
        return refuse_exr(file, "its pixels do not match its header", error);
    return range_fits(piece->offset, piece->bytes, file->bytes) ||
           refuse_exr(file, "it is cut short", error);
}

/* zlib's own checksum finds damage while decoding, which leaves only a wrong size to look for. */
static bool is_sound(const chunk *piece, const uint8_t *data, bool will_decode)
{
    if (piece->bytes == piece->unpacked_bytes)
        return true;
    switch (piece->part->compression) {
    case TINYEXR_COMPRESSIONTYPE_NONE:
        return false;
    case TINYEXR_COMPRESSIONTYPE_PIZ:
        return piz_unpacks_to(data, piece->bytes, piece->unpacked_bytes);
    case TINYEXR_COMPRESSIONTYPE_RLE:
        return true;
    default:
        return will_decode || zip_unpacks_to(data, piece->bytes, piece->unpacked_bytes);
    }
}

static void copy_to_band(const chunk *piece, unsigned char *const *channels, float *band)
{
    const exr_part *part = piece->part;
    for (size_t channel = 0; channel < part->channel_count; channel++) {
        const float *from = (const float *)channels[channel];
        float *to = band + channel * part->chunk_height * part->width +
                    (size_t)piece->column * part->chunk_width;
        for (size_t y = 0; y < piece->height; y++)
            memcpy(to + y * part->width, from + y * piece->width, piece->width * sizeof *to);
    }
}

static bool decode(const chunk *piece, uint8_t *dressed, float *band)
{
    const exr_part *part = piece->part;
    int types[MAX_IMAGE_CHANNELS], requested_types[MAX_IMAGE_CHANNELS];
    for (uint32_t i = 0; i < part->channel_count; i++) {
        types[i] = part->channels[i].pixel_type;
        requested_types[i] = TINYEXR_PIXELTYPE_FLOAT;
    }
    EXRHeader header = {.data_window = {0, 0, (int)piece->width - 1, (int)piece->height - 1},
                        .tiled = 1,
                        .tile_size_x = (int)piece->width,
                        .tile_size_y = (int)piece->height,
                        .header_len = HEADER_BYTES,
                        .channels = part->channels,
                        .pixel_types = types,
                        .num_channels = (int)part->channel_count,
                        .compression_type = part->compression,
                        .requested_pixel_types = requested_types};
    store_u64(dressed + TABLE_AT, TILE_AT);
    store_u32(dressed + TILE_SIZE_AT, (uint32_t)piece->bytes);
    EXRImage image = {0};
    if (LoadEXRImageFromMemory(&image, &header, dressed, TILE_DATA_AT + piece->bytes, NULL))
        return false; /* tinyexr has freed the image. */
    copy_to_band(piece, image.tiles[0].images, band);
    (void)FreeEXRImage(&image);
    return true;
}

bool decode_exr_chunk(const exr_file *file, uint32_t part, uint32_t column, uint32_t row,
                      float *band, host_error *error)
{
    chunk piece = {
        .file = file, .part = &file->parts[part], .part_index = part, .column = column, .row = row};
    piece.width = clipped_side(piece.part->width, piece.part->chunk_width, column);
    piece.height = clipped_side(piece.part->height, piece.part->chunk_height, row);
    piece.unpacked_bytes = (size_t)piece.width * piece.height * piece.part->texel_bytes;
    if (!locate(&piece, error))
        return false;
    uint8_t *dressed = calloc(TILE_DATA_AT + piece.bytes + CHUNK_SLACK_BYTES, 1);
    if (!dressed)
        return fail_memory(error);
    uint8_t *data = dressed + TILE_DATA_AT;
    bool ok = file_read_at(file->stream, file->path, piece.offset, data, piece.bytes, error);
    if (ok && !(is_sound(&piece, data, band != NULL) && (!band || decode(&piece, dressed, band))))
        ok = refuse_exr(file, "its pixels do not decompress to the size in its header", error);
    free(dressed);
    return ok;
}
