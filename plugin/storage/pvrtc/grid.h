/* The encoder's view of a patch and its margin: planes of one float a block, so that a vector
 * holds a run of blocks, and its neighbours are the same load shifted. */
#ifndef LM_STORAGE_PVRTC_GRID_H
#define LM_STORAGE_PVRTC_GRID_H

#include "storage/pvrtc/block.h"

/* A code of five bits is about this many bytes. */
#define BYTES_PER_CODE 8.25f

/* Block (column, row) of the patch is at [row * stride + column]. Units are codes. */
typedef struct pvrtc_grid {
    int stride;
    float *value[BLOCK_TEXELS][3], *weight[BLOCK_TEXELS][3];
    float *color[2][3];
} pvrtc_grid;

typedef struct color_pair {
    vfloat of[2][3];
} color_pair;

INLINE color_pair load_pair(const pvrtc_grid *grid, int at)
{
    color_pair pair;
    for (int k = 0; k < 2; k++)
        for (int c = 0; c < 3; c++)
            pair.of[k][c] = v_load(grid->color[k][c] + at);
    return pair;
}

/* The ends of the line along which the block's own texels change with brightness. */
color_pair KERNEL(first_pair)(const pvrtc_grid *grid, int at);
/* A step towards the best colours for all the texels that the block reaches, short enough for all
 * blocks to take at once. With `whole`, to codes that can be stored. */
color_pair KERNEL(relax_pair)(const pvrtc_grid *grid, int at, bool whole);
/* Storable colours that are no worse, while the neighbours stay as they are. */
color_pair KERNEL(improve_pair)(const pvrtc_grid *grid, int at, int refits, int nudges);

#endif
