/* Bit positions are those of the ETC2 tables in the Khronos Data Format Specification. */
#include "storage/etc/block.h"

enum { DIFFERENTIAL_BIT = 2 };

void KERNEL(make_etc_palette)(const etc_color *color, etc_palette *palette)
{
    vmask halves = has_halves(color), t_mode = is_mode(color, ETC_T);
    vmask flipped = i_equal(color->flip, i_splat(1));
    vfloat zero = v_splat(0), d = look_up_8(ETC_DISTANCES, color->table[0]);
    vfloat shared_offset[ETC_PAINTS] = {v_select(t_mode, zero, d), v_select(t_mode, d, -d),
                                        v_select(t_mode, zero, d), -d};
    vint shared_side[ETC_PAINTS] = {i_splat(0), i_select(t_mode, i_splat(1), i_splat(0)),
                                    i_splat(1), i_splat(1)};
    for (int half = 0, quadrant = 0; half < 2; half++, quadrant = 3) {
        vfloat small = look_up_8(ETC_SMALL_MODIFIERS, color->table[half]);
        vfloat large = look_up_8(ETC_LARGE_MODIFIERS, color->table[half]);
        vfloat modifier[ETC_PAINTS] = {small, large, -small, -large};
        UNROLL
        for (int k = 0; k < ETC_PAINTS; k++) {
            vint side = i_select(halves, i_splat(half), shared_side[k]);
            vmask first = i_equal(side, i_splat(0));
            vfloat offset = v_select(halves, modifier[k], shared_offset[k]);
            palette->side[quadrant][k] = side;
            UNROLL
            for (int c = 0; c < 3; c++)
                palette->paint[quadrant][k][c] =
                    v_clamp(v_select(first, color->base[0][c], color->base[1][c]) + offset, 0, 255);
        }
    }
    for (int k = 0; k < ETC_PAINTS; k++) {
        palette->side[1][k] = i_select(flipped, palette->side[0][k], palette->side[3][k]);
        palette->side[2][k] = i_select(flipped, palette->side[3][k], palette->side[0][k]);
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat first = palette->paint[0][k][c], second = palette->paint[3][k][c];
            palette->paint[1][k][c] = v_select(flipped, first, second);
            palette->paint[2][k][c] = v_select(flipped, second, first);
        }
    }
}

INLINE vuint code_of(const etc_color *color, int k, int c, int bits)
{
    return (vuint)v_to_int(color->base[k][c]) >> (8 - bits);
}

INLINE vuint rgb444(const etc_color *color, int k)
{
    return code_of(color, k, 0, 4) << 8 | code_of(color, k, 1, 4) << 4 | code_of(color, k, 2, 4);
}

vmask KERNEL(is_storable)(const etc_color *color)
{
    /* H mode keeps the distance's low bit in the order of its bases, and equal ones mean 1. */
    vmask refused = is_mode(color, ETC_H) & i_equal(color->table[0] & 1, i_splat(0)) &
                    i_equal((vint)rgb444(color, 0), (vint)rgb444(color, 1));
    for (int c = 0; c < 3; c++) {
        vint delta = (vint)(code_of(color, 1, c, 5) - code_of(color, 0, c, 5));
        refused |= is_mode(color, ETC_DIFFERENTIAL) &
                   (i_less(delta, i_splat(-4)) | i_less(i_splat(3), delta));
    }
    return mask_not(refused);
}

INLINE vuint u_select(vmask m, vuint yes, vuint no)
{
    return (vuint)i_select(m, (vint)yes, (vint)no);
}

/* ETC2's modes are differential blocks in which one channel's base + delta leaves its five bits.
 * These two set the spare bits of the channel whose byte starts at `lowest`. */
INLINE vuint with_overflow(vuint high, int lowest)
{
    vint sum = bit_field(high, lowest + 3, 2) + bit_field(high, lowest, 2);
    return high | (vuint)i_select(i_less(sum, i_splat(4)), i_splat(0x04), i_splat(0xe0)) << lowest;
}

