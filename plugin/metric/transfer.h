/* The family of encodings that storages can optimise for directly:
 *
 *     light = scale * curve(rgb) * m^gamma        m = threshold + (1 - threshold) * a, or 1
 *
 * where rgb and a are the stored values, from 0 to 1. Encoders search in terms of
 *
 *     value = (light / scale)^(1 / gamma) = shade(rgb) * m
 *
 * and shade(rgb) is rgb itself for CURVE_POWER. Float storages hold light: scale and gamma are 1.
 */
#ifndef LM_METRIC_TRANSFER_H
#define LM_METRIC_TRANSFER_H

#include "metric/display_curve.h"
#include "simd/vector_math.h"

typedef enum transfer_curve {
    CURVE_POWER, /* rgb^gamma */
    CURVE_SRGB,  /* the sampler's own curve, applied after the block's interpolation */
    CURVE_PQ
} transfer_curve;

typedef enum alpha_use {
    ALPHA_UNUSED,     /* stored as 1 */
    ALPHA_MULTIPLIER, /* m */
    ALPHA_DATA        /* the source's channel[3], judged by its squared difference */
} alpha_use;

typedef struct transfer {
    transfer_curve curve;
    alpha_use alpha;
    float scale, gamma, threshold;
} transfer;

#define DATA_TRANSFER(alpha) ((transfer){CURVE_POWER, alpha, 1, 1, 0})

/* Calls an inline function with a copy of the transfer as its first argument. The usual transfer
 * gets code of its own, with no curves or powers to branch over. */
#define WITH_TRANSFER(t, function, ...)                                                     \
    ((t).curve == CURVE_POWER && (t).gamma == 2                                             \
         ? function(&(const transfer){CURVE_POWER, (t).alpha, (t).scale, 2, (t).threshold}, \
                    __VA_ARGS__)                                                            \
         : function((const transfer[]){t}, __VA_ARGS__))

INLINE vfloat value_of_light(const transfer *t, vfloat light)
{
    return v_pow(light * (1 / t->scale), 1 / t->gamma);
}

/* Stored rgb to scale-free linear light, and back. */
INLINE vfloat apply_curve(const transfer *t, vfloat stored)
{
    if (t->curve == CURVE_POWER)
        return v_pow(stored, t->gamma);
    return t->curve == CURVE_SRGB ? v_from_srgb(stored) : v_from_pq(stored);
}

INLINE vfloat invert_curve(const transfer *t, vfloat linear)
{
    if (t->curve == CURVE_POWER)
        return v_pow(linear, 1 / t->gamma);
    return t->curve == CURVE_SRGB ? v_to_srgb(linear) : v_to_pq(linear);
}

INLINE vfloat shade_of_stored(const transfer *t, vfloat stored)
{
    return t->curve == CURVE_POWER ? stored : v_pow(apply_curve(t, stored), 1 / t->gamma);
}

INLINE vfloat stored_of_shade(const transfer *t, vfloat shade)
{
    return t->curve == CURVE_POWER ? shade : invert_curve(t, v_pow(shade, t->gamma));
}

INLINE vfloat multiplier_of_alpha(const transfer *t, vfloat alpha)
{
    return t->threshold + (1 - t->threshold) * alpha;
}

INLINE vfloat alpha_of_multiplier(const transfer *t, vfloat m)
{
    return (m - t->threshold) * (1 / (1 - t->threshold));
}

INLINE vfloat light_of_stored(const transfer *t, vfloat stored, vfloat alpha)
{
    vfloat light = apply_curve(t, stored) * t->scale;
    if (t->alpha != ALPHA_MULTIPLIER)
        return light;
    return light * v_pow(multiplier_of_alpha(t, alpha), t->gamma);
}

INLINE vfloat root_of_value(const transfer *t, vfloat value)
{
    return v_pow(value, 0.5f * t->gamma) * __builtin_sqrtf(t->scale);
}

/* What the player sees of a value: compare it with display_of_light of the source. */
INLINE vfloat display_of_value(const transfer *t, const display_curve *curve, vfloat value)
{
    return display_of_root(curve, root_of_value(t, value));
}

/* The derivative of display_of_value, for a value above 0. */
INLINE vfloat display_slope_by_value(const transfer *t, const display_curve *curve, vfloat value)
{
    if (t->gamma == 2.0f)
        return display_slope(curve, root_of_value(t, value)) * __builtin_sqrtf(t->scale);
    vfloat root = root_of_value(t, value);
    return display_slope(curve, root) * root * (0.5f * t->gamma) / value;
}

/* The same within a few per cent, which serves for a weight. */
INLINE vfloat rough_slope_by_value(const transfer *t, const display_curve *curve, vfloat value)
{
    if (t->gamma == 2.0f)
        return display_slope_by_value(t, curve, value);
    vfloat ratio = v_rough_pow(value, 0.5f * t->gamma - 1) * __builtin_sqrtf(t->scale);
    return display_slope(curve, value * ratio) * ratio * (0.5f * t->gamma);
}

#endif
