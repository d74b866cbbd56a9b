/* What the readers share. The OpenImageIO module links this file, and no other reader. */
#include <inttypes.h>
#include <string.h>

#include "image/image.h"

bool image_check_size(const char *path, int64_t width, int64_t height, host_error *error)
{
    if (width < 1 || height < 1)
        return fail(error, CODE_INVALID_FILE, "%s: its size of %" PRId64 "x%" PRId64 " is empty",
                    path, width, height);
    if (width > LM_MAX_SIDE || height > (int64_t)LM_MAX_SIDE * LM_MAX_LAYERS)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: %" PRId64 "x%" PRId64 " is beyond the limit of %u texels a side", path,
                    width, height, LM_MAX_SIDE);
    return true;
}

const char *const *image_plain_channels(uint32_t count)
{
    static const char *const grey[] = {"Y", "A"};
    static const char *const colour[] = {"R", "G", "B", "A"};
    return count <= 2 ? grey : colour;
}

/* No step makes a denormal float, so a host that flushes them to zero gets the same result. */
static inline float float_of_half(uint16_t half)
{
    uint32_t magnitude = half & 0x7FFFu;
    uint32_t bits = (magnitude << 13) + (magnitude >= 0x7C00 ? 0x70000000u : 0x38000000u);
    if (magnitude < 0x400) {
        float small = (float)magnitude * 0x1p-24f;
        memcpy(&bits, &small, sizeof bits);
    }
    bits |= (uint32_t)(half & 0x8000) << 16;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

void image_copy_samples(const void *from, uint32_t type, ptrdiff_t from_bytes, float *to,
                        size_t to_floats, size_t count)
{
    const char *bytes = from;
    if (type == LM_TYPE_FLOAT) {
        for (size_t i = 0; i < count; i++)
            memcpy(&to[i * to_floats], bytes + (ptrdiff_t)i * from_bytes, sizeof *to);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        uint16_t half;
        memcpy(&half, bytes + (ptrdiff_t)i * from_bytes, sizeof half);
        to[i * to_floats] = float_of_half(half);
    }
}

float *image_row_at(const image_file *image, const image_rows *rows, uint32_t y)
{
    return rows->data + (size_t)(y - rows->y) * image->parts[rows->part].width * rows->texel_floats;
}

void image_copy_row(const image_file *image, const image_rows *rows, uint32_t y, const void *from,
                    uint32_t type, ptrdiff_t texel_bytes)
{
    const image_part *part = &image->parts[rows->part];
    size_t sample_bytes = type == LM_TYPE_HALF ? 2 : 4;
    for (uint32_t c = 0; c < part->channel_count; c++) {
        if (rows->places[c] >= 0)
            image_copy_samples((const char *)from + c * sample_bytes, type, texel_bytes,
                               image_row_at(image, rows, y) + rows->places[c], rows->texel_floats,
                               part->width);
    }
}

void image_copy_integer_row(const image_file *image, const image_rows *rows, uint32_t y,
                            const uint8_t *from, uint32_t sample_bytes, uint32_t texel_samples)
{
    const image_part *part = &image->parts[rows->part];
    float *row = image_row_at(image, rows, y);
    for (size_t c = 0; c < part->channel_count; c++) {
        for (size_t x = 0; rows->places[c] >= 0 && x < part->width; x++) {
            const uint8_t *sample = from + (x * texel_samples + c) * sample_bytes;
            row[x * rows->texel_floats + (size_t)rows->places[c]] =
                sample_bytes == 1 ? (float)sample[0] / 255
                                  : (float)(sample[0] << 8 | sample[1]) / 65535;
        }
    }
}

void image_close(image_file *image)
{
    if (image)
        image->close(image);
}
