/* The scheduler of every block search. A preset is a table of passes. The first takes every block
 * of a patch, unless the storage has scored it already; each later one takes those whose error is
 * still high, as one list, so that a search spends its time where it shows and still fills its
 * lanes. Thresholds are fixed errors, so no block depends on which others share its patch. */
#ifndef LM_SEARCH_PASSES_H
#define LM_SEARCH_PASSES_H

#include <stdatomic.h>

#include "base/patch.h"

/* A sweep's block sees the choices of its neighbours within a cell: a rectangle of this many texels
 * on the level's grid. Tiles and patches hold whole cells. */
enum { CELL_WIDTH = 32, CELL_HEIGHT = 16 };

/* What a pass takes the texels around a block to be. */
typedef enum neighbour_use {
    NO_NEIGHBOURS,     /* under RGBM only for the first pass */
    GUIDED_NEIGHBOURS, /* exact, and split as their source suggests */
    /* As they are stored so far. The pass is a sweep: it comes in two halves, like the squares of
     * a chessboard, and each half sees what the one before it chose. */
    CHOSEN_NEIGHBOURS
} neighbour_use;

/* Each row of a storage's table starts with this. */
typedef struct pass_rule {
    float above; /* the root mean square error of a block's texels, on the display curve */
    neighbour_use neighbours;
    uint32_t skips; /* a bit for each kind of block that it leaves alone */
} pass_rule;

typedef struct pass_table {
    const void *rows;
    size_t row_bytes;
    int count;
} pass_table;

#define PASS_TABLE(rows)                                           \
    {                                                              \
        rows, sizeof *(rows), (int)(sizeof(rows) / sizeof *(rows)) \
    }

/* Of the best that a block has been given so far. */
typedef struct block_score {
    float error;     /* squared, and summed over its texels; infinite at first */
    float tolerance; /* multiplies the squared thresholds; 1 at first */
    int kind;        /* the storage's own, for pass_rule.skips */
} block_score;

typedef struct pass_run {
    const block_window *blocks;
    const atomic_bool *cancelled; /* may be NULL */
    pass_table table;
    block_score *scores; /* by block, in rows */

    /* What next_pass has picked. */
    const pass_rule *pass;
    int number, half;
    int *list, count;
    lm_status status;
} pass_run;

/* Use as: for (run = start_passes(...); next_pass(&run);) { ... } return run.status; */
pass_run start_passes(const block_window *blocks, pass_table table, const atomic_bool *cancelled,
                      workspace *space);
/* False after the last, and if memory ran out or the codec was cancelled. */
bool next_pass(pass_run *run);

#endif
