/* The steps of the search for both halves of an RGBM block at once: value = shade(colour) * m. */
#ifndef LM_STORAGE_S3TC_JOINT_H
#define LM_STORAGE_S3TC_JOINT_H

#include "storage/s3tc/target.h"

typedef struct joint_target {
    block_target light;
    transfer transfer;
    display_curve curve;
    vfloat weighted_value[3][BLOCK_TEXELS];
    /* The m that a block's neighbours are likely to have. Each texel's comes from itself alone. */
    vfloat guide[BLOCK_TEXELS];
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
    vfloat m[BLOCK_TEXELS];
} joint_block;

/* Scaling colour up and m down changes nothing but how the ends round. A sweep tries `count`
 * such scales, `spacing` apart, around the one that brings m to the guide. */
typedef struct gauge_sweep {
    int count;
    float spacing, offset;
} gauge_sweep;

INLINE lattice multiplier_lattice(const transfer *t)
{
    return (lattice){255, t->threshold, (1 - t->threshold) / 255};
}

void KERNEL(load_joint_target)(const storage_job *job, const patch *source, const batch *b,
                               joint_target *target);

/* Unrounded ends with which m carries `share` of the changes in brightness, and colour the rest. */
joint_ends KERNEL(split_brightness)(const joint_target *target, float share, bool spares_black);

/* Gives each texel its best pair of steps. Returns the weighted squared error, less a constant. */
vfloat KERNEL(choose_joint_steps)(const joint_target *target, joint_block *block);

/* Better ends for the block's steps: rounded, unless the sweep's count is 0. */
joint_ends KERNEL(refit_joint_ends)(const joint_target *target, const joint_block *block,
                                    gauge_sweep sweep);

/* The error on the display curve, with what filtering and GPUs' inexact thirds add to it. */
vfloat KERNEL(judge_joint_block)(const joint_target *target, const joint_block *block);

#endif
