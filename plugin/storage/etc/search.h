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

/* For block_score.kind. */
enum { KIND_PAINTED, KIND_PLANAR };

typedef struct etc_pass {
    pass_rule rule;
    etc_start start;
    float split;    /* the start's m over the guide's */
    float flatness; /* its pull towards the block's mean m, which narrows the levels */
    fit_budget fit;
    eac_budget alpha;
    int refits;        /* of the colour to the levels and back */
    eac_budget polish; /* of the levels, with every paint open */
    int steps;         /* rounds of single steps of bases and tables */
    int blends;        /* rounds of choosing the texels for their corners, with refits between */
} etc_pass;

/* Offers the visit the pass's best blocks. */
void KERNEL(run_etc_pass)(const etc_target *target, block_visit *visit);

#endif
