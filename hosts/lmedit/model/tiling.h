/* Cuts the pages of a map into tiles, and analyses them. */
#ifndef LMEDIT_TILING_H
#define LMEDIT_TILING_H

#include "model/held_rows.h"
#include "model/texels.h"

/* Tiles are numbered along rows, page after page. */
typedef struct tiling {
    uint32_t width, height, layers;
    uint32_t tile_width, tile_height;
    uint32_t columns, rows;
} tiling;

tiling tiling_for(const lm_codec_info *codec, uint32_t width, uint32_t height, uint32_t layers);

static inline uint32_t tiling_count(const tiling *tiles)
{
    return tiles->columns * tiles->rows * tiles->layers;
}

static inline uint32_t tiling_layer(const tiling *tiles, uint32_t index)
{
    return index / (tiles->columns * tiles->rows);
}

static inline uint32_t tiling_index(const tiling *tiles, uint32_t layer, uint32_t column,
                                    uint32_t row)
{
    return (layer * tiles->rows + row) * tiles->columns + column;
}

texel_rect tiling_rect(const tiling *tiles, uint32_t index);
/* A tile call that reads `rows` through `inputs`. */
lm_tile tiling_call(const tiling *tiles, uint32_t index, const held_rows *rows,
                    input_windows *inputs);

/* Feeds the encoder on all cores, and finishes its analysis. */
bool analyse_rows(const lm_plugin_v1 *api, lm_codec *encoder, const held_rows *rows,
                  uint32_t threads, const atomic_bool *is_cancelled, host_error *error);

#endif
