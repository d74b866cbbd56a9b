/* One cell's blocks, what they decode to, and the aim of the one at hand. */
#ifndef LM_SEARCH_RATE_CELL_H
#define LM_SEARCH_RATE_CELL_H

#include "search/rate/judge.h"

enum { MOST_TRIALS = 8 };

typedef struct rate_cell {
    const rate_task *task;
    const judge_kernels *judge;
    const patch *source;
    const block_window *blocks;
    int count;
    workspace *space;
    lm_status status;
    float lambda; /* the error that a bit is worth */

    block_samples stored; /* of every block, as it is so far */
    block_samples trials; /* of the candidates at hand */
    float *first_errors;  /* by block, as the storage left them */
    block_aim aim;
} rate_cell;

/* Decodes the blocks, and chooses lambda. False if memory runs out. */
bool open_cell(const rate_task *task, const patch *source, const block_window *blocks,
               workspace *space, rate_cell *cell);
/* Loads a block's aim, and returns its own lambda. */
float aim_at_block(rate_cell *cell, int block);
void decode_blocks(rate_cell *cell, uint8_t *first, ptrdiff_t stride, int count, block_samples to);
/* False once the cell has failed, or the codec is cancelled. */
bool goes_on(rate_cell *cell);

static inline uint8_t *bytes_in_cell(const rate_cell *cell, int block)
{
    return block_at(cell->blocks, block % cell->blocks->columns, block / cell->blocks->columns);
}

static inline block_samples samples_at(const rate_cell *cell, block_samples first, int block)
{
    for (int c = 0; c < 4; c++)
        first.channel[c] += (ptrdiff_t)block * cell->aim.texels;
    return first;
}

static inline float error_of(const rate_cell *cell, block_samples samples)
{
    return cell->judge->error(&cell->aim, &samples);
}

#endif
