/* The display's error of linear light, averaged over all normals, to second order.
 *
 * With t = n . direction, which is uniform from -1 to 1, the error is the mean of
 * slope(E)^2 (miss of mean + miss of lean . n)^2 over the lit normals. So it takes just three
 * integrals over t. The slope is steepest where E comes down to 0, which makes that ring count. */
#ifndef LM_LAYOUT_SH_STIFFNESS_H
#define LM_LAYOUT_SH_STIFFNESS_H

#include "layout/sh/convention.h"

enum { STIFFNESS_SAMPLES = 6 };
/* An error reaches about this share of a texel's brightest light, so no steeper slope counts. */
#define ERROR_REACH 0.01f

typedef struct stiffness {
    vfloat direction[3];
    vfloat of_mean, mixed, along, across; /* the means of slope^2 times 1, t, t^2, (1 - t^2) / 2 */
} stiffness;

INLINE stiffness stiffness_of(const display_curve *curve, const linear_light *light)
{
    const float toe = 1e-4f / curve->exposure;
    vector3 lean = lean_of(light);
    vfloat length = v_max(v_sqrt(dot3(lean, lean)), 0.02f * (light->mean + toe));
    vfloat lift = toe + ERROR_REACH * (light->mean + length);
    vfloat dimmest = v_max(light->mean - length, v_splat(0)), brightest = light->mean + length;
    /* Samples are even in the fourth root of light, which crowds them where the slope changes. */
    vfloat first = v_sqrt(v_sqrt(dimmest + lift)), span = v_sqrt(v_sqrt(brightest + lift)) - first;
    vfloat per_length = 1.0f / length, total = {0};
    stiffness s = {0};
    for (int n = 0; n < STIFFNESS_SAMPLES; n++) {
        vfloat u = first + span * (((float)n + 0.5f) / (float)STIFFNESS_SAMPLES), root = u * u;
        vfloat t = v_clamp((root * root - lift - light->mean) * per_length, -1, 1);
        vfloat slope = display_slope(curve, root), term = slope * slope * 0.25f / u;
        total += root * u;
        s.of_mean += term;
        s.mixed += term * t;
        s.along += term * t * t;
    }
    vfloat lit_share = (brightest - dimmest) * 0.5f * per_length / total;
    s.of_mean *= lit_share;
    s.mixed *= lit_share;
    s.along *= lit_share;
    s.across = 0.5f * (s.of_mean - s.along);
    for (int axis = 0; axis < 3; axis++)
        s.direction[axis] = light->lean[axis] * per_length;
    return s;
}

/* Half the second derivative of the error by one axis of the lean. */
INLINE vfloat stiffness_along(const stiffness *s, int axis)
{
    return s->across + (s->along - s->across) * s->direction[axis] * s->direction[axis];
}

/* Half the first derivative, where the light is off by `miss`. */
INLINE vfloat gradient_along(const stiffness *s, const linear_light *miss, int axis)
{
    vfloat along =
        dot3(lean_of(miss), (vector3){s->direction[0], s->direction[1], s->direction[2]});
    return s->across * miss->lean[axis] +
           ((s->along - s->across) * along + s->mixed * miss->mean) * s->direction[axis];
}

#endif
