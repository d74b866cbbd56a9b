/* The true error of a candidate block, and the second-order models that propose candidates. */
#ifndef LM_SEARCH_RATE_JUDGE_H
#define LM_SEARCH_RATE_JUDGE_H

#include "search/rate/rate.h"

/* Room for vectors that are loaded a row below the last texel. */
enum { TEXEL_ROOM = MOST_TEXELS + 32 };

/* A block's texels in rows, by channel. Whatever follows them is finite. */
typedef struct block_samples {
    float *channel[4];
} block_samples;

typedef struct block_surroundings {
    /* Left, right, above and below. At the cell's edge the block itself stands in. */
    block_samples beside[4];
    bool is_inside[4];
} block_surroundings;

typedef struct block_aim {
    const rate_task *task;
    int width, height, texels;
    int padded; /* to a multiple of 16, with weights of 0 */

    float light[4][TEXEL_ROOM], coverage[TEXEL_ROOM], coupling[4][TEXEL_ROOM];
    float shown[4][TEXEL_ROOM], weight[4][TEXEL_ROOM];
    /* As shown. Roughness is the squared noise of each four texels, and 0 on a gradient. */
    float brightness, variance, roughness;

    /* The model: in the storage's levels, or under a multiplier in values. */
    float level[4][TEXEL_ROOM], stiffness[4][TEXEL_ROOM];

    /* Under a multiplier, across and down: the shades and m beside the texels of the block's edge,
     * and what each texel's step to those, and to the next texel inside, weighs. */
    float outside[2][4][TEXEL_ROOM], outer_share[2][TEXEL_ROOM], inner_share[2][TEXEL_ROOM];
} block_aim;

typedef struct judge_kernels {
    void (*load)(const patch *source, int column, int row, block_aim *aim);
    /* Only under a multiplier. */
    void (*meet_neighbours)(const block_surroundings *around, block_aim *aim);
    /* `tolerance` is about the error that one sample will have, as shown. */
    void (*model)(float tolerance, block_aim *aim);
    float (*error)(const block_aim *aim, const block_samples *stored);
    /* Sets the levels and weights of a part. Under a multiplier they depend on the other part. */
    void (*aim_part)(const block_aim *aim, const block_part *part, const block_samples *stored,
                     line_aim *line);
} judge_kernels;

extern DECLARE_KERNEL(const judge_kernels, rate_judge);

static inline bool has_multiplier(const rate_task *task)
{
    return task->transfer.alpha == ALPHA_MULTIPLIER;
}

#endif
