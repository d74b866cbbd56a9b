/* The colour block of ETC1 and ETC2. Colours are floats from 0 to 255. */
#ifndef LM_STORAGE_ETC_BLOCK_H
#define LM_STORAGE_ETC_BLOCK_H

#include "simd/look_up.h"
#include "storage/etc/bits.h"

enum { ETC_INDIVIDUAL, ETC_DIFFERENTIAL, ETC_T, ETC_H, ETC_PLANAR };
enum { ETC_PAINTS = 4, ETC_TABLES = 8, ETC_BYTES = 8 };

typedef struct etc_color {
    vint mode;
    vint flip;         /* the halves are top and bottom */
    vfloat base[3][3]; /* two colours, or planar mode's origin, horizontal and vertical */
    vint table[2];     /* of each half; table[0] is the distance of T and H */
} etc_color;

/* The four colours that a texel may take, by quadrant, and which base each derives from. */
typedef struct etc_palette {
    vfloat paint[4][ETC_PAINTS][3];
    vint side[4][ETC_PAINTS];
} etc_palette;

static const float ETC_SMALL_MODIFIERS[ETC_TABLES] = {2, 5, 9, 13, 18, 24, 33, 47};
static const float ETC_LARGE_MODIFIERS[ETC_TABLES] = {8, 17, 29, 42, 60, 80, 106, 183};
static const float ETC_DISTANCES[ETC_TABLES] = {3, 6, 11, 16, 23, 32, 41, 64};
static const int ETC_PLANAR_BITS[3] = {6, 7, 6};

INLINE vmask is_mode(const etc_color *color, int mode)
{
    return i_equal(color->mode, i_splat(mode));
}

INLINE vmask has_halves(const etc_color *color)
{
    return i_less(color->mode, i_splat(ETC_T));
}

/* A code of 4 to 7 bits becomes a byte by repeating its top bits. */
INLINE vint expand_code(vint code, int bits)
{
    return code << (8 - bits) | code >> (2 * bits - 8);
}

INLINE vfloat planar_channel(const etc_color *color, int texel, int c)
{
    vfloat origin = color->base[0][c];
    vfloat across = (color->base[1][c] - origin) * (0.25f * (float)(texel & 3));
    vfloat down = (color->base[2][c] - origin) * (0.25f * (float)(texel >> 2));
    /* The sum is in quarters, so an eighth makes halves round up. */
    return v_clamp(v_round(origin + 0.125f + across + down), 0, 255);
}

/* A channel of the paint whose two bits the masks give. */
INLINE vfloat paint_of(const etc_palette *palette, int texel, int c, vmask lower, vmask even)
{
    const vfloat(*paint)[3] = palette->paint[quadrant_of(texel)];
    return v_select(lower, v_select(even, paint[0][c], paint[1][c]),
                    v_select(even, paint[2][c], paint[3][c]));
}

INLINE void keep_etc_color(vmask better, const etc_color *trial, etc_color *best)
{
    keep_lanes(better, trial, best, sizeof *best);
}

/* Of no meaning in planar lanes. */
void KERNEL(make_etc_palette)(const etc_color *color, etc_palette *palette);
/* The lanes whose mode can store both bases and the table, given that each base fits its bits. */
vmask KERNEL(is_storable)(const etc_color *color);
/* `paints` holds two bits a texel, in rows. */
etc_bits KERNEL(pack_etc)(const etc_color *color, vuint paints);
/* The same where every lane is planar. */
etc_bits KERNEL(pack_planar)(const etc_color *color);
void KERNEL(unpack_etc)(etc_bits bits, etc_color *color);
void KERNEL(decode_etc_colors)(etc_bits bits, vfloat out[3][BLOCK_TEXELS]);

#endif
