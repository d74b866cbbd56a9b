#include "image/texels.h"

#include <string.h>

#include "container/bytes.h"
#include "container/format_names.h"
#include "image/curves.h"

enum { RGBA = 4, ALPHA = 3 };

static float value_of(const lm_storage_sample *sample, const uint8_t *texel)
{
    const uint8_t *first = texel + sample->bit_offset / 8;
    uint32_t shift = sample->bit_offset % 8u;
    if (sample->channel_type & SAMPLE_IS_FLOAT) {
        float value;
        image_copy_samples(first, sample->bit_length == 16 ? LM_TYPE_HALF : LM_TYPE_FLOAT, 0,
                           &value, 1, 1);
        return value;
    }
    uint64_t bits = 0;
    for (uint32_t i = 0; 8 * i < shift + sample->bit_length; i++)
        bits |= (uint64_t)first[i] << 8 * i;
    return (float)(bits >> shift & sample->upper) / (float)sample->upper;
}

static void unpack_texel(const lm_storage_info *storage, const uint8_t *texel, float *rgba)
{
    rgba[0] = rgba[1] = rgba[2] = 0;
    rgba[ALPHA] = 1;
    for (uint32_t i = 0; i < storage->sample_count; i++) {
        int channel = storage->samples[i].channel_type & SAMPLE_CHANNEL;
        rgba[channel == SAMPLE_ALPHA ? ALPHA : channel] = value_of(&storage->samples[i], texel);
    }
}

/* Four bits of alpha a texel, then two RGB565 colours and two bits a texel to blend them. */
static void unpack_bc2_texel(const uint8_t *block, uint32_t index, float *rgba)
{
    static const float blends[] = {0, 1, 1.0f / 3, 2.0f / 3};
    static const uint32_t shifts[] = {11, 5, 0}, masks[] = {31, 63, 31};
    uint32_t ends = load_u32(block + 8);
    float blend = blends[load_u32(block + 12) >> 2 * index & 3];
    for (int c = 0; c < 3; c++) {
        float first = (float)(ends >> shifts[c] & masks[c]);
        float second = (float)(ends >> 16 >> shifts[c] & masks[c]);
        rgba[c] = (first + (second - first) * blend) / (float)masks[c];
    }
    rgba[ALPHA] = (float)(load_u64(block) >> 4 * index & 15) / 15;
}

void sample_host_storage(const lm_storage_info *storage, const lm_tile *tile)
{
    const lm_blocks *blocks = tile->planes[0];
    const lm_image *output = tile->outputs[0];
    uint32_t side = storage->block_width;
    for (uint32_t y = tile->y; y < tile->y + tile->height; y++) {
        size_t first_block = (size_t)(y / side - (uint32_t)blocks->row) * blocks->columns;
        float *row =
            (float *)output->data + (size_t)(y - (uint32_t)output->y) * output->width * RGBA;
        for (uint32_t x = tile->x; x < tile->x + tile->width; x++) {
            const uint8_t *block =
                (const uint8_t *)blocks->data + (first_block + x / side) * storage->block_bytes;
            float *rgba = row + (size_t)x * RGBA;
            if (side == 1)
                unpack_texel(storage, block, rgba);
            else
                unpack_bc2_texel(block, y % side * side + x % side, rgba);
            for (int c = 0; (storage->flags & LM_STORAGE_SRGB) && c < 3; c++)
                rgba[c] = light_of_srgb(rgba[c]);
        }
    }
}

void swizzle_texels(const char *swizzle, float *texels, size_t count)
{
    static const char letters[] = "rgba01";
    if (strncmp(swizzle, letters, RGBA) == 0)
        return;
    ptrdiff_t from[RGBA];
    for (int c = 0; c < RGBA; c++)
        from[c] = strchr(letters, swizzle[c]) - letters;
    for (float *texel = texels; count > 0; count--, texel += RGBA) {
        const float choices[] = {texel[0], texel[1], texel[2], texel[3], 0, 1};
        for (int c = 0; c < RGBA; c++)
            texel[c] = choices[from[c]];
    }
}
