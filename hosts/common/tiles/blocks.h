/* The rows of blocks, in every plane, that belong to a strip of texels. */
#ifndef LM_HOST_TILES_BLOCKS_H
#define LM_HOST_TILES_BLOCKS_H

#include "container/reader.h"
#include "loader/plugin.h"

typedef struct block_windows {
    const codec_description *codec;
    uint32_t level, height; /* of the first plane, in texels */
    block_grid grids[MAX_TEXTURE_PLANES];
    lm_blocks windows[MAX_TEXTURE_PLANES];
    size_t capacities[MAX_TEXTURE_PLANES];
    const lm_blocks *list[MAX_TEXTURE_PLANES];
} block_windows;

/* `codec` must outlive the windows. */
void blocks_begin(block_windows *blocks, const codec_description *codec, const texture_shape *shape,
                  uint32_t level);
void blocks_end(block_windows *blocks);
void blocks_attach(const block_windows *blocks, lm_tile *tile);

/* The first row of blocks at or after texel row `y`, a multiple of the tile height or the end. */
uint32_t blocks_row_of(const block_windows *blocks, uint32_t plane, uint32_t y);
void *blocks_at(const block_windows *blocks, uint32_t plane, uint32_t row);

/* Makes room for the texel rows from `y` to `end`. Blocks that were there already stay. */
bool blocks_move(block_windows *blocks, uint32_t y, uint32_t end, host_error *error);

/* Has the meaning of texture_read_rows. */
typedef bool block_reader(void *user, uint32_t plane, uint32_t level, uint32_t layer,
                          uint32_t first_row, uint32_t rows, void *blocks, host_error *error);
/* Its `user` is a texture_reader. */
block_reader read_texture_blocks;

/* Reads all that decoding those texel rows takes, aprons included. */
bool blocks_load(block_windows *blocks, block_reader *read, void *user, uint32_t layer, uint32_t y,
                 uint32_t end, host_error *error);

#endif
