/* One curve that stands for the display measure's three tone maps: the squared difference of two
 * of its values is the error of a channel. It is a rational function of root = sqrt(light). */
#ifndef LM_METRIC_DISPLAY_CURVE_H
#define LM_METRIC_DISPLAY_CURVE_H

#include "simd/vector.h"

/* root^2 (n2 + n3 root + n4 root^2) / (1 + d1 root + d2 root^2 + d3 root^3) */
typedef struct display_curve {
    float n2, n3, n4, d1, d2, d3;
    float exposure; /* is in the numbers above; divide a constant that is stated in light by it */
} display_curve;

/* Its slope is within 17% of the three slopes' root mean square up to light 8, and steeper above.
 * tests/figures/fit_display_curve.py checks and refits the numbers. Far above white, where tone
 * maps are flat, it goes on by `rise` times the root. */
static inline display_curve tone_curve(float exposure, float rise)
{
    const float e = exposure, root = __builtin_sqrtf(e);
    return (display_curve){.n2 = 3.644f * e,
                           .n3 = 10596.0f * e * root,
                           .n4 = 9407.0f * rise * e * e,
                           .d1 = 206.0f * root,
                           .d2 = 4728.0f * e,
                           .d3 = 9407.0f * e * root,
                           .exposure = e};
}

/* Light itself: for `metric=rmse`, and for data. The limit keeps products of weights finite. */
static inline display_curve linear_curve(float exposure)
{
    float e = exposure < 256 ? exposure : 256;
    return (display_curve){.n2 = e, .exposure = e};
}

static inline bool is_linear_curve(const display_curve *c)
{
    return c->d1 == 0;
}

INLINE vfloat display_of_root(const display_curve *c, vfloat root)
{
    return root * root * (c->n2 + root * (c->n3 + c->n4 * root)) /
           (1.0f + root * (c->d1 + root * (c->d2 + root * c->d3)));
}

INLINE vfloat display_of_light(const display_curve *c, vfloat light)
{
    return display_of_root(c, v_sqrt(light));
}

/* The derivative by root. Its square weighs a least-squares fit, but it vanishes at black: keep
 * root above the size of the errors at hand, and choose between candidates by the curve itself. */
INLINE vfloat display_slope(const display_curve *c, vfloat root)
{
    vfloat inverse = 1.0f / (1.0f + root * (c->d1 + root * (c->d2 + root * c->d3)));
    vfloat value = root * root * (c->n2 + root * (c->n3 + c->n4 * root)) * inverse;
    vfloat top = root * (2 * c->n2 + root * (3 * c->n3 + 4 * c->n4 * root));
    vfloat bottom = c->d1 + root * (2 * c->d2 + 3 * c->d3 * root);
    return (top - value * bottom) * inverse;
}

#endif
