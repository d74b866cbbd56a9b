/* What the corners where four texels meet ask of an ETC block's texels. */
#include "storage/etc/texels.h"

INLINE void sum_over_corners(const vfloat corners[BLOCK_CORNERS], vfloat texels[BLOCK_TEXELS])
{
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        const vfloat *first = &corners[t + t / 4];
        texels[t] = (first[0] + first[1]) + (first[5] + first[6]);
    }
}

void KERNEL(find_corner_pulls)(const etc_target *target, const etc_texels *texels,
                               corner_pulls *pulls)
{
    corner_state states[BLOCK_CORNERS];
    vfloat curvature[BLOCK_CORNERS], descent[BLOCK_CORNERS];
    KERNEL(find_corner_states)(&target->block, &texels->split, states);
    for (int part = 0; part < 4; part++) {
        for (int n = 0; n < BLOCK_CORNERS; n++) {
            curvature[n] = descent[n] = v_splat(0);
            for (int c = part % 3; c < (part < 3 ? part + 1 : 3); c++) {
                vfloat gain = part < 3 ? states[n].m : states[n].shade[c],
                       weighted = target->block.corners[n].weight[c] * gain;
                curvature[n] += weighted * gain * texels_at_corner(n);
                descent[n] += weighted * states[n].lack[c];
            }
        }
        sum_over_corners(curvature, pulls->curvature[part]);
        sum_over_corners(descent, pulls->descent[part]);
    }
}
