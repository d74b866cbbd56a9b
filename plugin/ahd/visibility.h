/* How much the player sees of an error in a set's data, which scales the light of its texel. */
#ifndef LM_AHD_VISIBILITY_H
#define LM_AHD_VISIBILITY_H

#include "codec.h"

#define DIMMEST_LIGHT 1e-6f

/* The squared change on the display for a relative change of this luminance. About 1 in the
 * mid-tones. */
INLINE vfloat visibility_of(const lm_codec *codec, vfloat luminance)
{
    vfloat root = v_sqrt(v_clamp(luminance, DIMMEST_LIGHT, LARGEST_HALF));
    vfloat change = 2.5f * root * display_slope(&codec->light.planes[0].curve, root);
    return v_min(change * change, v_splat(1e3f));
}

#endif
