/* Given a block's colours, each texel's best paint and m, and what follows from that choice. */
#ifndef LM_STORAGE_ETC_TEXELS_H
#define LM_STORAGE_ETC_TEXELS_H

#include "storage/etc/eac_fit.h"
#include "storage/etc/lattice.h"
#include "storage/etc/target.h"

/* The values that m may take. */
typedef struct m_rule {
    enum { M_ONE, M_FREE, M_LEVELS } kind;
    const m_pull *pull;
    ladder levels; /* of M_LEVELS */
    /* NULL, or what the corners add to the fits for the texels as they are. */
    const struct corner_pulls *corners;
} m_rule;

typedef struct etc_texels {
    split_texels split;
    vfloat byte[BLOCK_TEXELS][3];
    vint side[BLOCK_TEXELS]; /* the base that the paint derives from */
    vuint paints;
    vfloat error[BLOCK_TEXELS]; /* by the target's weights, or exact if there is no multiplier */
} etc_texels;

/* A change x of a texel's red, green, blue or m changes the error of its corners by
 * curvature * x^2 - 2 * descent * x, if the block's other texels there change alike. */
typedef struct corner_pulls {
    vfloat curvature[4][BLOCK_TEXELS], descent[4][BLOCK_TEXELS];
} corner_pulls;

void KERNEL(find_corner_pulls)(const etc_target *target, const etc_texels *texels,
                               corner_pulls *pulls);

m_rule KERNEL(levels_rule)(const etc_target *target, const eac_code *alpha);

/* Makes the palette, and each paint's shade. */
void KERNEL(shade_paints)(const etc_context *context, const etc_color *color, etc_palette *palette,
                          vfloat shades[4][ETC_PAINTS][3]);
/* A batch is planar in all of its lanes or in none. */
void KERNEL(choose_texels)(const etc_target *target, const etc_color *color, const m_rule *rule,
                           etc_texels *texels);
/* Sets the bytes, shades and sides that the texels' paints have in `color`. */
void KERNEL(repaint_texels)(const etc_context *context, const etc_color *color, etc_texels *texels);
/* With levels: chooses again, counting the error between each texel and its neighbours. */
void KERNEL(blend_texels)(const etc_target *target, const etc_color *color, const m_rule *rule,
                          etc_texels *texels);

/* For each texel's colour. Under M_FREE they allow for m following the colour. */
void KERNEL(texel_equations)(const etc_target *target, const etc_texels *texels, const m_rule *rule,
                             color_equations out[BLOCK_TEXELS]);
/* Their sums for each base. */
void KERNEL(base_equations)(const etc_target *target, const etc_texels *texels, const m_rule *rule,
                            color_equations out[2]);

/* The alpha level that each texel wants, for the paint it has or for every paint. */
void KERNEL(wanted_levels)(const etc_target *target, const etc_texels *texels,
                           const corner_pulls *corners, vfloat wanted[BLOCK_TEXELS],
                           vfloat weight[BLOCK_TEXELS]);
void KERNEL(level_options)(const etc_target *target, const etc_color *color, eac_options *options);

/* For one shade, a texel's error is square * m^2 - 2 * cross * m + a constant. */
typedef struct m_parabola {
    vfloat square, cross;
} m_parabola;

INLINE m_parabola parabola_of(const etc_target *target, const m_pull *pull, int t,
                              const vfloat shade[3])
{
    m_parabola p = {pull->strength[t], pull->strength[t] * pull->centre[t]};
    UNROLL
    for (int c = 0; c < 3; c++) {
        vfloat weighted = target->block.weight[t][c] * shade[c];
        p.square += weighted * shade[c];
        p.cross += weighted * target->block.value[t][c];
    }
    return p;
}

INLINE vfloat parabola_at(m_parabola p, vfloat m)
{
    return m * (p.square * m - (p.cross + p.cross));
}

INLINE vfloat pull_error(const m_pull *pull, int t, vfloat m)
{
    return pull->strength[t] * (m - pull->centre[t]) * (m - pull->centre[t]);
}

INLINE vfloat shown_distance(const etc_target *target, int t, const vfloat shown[3])
{
    vfloat r = shown[0] - target->block.shown[t][0], g = shown[1] - target->block.shown[t][1];
    vfloat b = shown[2] - target->block.shown[t][2];
    return r * r + g * g + b * b;
}

static inline bool is_planar(const etc_color *color)
{
    return color->mode[0] == ETC_PLANAR;
}

INLINE vfloat total_error(const etc_texels *texels)
{
    vfloat sum = texels->error[0];
    UNROLL
    for (int t = 1; t < BLOCK_TEXELS; t++)
        sum += texels->error[t];
    return sum;
}

INLINE vfloat side_error(const etc_texels *texels, int side)
{
    vfloat sum = {0};
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++)
        sum = v_select(i_equal(texels->side[t], i_splat(side)), sum + texels->error[t], sum);
    return sum;
}

#endif
