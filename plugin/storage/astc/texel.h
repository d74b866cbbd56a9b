/* The steps from a block's fields to a texel, for the decoder and the encoder alike. */
#ifndef LM_STORAGE_ASTC_TEXEL_H
#define LM_STORAGE_ASTC_TEXEL_H

#include "simd/vector_math.h"
#include "storage/astc/block.h"

/* How two endpoints become a sample. */
typedef enum astc_decoding {
    DECODE_HALF, /* bytes, blended to a half float */
    DECODE_BYTE, /* the same, cut to 8 bits */
    DECODE_SRGB, /* to 8 bits too, but rounded */
    DECODE_LOG
} astc_decoding;

/* "Weight Infill", along one side: a texel's place on the grid, in sixteenths. */
static inline int place_on_grid(int texel, int side, int grid_side)
{
    return ((1024 + side / 2) / (side - 1) * texel * (grid_side - 1) + 32) >> 6;
}

/* The shares of the four grid points round a texel, in rows. They add up to 16. */
INLINE void infill_shares(vint across, vint down, vint shares[4])
{
    shares[3] = (across * down + 8) >> 4;
    shares[2] = down - shares[3];
    shares[1] = across - shares[3];
    shares[0] = 16 - across - shares[2];
}

/* "Partition Pattern Generation": each region has a sawtooth, and the highest takes the texel. */
typedef struct astc_sawteeth {
    int count;
    struct {
        int across, down, start;
    } of[ASTC_MOST_REGIONS];
} astc_sawteeth;

static inline astc_sawteeth sawteeth_of_seed(int seed, int regions, astc_size size)
{
    uint32_t hash = (uint32_t)(seed + (regions - 1) * ASTC_SEEDS);
    hash = (hash ^ hash >> 15) * 0xeede0891u;
    hash = (hash ^ hash >> 5) * 0x10001u;
    hash ^= hash >> 7;
    hash ^= hash >> 3;
    hash ^= hash << 6;
    hash ^= hash >> 17;
    int shifts[2] = {regions == 3 ? 6 : 5, seed & 2 ? 4 : 5};
    int pace = size.width * size.height < 31 ? 2 : 1;
    astc_sawteeth teeth = {.count = regions};
    for (int n = 0; n < regions; n++) {
        int across = (int)(hash >> 8 * n & 15), down = (int)(hash >> (8 * n + 4) & 15);
        teeth.of[n].across = pace * (across * across >> shifts[seed & 1]);
        teeth.of[n].down = pace * (down * down >> shifts[~seed & 1]);
        teeth.of[n].start = (int)(hash >> (14 - 4 * n) & 63);
    }
    return teeth;
}

INLINE vint region_at(const astc_sawteeth *teeth, vint x, vint y)
{
    vint highest = i_splat(-1), region = i_splat(0);
    for (int n = 0; n < teeth->count; n++) {
        vint height = (x * teeth->of[n].across + y * teeth->of[n].down + teeth->of[n].start) & 63;
        region = i_select(i_less(highest, height), i_splat(n), region);
        highest = i_max(highest, height);
    }
    return region;
}

/* "Weight Application". `blend` is dark * (64 - weight) + bright * weight, which a float holds
 * exactly. The result has 16 bits, or 8 where the decoding has. */
INLINE vint code_of_blend(astc_decoding decoding, vfloat blend)
{
    switch (decoding) {
    case DECODE_HALF:
        return v_to_int(blend * (257.0f / 64) + 0.5f);
    case DECODE_BYTE:
        return v_to_int(blend * (257.0f / 64) + 0.5f) >> 8;
    case DECODE_SRGB:
        return v_to_int(blend * (1.0f / 64) + 0.5f);
    default:
        return v_to_int(blend * 0.25f + 0.5f);
    }
}

INLINE vfloat sample_of_unorm16(vint code)
{
    vfloat cut = (vfloat)((vint)(i_to_float(code) * 0x1p-16f) & ~0x1fff);
    return v_select(i_equal(code, i_splat(0xffff)), v_splat(1), cut);
}

INLINE vint half_bits_of_log(vint code)
{
    vint part = code & 0x7ff, fourfold = part << 2;
    vint mantissa = i_max(i_max(fourfold - part, fourfold - 512), fourfold + part - 2048);
    return i_min((code >> 11 << 10) + (mantissa >> 3), i_splat(0x7bff));
}

/* A byte passes through a half float too, as in astcenc. */
INLINE vfloat sample_of_code(astc_decoding decoding, vint code)
{
    if (decoding == DECODE_LOG)
        return v_from_half_bits(half_bits_of_log(code));
    return sample_of_unorm16(decoding == DECODE_HALF ? code : code << 8 | code);
}

#endif
