/* Windows of RGBA float texels, and the rectangles that tile calls take. */
#ifndef LMEDIT_TEXELS_H
#define LMEDIT_TEXELS_H

#include <glib.h>

#include "loader/plugin.h"
#include "system/common.h"

typedef struct texel_rect {
    uint32_t x, y, width, height;
} texel_rect;

/* Some windows over one rectangle, or one for each plane. Start it as {0}. */
typedef struct image_set {
    lm_image images[MAX_CODEC_IMAGES];
    const lm_image *list[MAX_CODEC_IMAGES]; /* for lm_tile; it points into the struct */
    uint32_t count;
} image_set;

/* Adds `count` windows, whose texels are not yet set. */
void image_set_add(image_set *set, texel_rect rect, uint32_t count);
void image_set_clear(image_set *set);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(image_set, image_set_clear)

/* `x` and `y` count from the window's own corner. */
static inline float *texel_at(const lm_image *image, uint32_t x, uint32_t y)
{
    return (float *)image->data + 4 * ((size_t)y * image->width + x);
}

lm_tile tile_of_rect(texel_rect rect, uint32_t layer);
/* `rect` with a margin, grown to multiples of the steps and cut to the level. */
texel_rect rect_grown(texel_rect rect, uint32_t margin, uint32_t step_x, uint32_t step_y,
                      uint32_t level_width, uint32_t level_height);

#endif
