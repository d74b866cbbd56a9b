/* Candidates for one part of a block, of which the model picks a few for the judge. */
#ifndef LM_SEARCH_RATE_PROPOSE_H
#define LM_SEARCH_RATE_PROPOSE_H

#include "search/rate/history.h"

enum { MOST_FINALISTS = 4 };

/* How many of each are tried. */
typedef struct rate_effort {
    int book_texels;  /* the size of a book of lines */
    int color_texels; /* and of colours */
    int borrowings[BORROWINGS];
    int pairings; /* borrowed indices that are tried with borrowed ends */
    int starts;   /* drafts of each sort that are tried with a borrowed start */
    int forms, colors, finalists;
    bool pools; /* see pool.h */
} rate_effort;

typedef struct part_search {
    const rate_task *task;
    const rate_effort *effort;
    const book_kernels *kernels;
    const packer *packer;
    const part_history *history;
    float lambda;
    line_aim aim;
    proposal start; /* gives the other part */

    int count;
    proposal finalists[MOST_FINALISTS]; /* the best first */
} part_search;

book_query query_of(const part_search *s);
/* The aim needs its levels and weights. Keeps only what the model has below `limit`. */
void propose_parts(float limit, part_search *s);
/* Tells the packer which bytes the simpler forms will make common. */
void expect_simple_bytes(const rate_task *task, const block_part *part, int texels, packer *p);

#endif
