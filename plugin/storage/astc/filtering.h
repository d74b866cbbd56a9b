/* A sampler blends RGB and M apart, so RGBM goes wrong between texels that split their brightness
 * differently. */
#ifndef LM_STORAGE_ASTC_FILTERING_H
#define LM_STORAGE_ASTC_FILTERING_H

#include "metric/transfer.h"

/* The squared error that is seen for each squared relative error of a texel's value. */
INLINE vfloat stiffness_of_light(const transfer *t, const display_curve *curve, const vfloat rgb[3])
{
    vfloat sum = {0};
    for (int c = 0; c < 3; c++) {
        vfloat root = v_sqrt(rgb[c]), slope = display_slope(curve, root) * root * (0.5f * t->gamma);
        sum += slope * slope;
    }
    return sum;
}

/* The squared relative error of value halfway between two texels of the same light. */
INLINE vfloat split_mismatch(vfloat m, vfloat other_m)
{
    vfloat gap = m - other_m;
    vfloat excess = gap * gap / v_max(4.0f * m * other_m, v_splat(1e-12f));
    return excess * excess;
}

#endif
