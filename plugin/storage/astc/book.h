/* The recipes that an encoder chooses from. */
#ifndef LM_STORAGE_ASTC_BOOK_H
#define LM_STORAGE_ASTC_BOOK_H

#include "storage/astc/recipes.h"

enum { SEARCHED_REGIONS = 3, RECIPE_BITS = 13, BOOK_CAPACITY = 1 << RECIPE_BITS };

/* What a recipe's endpoints hold. */
typedef enum astc_family { FAMILY_BYTES, FAMILY_LOG, FAMILY_ALPHA, FAMILY_COUNT } astc_family;
/* How free their line is. */
typedef enum astc_form { FORM_GREY, FORM_TINT, FORM_FREE, FORM_COUNT } astc_form;

typedef struct astc_recipe {
    astc_recipe_code code;
    uint16_t block_mode;
    uint8_t shape, family, grid, weight_range, color_range, planes, regions;
    bool is_mixed;
    uint8_t endpoint_modes[SEARCHED_REGIONS], forms[SEARCHED_REGIONS];
    float color_gap; /* between adjacent colour values */
} astc_recipe;

/* A chapter has the recipes of one family and shape: the listed ones in order, then the rest. */
typedef struct astc_chapter {
    int first, listed, count;
} astc_chapter;

typedef struct astc_book {
    int count;
    astc_chapter chapters[FAMILY_COUNT][SHAPE_COUNT];
    astc_recipe recipes[BOOK_CAPACITY];
} astc_book;

enum { ASTC_GRIDS = (ASTC_MOST_SIDE - 1) * (ASTC_MOST_SIDE - 1) };

static inline int grid_index(astc_size block, astc_size grid)
{
    return (grid.height - 2) * (block.width - 1) + grid.width - 2;
}

/* With `is_complete` the book gets the unlisted recipes too. */
void write_astc_book(astc_size size, astc_content content, bool is_complete, astc_book *book);

#endif
