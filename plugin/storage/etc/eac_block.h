/* An EAC block: eight levels, base + multiplier * modifier, and a choice of one for each texel.
 * Levels are in the base's unit, 1/255 of the range for alpha and 8/2047 for R11. */
#ifndef LM_STORAGE_ETC_EAC_BLOCK_H
#define LM_STORAGE_ETC_EAC_BLOCK_H

#include "simd/look_up.h"
#include "storage/etc/bits.h"

enum { EAC_LEVELS = LADDER_LEVELS, EAC_TABLES = 16, EAC_BYTES = 8 };

typedef struct eac_format {
    float bias, top;
    float zero_multiplier;  /* what a stored multiplier of 0 stands for */
    float least_multiplier; /* that an encoder may write */
} eac_format;

#define EAC_ALPHA ((eac_format){0, 255, 0, 1})
#define EAC_R11 ((eac_format){0.5f, 255.875f, 0.125f, 0})

typedef struct eac_code {
    vfloat base, multiplier; /* whole numbers, as stored */
    vint table;
} eac_code;

/* Modifier k + 4 of each table. Modifier k is -1 minus it. */
static const float EAC_MODIFIERS[4][EAC_TABLES] = {
    {2, 2, 1, 1, 2, 2, 3, 2, 1, 1, 1, 1, 2, 0, 3, 2},
    {5, 6, 4, 3, 5, 6, 6, 4, 5, 4, 3, 4, 3, 1, 5, 4},
    {8, 9, 7, 5, 7, 8, 7, 7, 7, 7, 7, 6, 6, 2, 7, 6},
    {14, 12, 12, 12, 11, 10, 10, 10, 9, 9, 9, 9, 9, 9, 8, 8}};

INLINE vfloat eac_step(const eac_format *format, vfloat multiplier)
{
    return v_max(multiplier, v_splat(format->zero_multiplier));
}

/* Rising. */
INLINE void eac_levels(const eac_format *format, const eac_code *code, vfloat levels[EAC_LEVELS])
{
    vfloat step = eac_step(format, code->multiplier), base = code->base + format->bias;
    UNROLL
    for (int k = 0; k < 4; k++) {
        vfloat offset = look_up_16(EAC_MODIFIERS[k], code->table) * step;
        levels[4 + k] = v_min(base + offset, v_splat(format->top));
        levels[3 - k] = v_max(base - step - offset, v_splat(0));
    }
}

INLINE void keep_eac_code(vmask better, const eac_code *trial, eac_code *best)
{
    best->base = v_select(better, trial->base, best->base);
    best->multiplier = v_select(better, trial->multiplier, best->multiplier);
    best->table = i_select(better, trial->table, best->table);
}

INLINE eac_code unpack_eac_code(etc_bits bits)
{
    return (eac_code){i_to_float(bit_field(bits.high, 24, 8)),
                      i_to_float(bit_field(bits.high, 20, 4)), bit_field(bits.high, 16, 4)};
}

/* Each texel takes the level nearest to wanted[texel]. */
etc_bits KERNEL(pack_eac)(const eac_format *format, const eac_code *code,
                          const vfloat wanted[BLOCK_TEXELS]);
void KERNEL(decode_eac_levels)(const eac_format *format, etc_bits bits, vfloat out[BLOCK_TEXELS]);

#endif
