/* A checked copy of a host's tile and its windows. */
#ifndef LM_TILE_VIEW_H
#define LM_TILE_VIEW_H

#include "codec/geometry.h"

/* A window that the host left out has NULL data. Strides are never 0. */
typedef struct tile_view {
    lm_tile tile;
    extent level;
    area bounds;
    lm_image inputs[MAX_INPUTS], outputs[MAX_PLANES];
    lm_blocks planes[MAX_PLANES];
} tile_view;

typedef enum tile_rule {
    TILE_OF_CELLS, /* inside its level, and whole cells */
    TILE_ALIGNED,  /* inside its level, and whole blocks */
    TILE_IN_LEVEL, /* anywhere inside its level */
    TILE_ANYWHERE
} tile_rule;

lm_status view_tile(const lm_codec *codec, const lm_tile *tile, tile_rule rule, tile_view *view,
                    lm_error *error);

/* What a window must hold. */
typedef struct window_need {
    const char *name;
    area part;
    int apron;
    extent whole; /* the level, which bounds the apron */
    bool wraps, is_optional;
} window_need;

lm_status view_input(tile_view *view, uint32_t index, const window_need *need, uint32_t channels,
                     lm_error *error);
/* Outputs are always optional, and take any number of channels. */
lm_status view_output(tile_view *view, uint32_t index, const char *name, area part,
                      lm_error *error);
/* The codec's outputs over the whole tile. */
lm_status view_outputs(const lm_codec *codec, tile_view *view, lm_error *error);
lm_status view_plane(const lm_codec *codec, tile_view *view, uint32_t index, int apron,
                     lm_error *error);

#endif
