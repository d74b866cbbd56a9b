/* A pass's visit to one batch of its 4x4 blocks. Every candidate reaches the blocks through
 * offer_blocks, so that is the one place that weighs what a block is worth. */
#ifndef LM_SEARCH_VISIT_H
#define LM_SEARCH_VISIT_H

#include "search/batch.h"
#include "search/passes.h"

typedef struct block_visit {
    const pass_run *run;
    const int *numbers; /* of its blocks */
    batch batch;
    vfloat error; /* of each so far */
} block_visit;

/* Takes the blocks of the run's list from `first` on. */
INLINE block_visit visit_blocks(const pass_run *run, const patch *source, int first)
{
    const int *list = run->count == block_count(run->blocks) ? NULL : run->list;
    block_visit visit = {run, run->list + first,
                         batch_at(source, run->blocks, list, first, run->count),
                         v_splat(__builtin_inff())};
    for (int lane = 0; lane < LANES && run->number > 0; lane++)
        visit.error[lane] =
            run->scores[visit.numbers[lane < visit.batch.count ? lane : visit.batch.count - 1]]
                .error;
    return visit;
}

INLINE block_score *score_of(const block_visit *visit, int lane)
{
    return &visit->run->scores[visit->numbers[lane]];
}

/* A bit for each block that a candidate of this error would replace. */
INLINE uint32_t lanes_improved(const block_visit *visit, vfloat error)
{
    uint32_t all = (1u << visit->batch.count) - 1;
    return all & mask_bits(v_less(error, visit->error) |
                           v_equal(visit->error, v_splat(__builtin_inff())));
}

/* Keeps the candidates that are better. Their `count` words end where their blocks end. */
INLINE void offer_blocks(block_visit *visit, vfloat error, int kind, int count, const vuint *words)
{
    int offset = visit->run->blocks->block_bytes - 4 * count;
    vfloat by_word[4] = {0}, by_block[4];
    int32_t places[LANES];
    memcpy(by_word, words, (size_t)count * sizeof *words);
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        places[lane] = 16 * lane;
    scatter_quads(by_block, places, by_word);
    for (uint32_t lanes = lanes_improved(visit, error); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        memcpy(visit->batch.blocks[lane] + offset, (const char *)by_block + places[lane],
               4 * (size_t)count);
        score_of(visit, lane)->error = error[lane];
        score_of(visit, lane)->kind = kind;
    }
    visit->error = v_min(error, visit->error);
}

/* From -1 to 1. Seed it by the pass, so that a block's neighbours in the batch play no part. */
static inline float next_random(uint32_t *state)
{
    *state = *state * 747796405u + 2891336453u;
    return (float)(*state >> 16) * 0x1p-15f - 1;
}

#endif
