/* How much the player sees of an error in a set's data, which scales the light of its texel. */
#ifndef LM_LAYOUT_AHD_VISIBILITY_H
#define LM_LAYOUT_AHD_VISIBILITY_H

#include "layout/layout.h"

static inline float dimmest_light(const texture_set *set)
{
    return 1e-6f / set->light.planes[0].curve.exposure;
}

/* The squared change on the display for a relative change of this luminance. About 1 in the
 * mid-tones. */
INLINE vfloat visibility_of(const texture_set *set, vfloat luminance)
{
    const display_curve *curve = &set->light.planes[0].curve;
    vfloat root = v_sqrt(v_clamp(luminance, dimmest_light(set), LARGEST_HALF));
    vfloat change = 2.5f * root * display_slope(curve, root);
    return v_min(change * change, v_splat(1e3f));
}

#endif
