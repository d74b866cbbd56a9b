/* Rectangles of RGBA floats that a worker fills through the plugin. */
#ifndef LM_HOST_TILES_SCRATCH_H
#define LM_HOST_TILES_SCRATCH_H

#include <stddef.h>

#include "system/error.h"

typedef float rgba __attribute__((vector_size(16), aligned(4), may_alias));

typedef struct rectangle {
    uint32_t x, y, width, height;
} rectangle;

typedef struct scratch_image {
    lm_image image;
    size_t capacity; /* in texels */
} scratch_image;

/* The tile with more texels before and after it on both axes, as far as the level goes. */
rectangle grow_tile(const lm_tile *tile, uint32_t before, uint32_t after, uint32_t width,
                    uint32_t height);
/* A copy of `tile` for another rectangle. */
lm_tile moved_tile(const lm_tile *tile, rectangle area);

/* Start it as {0}, and free image.data in the end. Its texels are then undefined. */
bool scratch_place(scratch_image *scratch, rectangle area, host_error *error);

static inline rgba *scratch_at(const scratch_image *scratch, uint32_t x, uint32_t y)
{
    const lm_image *image = &scratch->image;
    return (rgba *)image->data + (size_t)(y - (uint32_t)image->y) * image->width +
           (x - (uint32_t)image->x);
}

typedef lm_status tile_call(lm_codec *codec, const lm_tile *tile, lm_error *error);
bool call_tile(tile_call *call, lm_codec *codec, const lm_tile *tile, host_error *error);
/* Makes the call for `area`, with the scratch image there as its first output. */
bool scratch_fill(scratch_image *scratch, tile_call *call, lm_codec *codec, const lm_tile *tile,
                  rectangle area, host_error *error);

#endif
