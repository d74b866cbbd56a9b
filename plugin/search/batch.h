/* 4x4 blocks, one a lane. A batch is any list of a patch's blocks, so a search can spend more on
 * the blocks that need it and still fill its lanes. */
#ifndef LM_SEARCH_BATCH_H
#define LM_SEARCH_BATCH_H

#include "base/patch.h"
#include "simd/transpose.h"

enum { BLOCK_TEXELS = 16 };

typedef struct batch {
    int count; /* lanes past it repeat the last block */
    int32_t source_offsets[LANES];
    uint8_t *blocks[LANES];
} batch;

static inline int block_count(const block_window *blocks)
{
    return blocks->columns * blocks->rows;
}

/* Blocks are numbered in rows. Takes list[first...], or first... if `list` is NULL, below `end`. */
INLINE batch batch_at(const patch *texels, const block_window *blocks, const int *list, int first,
                      int end)
{
    batch b;
    b.count = end - first < LANES ? end - first : LANES;
    int column = first % blocks->columns, row = first / blocks->columns;
    for (int lane = 0; lane < b.count; lane++, column++) {
        if (list) {
            column = list[first + lane] % blocks->columns;
            row = list[first + lane] / blocks->columns;
        } else if (column == blocks->columns) {
            column = 0;
            row++;
        }
        b.source_offsets[lane] = (row * texels->stride + column) * 4 * (int)sizeof(float);
        b.blocks[lane] = block_at(blocks, column, row);
    }
    for (int lane = b.count; lane < LANES; lane++) {
        b.source_offsets[lane] = b.source_offsets[b.count - 1];
        b.blocks[lane] = b.blocks[b.count - 1];
    }
    return b;
}

/* `plane` is a channel or the weights of the batch's patch. Texels are in rows. */
INLINE void load_texels(const batch *b, const float *plane, int stride, vfloat out[BLOCK_TEXELS])
{
    UNROLL
    for (ptrdiff_t y = 0; y < 4; y++)
        gather_quads(plane + y * stride, b->source_offsets, out + 4 * y);
}

INLINE void store_texels(const batch *b, float *plane, int stride, const vfloat in[BLOCK_TEXELS])
{
    UNROLL
    for (ptrdiff_t y = 0; y < 4; y++)
        scatter_quads(plane + y * stride, b->source_offsets, in + 4 * y);
}

/* `count` little-endian words of each block, from byte `offset` on. */
INLINE void load_words(const batch *b, int offset, int count, vuint *words)
{
    for (int lane = 0; lane < LANES; lane++)
        for (ptrdiff_t w = 0; w < count; w++)
            memcpy((uint32_t *)&words[w] + lane, b->blocks[lane] + offset + 4 * w, 4);
}

INLINE void store_words(const batch *b, int offset, int count, const vuint *words)
{
    for (int lane = 0; lane < b->count; lane++)
        for (ptrdiff_t w = 0; w < count; w++)
            memcpy(b->blocks[lane] + offset + 4 * w, (const uint32_t *)&words[w] + lane, 4);
}

#endif
