/* One pass of the search over a batch of blocks. */
#ifndef LM_STORAGE_ETC_SEARCH_H
#define LM_STORAGE_ETC_SEARCH_H

#include "storage/etc/fit.h"

typedef enum etc_start {
    START_PLANE,
    START_HALVES,
    START_CLUSTERS,
    START_SCAN,       /* halves, without a multiplier */
    START_QUICK,      /* a plane, with one; only as the first pass */
    START_KEPT_PLANE, /* the block so far, if it is planar */
    START_KEPT_PAINTS /* the block so far, if it is not */
} etc_start;

typedef struct etc_pass {
    etc_start start;
    float above;    /* takes the blocks whose error, as a root mean square, is above this */
    float split;    /* the start's m over the guide's */
    float flatness; /* its pull towards the block's mean m, which narrows the levels */
    fit_budget fit;
    eac_budget alpha;
    int refits;        /* of the colour to the levels and back */
    eac_budget polish; /* of the levels, with every paint open */
    int steps;         /* rounds of single steps of bases and tables */
} etc_pass;

typedef struct etc_trial {
    etc_colour colour;
    eac_code alpha;
    vfloat error;
} etc_trial;

/* `trial` comes in as the block so far for START_KEPT_, and goes out as the pass's best. */
void KERNEL(run_etc_pass)(const etc_target *target, const etc_pass *pass, etc_trial *trial);
/* The alpha block has a meaning only if there is a multiplier. */
void KERNEL(pack_etc_trial)(const etc_target *target, const etc_trial *trial, etc_blocks *out);

#endif
