/* libastcenc knows neither coverage nor what a block is decoded to. So it is given several aims for
 * each block, and its answers are judged, and then polished, by their true error. */
#ifndef LM_STORAGE_ASTC_SEARCH_H
#define LM_STORAGE_ASTC_SEARCH_H

#include "storage/astc/pool.h"

/* One block's source. Each array is defined up to a whole number of vectors. */
typedef struct astc_search {
    const storage_job *job;
    astc_context *tools[ASTC_TOOL_COUNT];
    int width, height, texel_count;
    float source[4][ASTC_MAX_TEXELS];
    float seen[3][ASTC_MAX_TEXELS];
    float weight[ASTC_MAX_TEXELS]; /* 0 for a texel that no filter reads */
    /* RGBM: the M that neighbouring blocks keep close to, and what straying from it weighs. */
    float usual_m[ASTC_MAX_TEXELS], seam_weight[ASTC_MAX_TEXELS];
} astc_search;

typedef struct astc_candidate {
    astc_block block;
    float error;
    float texel_errors[ASTC_MAX_TEXELS];
} astc_candidate;

/* Sets the errors of the candidate's block. */
typedef void astc_judge_fn(const astc_search *search, astc_candidate *candidate);
DECLARE_KERNEL(astc_judge_fn, judge_astc);

static inline void judge_astc(const astc_search *search, astc_candidate *candidate)
{
    KERNEL_FOR(search->job->cpu, judge_astc)(search, candidate);
}

/* Steps weights and endpoints for as long as the error falls. The block's mode stays. */
void polish_astc(const astc_search *search, int rounds, astc_candidate *best);

/* A way to put a block to the library. */
typedef struct astc_aim {
    bool as_ldr;       /* HDR: with LDR endpoints, which blend linearly */
    bool skips_gutter; /* fills the gutter like unseen texels */
    float contrast;    /* RGBM: that of M within the block, from 0 for none to 1 for the usual */
    float floor;       /* HDR: light below this share of the block's brightest is raised to it */
} astc_aim;

void set_usual_split(astc_search *search);
/* False if the aim does not suit the block. */
bool aim_astc(const astc_search *search, const astc_aim *aim, astc_texels *stored);

#endif
