/* A recipe is one way to spend a block's bits. Few of the thousands ever suit a lightmap. */
#ifndef LM_STORAGE_ASTC_RECIPES_H
#define LM_STORAGE_ASTC_RECIPES_H

#include "storage/astc/block.h"

typedef enum astc_content {
    CONTENT_COLOR,
    CONTENT_RGBM,
    CONTENT_HDR,
    CONTENT_UASTC, /* this and the next have lists for 4x4 alone */
    CONTENT_DATA,
    CONTENT_DATA_ALPHA,
    CONTENT_COUNT
} astc_content;

typedef enum astc_shape {
    SHAPE_WHOLE,
    SHAPE_TWO_PLANES,
    SHAPE_TWO_REGIONS,
    SHAPE_THREE_REGIONS,
    SHAPE_COUNT
} astc_shape;

static inline int planes_of_shape(astc_shape shape)
{
    return shape == SHAPE_TWO_PLANES ? 2 : 1;
}

static inline int regions_of_shape(astc_shape shape)
{
    return shape == SHAPE_THREE_REGIONS ? 3 : shape == SHAPE_TWO_REGIONS ? 2 : 1;
}

/* Six hexadecimal digits: the grid's width and height, the range of the weights, the shape, the
 * endpoint mode of the darker region, and that of the others. The shape MIXED_REGIONS is two
 * regions that each name their mode. ENDS_RGB and ENDS_RGBA stand for their offset forms too. */
typedef uint32_t astc_recipe_code;

enum { MIXED_REGIONS = SHAPE_COUNT, ASTC_LISTED_RECIPES = 100 };

typedef struct astc_recipe_list {
    astc_content content;
    astc_size size;
    astc_recipe_code codes[ASTC_LISTED_RECIPES]; /* the most useful first; 0 ends a short list */
} astc_recipe_list;

extern const astc_recipe_list astc_recipe_lists[];
extern const int astc_recipe_list_count;

#endif
