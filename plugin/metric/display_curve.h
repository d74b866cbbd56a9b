/* One curve that stands for the display measure's three tone maps: the squared difference of two
 * of its values is the error of a channel. It is a rational function of root = sqrt(light). Its
 * slope is within 17% of the three slopes' root mean square up to light 8, and steeper above, so
 * that highlights, which bloom shows, stay close. */
#ifndef LM_METRIC_DISPLAY_CURVE_H
#define LM_METRIC_DISPLAY_CURVE_H

#include "simd/vector.h"

/* root^2 (n2 + n3 root) / (1 + d1 root + d2 root^2 + d3 root^3) */
typedef struct display_curve {
    float n2, n3, d1, d2, d3;
} display_curve;

#define DISPLAY_CURVE ((display_curve){3.644f, 10596.0f, 206.0f, 4728.0f, 9407.0f})
/* Light itself: for `metric=rmse`, and for data. */
#define LINEAR_CURVE ((display_curve){1, 0, 0, 0, 0})

INLINE vfloat display_of_root(const display_curve *c, vfloat root)
{
    return root * root * (c->n2 + c->n3 * root) /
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
    vfloat value = root * root * (c->n2 + c->n3 * root) * inverse;
    vfloat top = root * (2 * c->n2 + 3 * c->n3 * root);
    vfloat bottom = c->d1 + root * (2 * c->d2 + 3 * c->d3 * root);
    return (top - value * bottom) * inverse;
}

#endif