INLINE vuint without_overflow(vuint high, int lowest)
{
    return high | (vuint)bit_field(high, lowest + 2, 1) << (lowest + 7);
}

static vuint pack_halves(const etc_color *color)
{
    vuint individual = {0}, differential = individual + DIFFERENTIAL_BIT;
    for (int c = 0; c < 3; c++) {
        vuint first = code_of(color, 0, c, 5), delta = (code_of(color, 1, c, 5) - first) & 7;
        differential |= (first << 3 | delta) << (24 - 8 * c);
        individual |= (code_of(color, 0, c, 4) << 4 | code_of(color, 1, c, 4)) << (24 - 8 * c);
    }
    return u_select(is_mode(color, ETC_INDIVIDUAL), individual, differential) |
           (vuint)(color->table[0] << 5 | color->table[1] << 2 | color->flip);
}

static vuint pack_t(const etc_color *color)
{
    vuint first = rgb444(color, 0), distance = (vuint)color->table[0];
    return with_overflow((first >> 10) << 27 | (first & 0x3ff) << 16 | rgb444(color, 1) << 4 |
                             (distance >> 1) << 2 | DIFFERENTIAL_BIT | (distance & 1),
                         24);
}

static vuint pack_h(const etc_color *color, vmask *swapped)
{
    vuint a = rgb444(color, 0), b = rgb444(color, 1), distance = (vuint)color->table[0];
    *swapped = i_less((vint)a, (vint)b) ^ i_equal(color->table[0] & 1, i_splat(0));
    vuint first = u_select(*swapped, b, a), second = u_select(*swapped, a, b);
    vuint high = (first >> 5) << 24 | (first >> 3 & 3) << 19 | (first & 7) << 15 | second << 3 |
                 (distance & 4) | DIFFERENTIAL_BIT | (distance >> 1 & 1);
    return with_overflow(without_overflow(high, 24), 16);
}

etc_bits KERNEL(pack_planar)(const etc_color *color)
{
    vuint code[3][3];
    for (int k = 0; k < 3; k++)
        for (int c = 0; c < 3; c++)
            code[k][c] = code_of(color, k, c, ETC_PLANAR_BITS[c]);
    vuint green = code[0][1], blue = code[0][2];
    vuint high = code[0][0] << 25 | (green >> 6) << 24 | (green & 63) << 17 | (blue >> 5) << 16 |
                 (blue >> 3 & 3) << 11 | (blue & 7) << 7 | (code[1][0] >> 1) << 2 |
                 DIFFERENTIAL_BIT | (code[1][0] & 1);
    return (etc_bits){with_overflow(without_overflow(without_overflow(high, 24), 16), 8),
                      code[1][1] << 25 | code[1][2] << 19 | code[2][0] << 13 | code[2][1] << 6 |
                          code[2][2]};
}

etc_bits KERNEL(pack_etc)(const etc_color *color, vuint paints)
{
    vuint low = {0};
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++)
        low |= ((paints >> 2 * t & 1) | (paints >> 2 * t & 2) << 15) << column_order(t);
    vmask swapped, h_mode = is_mode(color, ETC_H), planar = is_mode(color, ETC_PLANAR);
    vuint high = u_select(h_mode, pack_h(color, &swapped), pack_halves(color));
    high = u_select(is_mode(color, ETC_T), pack_t(color), high);
    low = u_select(h_mode & swapped, low ^ 0xffff0000u, low);
    etc_bits plane = KERNEL(pack_planar)(color);
    return (etc_bits){u_select(planar, plane.high, high), u_select(planar, plane.low, low)};
}

