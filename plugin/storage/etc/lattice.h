/* Weighted least squares for base colours, and their rounding to codes.
 *
 * Where M makes up for brightness, the error grows far more slowly along a colour than across it.
 * Rounding each channel alone would shift the hue, so codes are chosen one after another, each
 * making up for those before it (Babai's nearest plane), from several codes of green. */
#ifndef LM_STORAGE_ETC_LATTICE_H
#define LM_STORAGE_ETC_LATTICE_H

#include "storage/etc/block.h"

/* A change x of a colour changes the error by x' curvature x - 2 x' descent. */
typedef struct color_equations {
    vfloat curvature[3][3]; /* the lower triangle */
    vfloat descent[3];
} color_equations;

/* The bytes floor(code * expansion), for codes from `low` to `high`. */
typedef struct code_range {
    vfloat low, high, expansion;
} code_range;

/* Rounding goes from the last unknown to the first: green, blue, red. */
static const int CHANNEL_OF_UNKNOWN[3] = {0, 2, 1};

/* A symmetric system, factored in place as L D L': D is the diagonal, and L lies below it. */
typedef struct small_system {
    vfloat matrix[3][3], ideal[3];
} small_system;

typedef struct plane_system {
    vfloat matrix[9][9], ideal[9];
} plane_system;

INLINE code_range codes_of_bits(int bits)
{
    float expansion = (float)((1 << bits) + 1) / (float)(1 << (2 * bits - 8));
    return (code_range){v_splat(0), v_splat((float)((1 << bits) - 1)), v_splat(expansion)};
}

INLINE vfloat nearest_code(const code_range *range, vfloat byte)
{
    return v_round((v_clamp(byte, 0, 255) + 0.4f) / range->expansion);
}

INLINE vfloat byte_of_code(const code_range *range, vfloat code)
{
    return v_floor(v_min(v_max(code, range->low), range->high) * range->expansion);
}

/* Solves for `color`'s ideal value, and returns by how much the error would fall there. */
vfloat KERNEL(solve_color)(const color_equations *equations, const vfloat color[3],
                           small_system *system);
/* Returns the error above the ideal's. Tries `reach` more codes of green on each side. */
vfloat KERNEL(round_color)(const small_system *system, const code_range range[3], int reach,
                           vfloat color[3]);

/* As above for planar mode's three colours, from the equations of each texel's colour. */
void KERNEL(solve_plane)(const color_equations texels[BLOCK_TEXELS], const etc_color *color,
                         plane_system *system);
void KERNEL(round_plane)(const plane_system *system, int reach, etc_color *color);

#endif
