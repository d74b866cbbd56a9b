/* The error of a magnified map. A sampler blends stored values, and the result may lie anywhere
 * between the source blended in gamma 2.2 and blended in linear light. */
#ifndef LM_METRIC_SAMPLED_H
#define LM_METRIC_SAMPLED_H

#include "metric/transfer.h"

/* The measure takes four points between each four texels, at this share of the nearest along
 * each axis. */
#define GAUSS_SHARE 0.788675135f

typedef struct value_band {
    vfloat low, high;
} value_band;

/* From the blend of values = light^(1 / gamma), and that of their squares. A power mean grows
 * about in step with its power. */
INLINE value_band band_of(float gamma, vfloat mean, vfloat mean_square)
{
    vfloat rise = v_max(v_sqrt(mean_square) - mean, v_splat(0));
    return (value_band){mean + rise * (gamma / 2.2f - 1), mean + rise * (gamma - 1)};
}

INLINE vfloat nearest_in_band(value_band band, vfloat value)
{
    return v_min(v_max(value, band.low), band.high);
}

/* The searches stand for the measure by the errors at texel centres and at the corners where four
 * texels meet. A sampler blends shade and m apart, and the product of their blends is off by their
 * covariance, so corners show a split of brightness that jumps about, and a halo where both change
 * together. They also show less of noise than of a bias, as the measure's own points do. */
typedef struct corner_target {
    value_band band[3]; /* for corner_shade times the sum of the four m */
    vfloat weight[3];
} corner_target;

/* What a corner weighs against a texel. Even where only centres are judged, filtering must hold. */
static inline float corner_share(bool is_magnified)
{
    return is_magnified ? 1.8f : 0.08f;
}

/* An sRGB sampler blends linear colour, which is about the square of a shade. */
INLINE vfloat blended_form(bool is_srgb, vfloat shade)
{
    return is_srgb ? shade * shade : shade;
}

/* Four times the blended shade, from the sum of four blended forms. */
INLINE vfloat corner_shade(bool is_srgb, vfloat sum)
{
    return is_srgb ? v_sqrt(v_max(sum, v_splat(0)) * 4.0f) : sum;
}

/* About the value of a faint light. The curve is flat at black, where an error of any real size
 * still shows, so slopes are taken no lower. */
INLINE vfloat darkest_weighed_value(const transfer *t, const display_curve *curve)
{
    vfloat share = v_splat(2.5e-4f / (curve->exposure * t->scale));
    return t->gamma == 2 ? v_sqrt(share) : v_rough_pow(share, 1 / t->gamma);
}

/* From the sums of four values and of their squares, and the corner's weight. Shades reach `unit`.
 */
INLINE void aim_corner(const transfer *t, const display_curve *curve, float unit, vfloat sum,
                       vfloat squares, vfloat weight, int c, corner_target *corner)
{
    /* Between black texels that split differently a sampler finds light, which must weigh. */
    vfloat slope =
        rough_slope_by_value(t, curve, v_max(sum * 0.25f, darkest_weighed_value(t, curve))) *
        (1 / (16 * unit));
    corner->band[c] = band_of(t->gamma, sum * (4 * unit), squares * (64 * unit * unit));
    corner->weight[c] = weight * slope * slope;
}

INLINE vfloat corner_miss(const corner_target *corner, int c, vfloat value)
{
    return value - nearest_in_band(corner->band[c], value);
}

#endif