static void unpack_halves(vuint high, etc_color *color)
{
    vmask differential = i_equal(bit_field(high, 1, 1), i_splat(1));
    color->mode = i_select(differential, i_splat(ETC_DIFFERENTIAL), i_splat(ETC_INDIVIDUAL));
    /* Red's overflow outranks green's, and green's blue's. */
    for (int c = 2; c >= 0; c--) {
        int lowest = 24 - 8 * c;
        vint first = bit_field(high, lowest + 3, 5);
        vint second = first + (bit_field(high, lowest, 3) ^ 4) - 4;
        vmask overflows = differential & mask_not(i_equal(second, second & 31));
        color->mode = i_select(overflows, i_splat(ETC_T + c), color->mode);
        color->base[0][c] = i_to_float(
            i_select(differential, expand_code(first, 5), bit_field(high, lowest + 4, 4) * 17));
        color->base[1][c] = i_to_float(
            i_select(differential, expand_code(second & 31, 5), bit_field(high, lowest, 4) * 17));
        color->base[2][c] = v_splat(0);
    }
    color->flip = bit_field(high, 0, 1);
    color->table[0] = bit_field(high, 5, 3);
    color->table[1] = bit_field(high, 2, 3);
}

static void set_pair(vmask lanes, const vint bases[2], vint distance, etc_color *color)
{
    for (int k = 0; k < 2; k++)
        for (int c = 0; c < 3; c++)
            color->base[k][c] =
                v_select(lanes, i_to_float((bases[k] >> (8 - 4 * c) & 15) * 17), color->base[k][c]);
    color->table[0] = i_select(lanes, distance, color->table[0]);
}

static void unpack_t_and_h(vuint high, etc_color *color)
{
    vint t[2] = {bit_field(high, 27, 2) << 10 | bit_field(high, 16, 10), bit_field(high, 4, 12)};
    set_pair(is_mode(color, ETC_T), t, bit_field(high, 2, 2) << 1 | bit_field(high, 0, 1), color);
    vint h[2] = {bit_field(high, 24, 7) << 5 | bit_field(high, 19, 2) << 3 | bit_field(high, 15, 3),
                 bit_field(high, 3, 12)};
    vint order = i_select(i_less(h[0], h[1]), i_splat(0), i_splat(1));
    set_pair(is_mode(color, ETC_H), h,
             bit_field(high, 2, 1) << 2 | bit_field(high, 0, 1) << 1 | order, color);
}

static void unpack_planar(etc_bits bits, etc_color *color)
{
    vuint high = bits.high, low = bits.low;
    vint code[3][3] = {
        {bit_field(high, 25, 6), bit_field(high, 24, 1) << 6 | bit_field(high, 17, 6),
         bit_field(high, 16, 1) << 5 | bit_field(high, 11, 2) << 3 | bit_field(high, 7, 3)},
        {bit_field(high, 2, 5) << 1 | bit_field(high, 0, 1), bit_field(low, 25, 7),
         bit_field(low, 19, 6)},
        {bit_field(low, 13, 6), bit_field(low, 6, 7), bit_field(low, 0, 6)}};
    for (int k = 0; k < 3; k++)
        for (int c = 0; c < 3; c++)
            color->base[k][c] = v_select(is_mode(color, ETC_PLANAR),
                                         i_to_float(expand_code(code[k][c], ETC_PLANAR_BITS[c])),
                                         color->base[k][c]);
}

void KERNEL(unpack_etc)(etc_bits bits, etc_color *color)
{
    unpack_halves(bits.high, color);
    unpack_t_and_h(bits.high, color);
    unpack_planar(bits, color);
}

void KERNEL(decode_etc_colors)(etc_bits bits, vfloat out[3][BLOCK_TEXELS])
{
    etc_color color;
    etc_palette palette;
    KERNEL(unpack_etc)(bits, &color);
    KERNEL(make_etc_palette)(&color, &palette);
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vmask even = i_equal(bit_field(bits.low, column_order(t), 1), i_splat(0));
        vmask lower = i_equal(bit_field(bits.low, 16 + column_order(t), 1), i_splat(0));
        for (int c = 0; c < 3; c++)
            out[c][t] = v_select(is_mode(&color, ETC_PLANAR), planar_channel(&color, t, c),
                                 paint_of(&palette, t, c, lower, even));
    }
}
