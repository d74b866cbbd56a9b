/* Storages whose block is one texel of up to eight bytes, a texel a lane. */
#ifndef LM_STORAGE_PACKED_PACKED_H
#define LM_STORAGE_PACKED_PACKED_H

#include "storage/storage.h"

DECLARE_KERNEL(storage_encode_fn, encode_unorm);
DECLARE_KERNEL(storage_decode_fn, decode_unorm);
DECLARE_KERNEL(storage_encode_fn, encode_rgba16f);
DECLARE_KERNEL(storage_decode_fn, decode_rgba16f);
DECLARE_KERNEL(storage_encode_fn, encode_rgb9e5);
DECLARE_KERNEL(storage_decode_fn, decode_rgb9e5);
DECLARE_KERNEL(storage_encode_fn, encode_r11g11b10f);
DECLARE_KERNEL(storage_decode_fn, decode_r11g11b10f);

/* The guide for M spreads each texel's need this far, and is then blurred. The search reads it one
 * texel further. */
enum { GUIDE_SPREAD = 4, GUIDE_BLUR = 4, RGBM_MARGIN = GUIDE_SPREAD + GUIDE_BLUR + 1 };

typedef struct unorm_layout {
    int offset[4];
    float top[4]; /* the code of 1, or 0 for a channel that the storage lacks */
} unorm_layout;

/* Whole numbers. */
typedef struct unorm_codes {
    vfloat channel[4];
} unorm_codes;

INLINE vfloat nearest_code(vfloat stored, float top)
{
    return v_round(v_clamp(stored, 0, 1) * top);
}

/* The transfer's values, with the M that the search expects in channel 3. False if memory runs out.
 */
bool KERNEL(guide_multipliers)(const storage_job *job, const unorm_layout *layout,
                               const patch *source, workspace *space, patch *values);
unorm_codes KERNEL(search_multiplier)(const storage_job *job, const unorm_layout *layout,
                                      const patch *values, int at);

/* Loops over the first texel of each vector in a window. */
#define FOR_PACKED(x, y, blocks)                 \
    for (int y = 0; (y) < (blocks)->rows; (y)++) \
        for (int x = 0; (x) < (blocks)->columns; (x) += LANES)

/* Little-endian, like every CPU that the plugin is built for. */
typedef struct packed_texels {
    vuint words[2];
} packed_texels;

static inline int packed_count(const block_window *blocks, int x)
{
    return blocks->columns - x < LANES ? blocks->columns - x : LANES;
}

static inline packed_texels load_packed(const block_window *blocks, int x, int y)
{
    packed_texels texels = {0};
    int count = packed_count(blocks, x);
    if (blocks->block_bytes == 4 && count == LANES) {
        memcpy(&texels.words[0], block_at(blocks, x, y), sizeof(vuint));
        return texels;
    }
    for (int lane = 0; lane < count; lane++) {
        uint32_t words[2] = {0};
        memcpy(words, block_at(blocks, x + lane, y), (size_t)blocks->block_bytes);
        texels.words[0][lane] = words[0];
        texels.words[1][lane] = words[1];
    }
    return texels;
}

static inline void store_packed(const block_window *blocks, int x, int y,
                                const packed_texels *texels)
{
    int count = packed_count(blocks, x);
    if (blocks->block_bytes == 4 && count == LANES) {
        memcpy(block_at(blocks, x, y), &texels->words[0], sizeof(vuint));
        return;
    }
    for (int lane = 0; lane < count; lane++) {
        uint32_t words[2] = {texels->words[0][lane], texels->words[1][lane]};
        memcpy(block_at(blocks, x + lane, y), words, (size_t)blocks->block_bytes);
    }
}

/* No field straddles two words. */
INLINE void put_field(packed_texels *texels, int offset, vint value)
{
    texels->words[offset / 32] |= (vuint)value << offset % 32;
}

INLINE vint get_field(const packed_texels *texels, int offset, uint32_t mask)
{
    return (vint)(texels->words[offset / 32] >> offset % 32 & mask);
}

#endif
