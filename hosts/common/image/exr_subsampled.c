/* EXR files with subsampled channels, as luminance-chroma images have. OpenImageIO refuses them.
 * A sample lies on the first texel that it stands for, and those between are blended. */
#include "image/exr_chunk.h"
#include "system/common.h"

/* A row, and the sampled rows above and below it. */
enum { KEPT_CHUNKS = 3 };

typedef struct subsampled_image {
    image_file base;
    exr_header *header;
    exr_chunk chunks[KEPT_CHUNKS];
    float samples[2][LM_MAX_SIDE];
} subsampled_image;

/* Row `y` must have samples of this channel. */
static exit_code load_samples(subsampled_image *image, uint32_t part, int channel, uint32_t y,
                              float *samples)
{
    const exr_header *header = image->header;
    const exr_attr_chlist_entry_t *entries = exr_channels_of(header, part)->entries;
    int32_t chunk_rows = 1;
    exr_get_scanlines_per_chunk(header->context, (int)part, &chunk_rows);
    uint32_t top = y - y % (uint32_t)chunk_rows, width = header->parts[part].width;
    exr_chunk *chunk = &image->chunks[y / (uint32_t)chunk_rows % KEPT_CHUNKS];
    exit_code code = chunk->rows && chunk->part == part && chunk->y == top
                         ? CODE_OK
                         : exr_chunk_load(header, part, top, chunk);
    if (code != CODE_OK)
        return code;
    const uint8_t *at = chunk->plain;
    for (uint32_t row = top; row < y; row++)
        at += exr_row_bytes(header, part, row);
    for (int c = 0; c < channel; c++)
        at += exr_channel_bytes(&entries[c], width, y);
    size_t bytes = exr_sample_bytes(&entries[channel]);
    image_copy_samples(at, bytes == 2 ? LM_TYPE_HALF : LM_TYPE_FLOAT, (ptrdiff_t)bytes, samples, 1,
                       width / (uint32_t)entries[channel].x_sampling);
    return CODE_OK;
}

static float blend(float first, float second, uint32_t along, uint32_t step)
{
    return along ? first + (second - first) * (float)along / (float)step : first;
}

static exit_code read_channel(subsampled_image *image, const image_rows *rows, int channel,
                              uint32_t y)
{
    const image_part *part = &image->base.parts[rows->part];
    const exr_attr_chlist_entry_t *entry =
        &exr_channels_of(image->header, rows->part)->entries[channel];
    uint32_t across = (uint32_t)entry->x_sampling, down = (uint32_t)entry->y_sampling;
    uint32_t above = y - y % down, count = part->width / across;
    float *samples = image->samples[0], *below = image->samples[1];
    exit_code code = load_samples(image, rows->part, channel, above, samples);
    if (code == CODE_OK && y > above && above + down < part->height) {
        code = load_samples(image, rows->part, channel, above + down, below);
        for (uint32_t i = 0; i < count; i++)
            samples[i] = blend(samples[i], below[i], y - above, down);
    }
    float *out = image_row_at(&image->base, rows, y) + rows->places[channel];
    for (uint32_t x = 0; x < part->width; x++)
        out[x * rows->texel_floats] = blend(
            samples[x / across], samples[min_u32(x / across + 1, count - 1)], x % across, across);
    return code;
}

static bool read_subsampled(image_file *base, const image_rows *rows, host_error *error)
{
    exit_code code = CODE_OK;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y++) {
        for (uint32_t c = 0; code == CODE_OK && c < base->parts[rows->part].channel_count; c++) {
            if (rows->places[c] >= 0)
                code = read_channel((subsampled_image *)base, rows, (int)c, y);
        }
    }
    return exr_chunk_verdict(base, rows, code, error);
}

static void close_subsampled(image_file *base)
{
    subsampled_image *image = (subsampled_image *)base;
    for (int i = 0; i < KEPT_CHUNKS; i++)
        exr_chunk_free(image->header, &image->chunks[i]);
    exr_header_close(image->header);
    free(image);
}

bool exr_is_subsampled(const exr_header *header)
{
    bool found = false;
    for (uint32_t part = 0; part < header->part_count; part++) {
        const exr_attr_chlist_t *channels = exr_channels_of(header, part);
        for (int c = 0; c < channels->num_channels; c++)
            found |= channels->entries[c].x_sampling != 1 || channels->entries[c].y_sampling != 1;
    }
    return found;
}

static bool check_part(const exr_header *header, uint32_t index, host_error *error)
{
    const char *path = header->input.path;
    const exr_attr_chlist_t *channels = exr_channels_of(header, index);
    exr_storage_t storage;
    exr_compression_t compression;
    if (exr_get_storage(header->context, (int)index, &storage) || storage != EXR_STORAGE_SCANLINE ||
        exr_get_compression(header->context, (int)index, &compression) ||
        compression > EXR_COMPRESSION_B44A)
        return fail(
            error, CODE_UNSUPPORTED,
            "%s: subsampled channels are not read with tiles, DWAA, DWAB or HTJ2K; save it as RGB",
            path);
    for (const exr_attr_chlist_entry_t *each = channels->entries;
         each < channels->entries + channels->num_channels; each++) {
        if (each->x_sampling < 1 || each->y_sampling < 1 ||
            header->parts[index].width % (uint32_t)each->x_sampling ||
            header->parts[index].height % (uint32_t)each->y_sampling)
            return fail(error, CODE_INVALID_FILE,
                        "%s: a channel's subsampling does not divide its size", path);
        if (each->pixel_type == EXR_PIXEL_UINT)
            return fail(error, CODE_UNSUPPORTED,
                        "%s: subsampled channels are not read beside ones of integers", path);
    }
    return true;
}

image_file *exr_open_subsampled(exr_header *header, host_error *error)
{
    for (uint32_t part = 0; part < header->part_count; part++) {
        if (!check_part(header, part, error))
            return NULL;
    }
    subsampled_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image)
        return NULL;
    image->base = (image_file){header->input.path, header->parts, header->part_count,
                               .read = read_subsampled, .close = close_subsampled};
    image->header = header;
    return &image->base;
}
