/* The steps of the search for both halves of an RGBM block at once: value = shade(colour) * m. */
#ifndef LM_STORAGE_S3TC_JOINT_H
#define LM_STORAGE_S3TC_JOINT_H

#include "search/split.h"
#include "storage/s3tc/target.h"

/* The guide leaves colour this far up its range: high for precision, with room to move. */
#define GUIDED_COLOR 0.9f

typedef struct joint_target {
    const block_target *light;
    transfer transfer;
    /* The light's weights over their largest, so that fits neither underflow nor overflow. */
    vfloat weight[3][BLOCK_TEXELS], weight_unit;
    vfloat weighted_value[3][BLOCK_TEXELS];
    vfloat energy[BLOCK_TEXELS];     /* the error of the texel, were it black */
    vfloat brightness[BLOCK_TEXELS]; /* the guide before it is limited to the range of m */
    vmask seen[BLOCK_TEXELS];
} joint_target;

typedef struct joint_ends {
    ramp color[3], m;
    vfloat m_steps; /* 7; or 5, with the least m for black texels */
} joint_ends;

typedef struct joint_block {
    joint_ends ends;
    vfloat color_step[BLOCK_TEXELS], m_step[BLOCK_TEXELS];
    split_texels texels;
} joint_block;

/* Scaling colour up and m down changes nothing but how the ends round. A sweep tries `count`
 * such scales, `spacing` apart, around the one that brings m to the guide. */
typedef struct gauge_sweep {
    int count;
    float spacing, offset;
    bool counts_corners; /* then the fit counts them too, and the scales stay around the present one
                          */
} gauge_sweep;

INLINE lattice multiplier_lattice(const transfer *t)
{
    return (lattice){255, t->threshold, (1 - t->threshold) / 255};
}

void KERNEL(load_joint_target)(const block_target *light, joint_target *target);

/* Unrounded ends with which m carries `share` of the changes in brightness, and colour the rest. */
joint_ends KERNEL(split_brightness)(const joint_target *target, float share, bool spares_black);

/* Gives each texel its best pair of steps. Returns the weighted squared error. */
vfloat KERNEL(choose_joint_steps)(const joint_target *target, joint_block *block);

/* Better ends for the block's steps: rounded, unless the sweep's count is 0. */
joint_ends KERNEL(refit_joint_ends)(const joint_target *target, const joint_block *block,
                                    gauge_sweep sweep);

/* Brings the texels up to date with new ends. */
void KERNEL(follow_joint_ends)(const joint_target *target, joint_block *block);

/* Chooses each texel's steps again, counting the error between it and its neighbours. */
void KERNEL(blend_joint_steps)(const joint_target *target, joint_block *block);

/* What GPUs' inexact thirds add to the error. */
vfloat KERNEL(vendor_error)(const joint_target *target, const joint_block *block);

#endif
