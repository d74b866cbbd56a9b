/* Paints one tile of a preview into the two pictures that the split shows. */
#ifndef LMEDIT_PAINTER_H
#define LMEDIT_PAINTER_H

#include "view/look.h"
#include "view/viewport.h"

typedef struct scene {
    preview *shown;
    viewport view;
    look how;
} scene;

/* Each has the viewport's size. Pixels are those of palette.h, and 0 beside the map. */
typedef struct picture_pair {
    uint32_t *source, *result;
} picture_pair;

/* The preview's tiles, or for one that was refused, any that cover the map. */
tiling scene_tiles(const scene *of);
/* A zoomed-out map is painted from every so many texels: a power of two. */
uint32_t scene_step(const scene *of);
/* The texels that the viewport shows. */
texel_rect scene_visible(const scene *of);
bool scene_shows_tile(const scene *of, uint32_t index);

/* A missing tile gets a hatched stand-in. With a step above 1 it keeps a settled tile's samples in
 * `kept`, which then serve any scene of the same preview and step. Tiles have no pixel in common,
 * so they can be painted at once. */
void paint_tile(const scene *of, uint32_t index, tile_readiness readiness, image_set **kept,
                const picture_pair *pictures);

#endif
