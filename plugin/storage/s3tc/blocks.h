/* The two 64-bit halves that BC1, BC3 and BC4 are made of, and their bits. */
#ifndef LM_STORAGE_S3TC_BLOCKS_H
#define LM_STORAGE_S3TC_BLOCKS_H

#include "search/batch.h"
#include "storage/s3tc/lattice.h"

/* A texel's step along its ramp runs from 0 to `steps`, or is one of these. */
#define STEP_OF_ZERO (-1.0f)
#define STEP_OF_ONE (-2.0f)

/* 3 steps; or, in BC1 alone, 2 and zero. */
typedef struct color_block {
    ramp ends[3];
    vfloat steps, step[BLOCK_TEXELS];
} color_block;

/* 7 steps; or 5, zero and one. */
typedef struct channel_block {
    ramp ends;
    vfloat steps, step[BLOCK_TEXELS];
} channel_block;

void KERNEL(pack_color)(const color_block *block, vuint words[2]);
void KERNEL(pack_channel)(const channel_block *block, vuint words[2]);

/* These leave the texels' steps unset. */
void KERNEL(unpack_color_ends)(const vuint words[2], bool is_bc1, color_block *block);
void KERNEL(unpack_channel_ends)(const vuint words[2], channel_block *block);

/* Interpolates in real numbers, as the specification does. BC3 always has 3 steps. */
void KERNEL(unpack_color)(const vuint words[2], bool is_bc1, vfloat rgb[3][BLOCK_TEXELS]);
void KERNEL(unpack_channel)(const vuint words[2], vfloat values[BLOCK_TEXELS]);

#endif
