/* One curve that stands for the display measure's three tone maps: the squared difference of two
 * of its values is the error of a channel. It is a rational function of root = sqrt(light). */
#ifndef LM_METRIC_DISPLAY_CURVE_H
#define LM_METRIC_DISPLAY_CURVE_H

#include "simd/vector.h"

/* At an exposure of 1, tone curves are straight up to about the first light, and the second glares.
 */
#define TOE_LIGHT 0.002f
#define GLARING_LIGHT 16.0f

/* root^2 (n2 + n3 root + n4 root^2) / (1 + d1 root + d2 root^2 + d3 root^3) */
typedef struct display_curve {
    float n2, n3, n4, d1, d2, d3;
    float exposure; /* is in the numbers above; divide a constant that is stated in light by it */
    /* The slope is root * (a polynomial of these) / the square of the denominator. Past
     * `highest_root` those would overflow. */
    float slope[6], highest_root;
} display_curve;

/* Its slope is within 31% of the three slopes' root mean square up to light 8, and steeper above.
 * tests/bench/fit_display_curve.py checks and refits the numbers. Far above white, where tone
 * maps are flat, it goes on by `rise` times the root. */
static inline display_curve tone_curve(float exposure, float rise)
{
    const float e = exposure, root = __builtin_sqrtf(e);
    const float n2 = 3.644f * e, n3 = 10596.0f * e * root, d1 = 206.0f * root, d2 = 4728.0f * e,
                d3 = 9407.0f * e * root;
    const float n4 = rise * d3 * root;
    return (display_curve){n2,
                           n3,
                           n4,
                           d1,
                           d2,
                           d3,
                           e,
                           {2 * n2, 3 * n3 + n2 * d1, 4 * n4 + 2 * n3 * d1,
                            3 * n4 * d1 + n3 * d2 - n2 * d3, 2 * n4 * d2, n4 * d3},
                           2048 / root};
}

/* Light itself: for `metric=rmse`, and for data. The limit keeps products of weights finite. */
static inline display_curve linear_curve(float exposure)
{
    float e = exposure < 256 ? exposure : 256;
    return (display_curve){.n2 = e, .exposure = e, .slope = {2 * e}, .highest_root = 1};
}

static inline bool is_linear_curve(const display_curve *c)
{
    return c->d1 == 0;
}

/* The polynomials go by pairs of terms, which need not wait for each other. */
INLINE vfloat display_denominator(const display_curve *c, vfloat root, vfloat square)
{
    return (1.0f + root * c->d1) + square * (c->d2 + root * c->d3);
}

INLINE vfloat display_of_root(const display_curve *c, vfloat root)
{
    vfloat square = root * root;
    return square * ((c->n2 + root * c->n3) + square * c->n4) /
           display_denominator(c, root, square);
}

INLINE vfloat display_of_light(const display_curve *c, vfloat light)
{
    return display_of_root(c, v_sqrt(light));
}

/* The derivative by root, over the root: twice the derivative by light. */
INLINE vfloat display_slope_over_root(const display_curve *c, vfloat root)
{
    const float *s = c->slope;
    root = v_min(root, v_splat(c->highest_root));
    vfloat square = root * root, bottom = display_denominator(c, root, square);
    vfloat top =
        (s[0] + root * s[1]) + square * ((s[2] + root * s[3]) + square * (s[4] + root * s[5]));
    return top / (bottom * bottom);
}

/* The derivative by root. Its square weighs a least-squares fit, but it vanishes at black: keep
 * root above the size of the errors at hand, and choose between candidates by the curve itself. */
INLINE vfloat display_slope(const display_curve *c, vfloat root)
{
    return display_slope_over_root(c, root) * root;
}

#endif
