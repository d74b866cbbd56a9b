#include "storage/astc/book.h"

#include <assert.h>
#include <string.h>

#include "storage/astc/endpoints.h"

/* Coarser values could not keep the top bits that the HDR modes need. */
enum { LEAST_COLOR_LEVELS = 10 };

static const uint8_t endpoint_modes[FAMILY_COUNT][FORM_COUNT] = {
    [FAMILY_BYTES] = {ENDS_GREY, ENDS_TINT, ENDS_RGB},
    [FAMILY_LOG] = {ENDS_LOG_GREY, ENDS_LOG_TINT, ENDS_LOG_RGB},
    [FAMILY_ALPHA] = {ENDS_GREY_ALPHA, ENDS_TINT_ALPHA, ENDS_RGBA}};

/* UASTC HDR allows these, and also one region with 3 to 5 levels, which never wins. */
static const astc_recipe_code uastc_codes[] = {
    0x448077, 0x447077, 0x446077, 0x445077, 0x444077, 0x4480bb, 0x4470bb, 0x4460bb, 0x4450bb,
    0x4440bb, 0x445277, 0x444277, 0x443277, 0x442277, 0x441277, 0x4422bb, 0x4412bb};

typedef struct writer {
    astc_size size;
    astc_book *book;
    astc_chapter *chapter;
    uint16_t block_modes[2][ASTC_WEIGHT_RANGES][ASTC_GRIDS]; /* by planes; 0 for none */
} writer;

static astc_family family_of(astc_recipe_code code)
{
    return is_log_mode(code & 15)        ? FAMILY_LOG
           : has_alpha_values(code & 15) ? FAMILY_ALPHA
                                         : FAMILY_BYTES;
}

static astc_shape shape_of(astc_recipe_code code)
{
    return (code >> 8 & 15) == MIXED_REGIONS ? SHAPE_TWO_REGIONS : (astc_shape)(code >> 8 & 15);
}

/* False if no block of the size can follow it. */
static bool read_recipe(const writer *w, astc_recipe_code code, astc_recipe *recipe)
{
    astc_shape shape = shape_of(code);
    astc_weight_mode mode = {
        {(int)(code >> 20), code >> 16 & 15}, code >> 12 & 15, planes_of_shape(shape)};
    int grid = grid_index(w->size, mode.grid), value_count = 0;
    *recipe = (astc_recipe){.code = code,
                            .block_mode = w->block_modes[mode.planes - 1][mode.range][grid],
                            .shape = (uint8_t)shape,
                            .family = (uint8_t)family_of(code),
                            .grid = (uint8_t)grid,
                            .weight_range = (uint8_t)mode.range,
                            .planes = (uint8_t)mode.planes,
                            .regions = (uint8_t)regions_of_shape(shape),
                            .is_mixed = (code >> 8 & 15) == MIXED_REGIONS};
    if (recipe->block_mode == 0)
        return false;
    for (int n = 0; n < recipe->regions; n++) {
        int endpoint_mode = recipe->endpoint_modes[n] = (n == 0 ? code >> 4 : code) & 15;
        recipe->forms[n] = (uint8_t)(endpoint_mode / 4 - (recipe->family == FAMILY_ALPHA));
        value_count += astc_value_count(endpoint_mode);
    }
    int range = astc_color_range(&mode, recipe->regions, recipe->is_mixed, value_count);
    if (range < 0 || astc_levels(range) < LEAST_COLOR_LEVELS)
        return false;
    recipe->color_range = (uint8_t)range;
    recipe->color_gap = 255.0f / (float)(astc_levels(range) - 1);
    return true;
}

static void add_unless_listed(const writer *w, const astc_recipe *recipe)
{
    for (int n = 0; n < w->chapter->listed; n++)
        if (w->book->recipes[w->chapter->first + n].code == recipe->code)
            return;
    assert(w->book->count < BOOK_CAPACITY);
    w->book->recipes[w->book->count++] = *recipe;
    w->chapter->count++;
}

/* Coarser weights are of no use unless they buy finer endpoints. */
static void add_grids(const writer *w, int shape, int first_mode, int other_mode)
{
    for (int height = 2; height <= w->size.height; height++)
        for (int width = 2; width <= w->size.width; width++)
            for (int range = ASTC_WEIGHT_RANGES - 1, finest = 0;
                 range >= 0 && finest < ASTC_BYTE_RANGE; range--) {
                int code = width << 20 | height << 16 | range << 12 | shape << 8 | first_mode << 4 |
                           other_mode;
                astc_recipe recipe;
                if (read_recipe(w, (astc_recipe_code)code, &recipe) &&
                    recipe.color_range > finest) {
                    add_unless_listed(w, &recipe);
                    finest = recipe.color_range;
                }
            }
}

static void add_unlisted(const writer *w, astc_family family, astc_shape shape)
{
    const uint8_t *modes = endpoint_modes[family];
    for (int form = shape == SHAPE_TWO_PLANES ? FORM_TINT : FORM_GREY; form < FORM_COUNT; form++) {
        add_grids(w, (int)shape, modes[form], modes[form]);
        if (shape == SHAPE_TWO_REGIONS && form > FORM_GREY) {
            add_grids(w, MIXED_REGIONS, modes[form - 1], modes[form]);
            add_grids(w, MIXED_REGIONS, modes[form], modes[form - 1]);
        }
    }
    /* One region may take offsets, and the other not. */
    if (shape == SHAPE_TWO_REGIONS && family != FAMILY_LOG)
        add_grids(w, MIXED_REGIONS, modes[FORM_FREE], modes[FORM_FREE]);
}

static void add_codes(const writer *w, astc_family family, astc_shape shape,
                      const astc_recipe_code *codes, int count)
{
    astc_recipe recipe;
    for (int n = 0; n < count && codes[n] != 0; n++)
        if (family_of(codes[n]) == family && shape_of(codes[n]) == shape &&
            read_recipe(w, codes[n], &recipe))
            add_unless_listed(w, &recipe);
}

/* Data in blocks larger than 4x4 borrows the lists of light. */
static const astc_recipe_list *list_for(astc_content content, astc_size size)
{
    if (size.width > 4 && content >= CONTENT_DATA)
        content = content == CONTENT_DATA ? CONTENT_COLOR : CONTENT_RGBM;
    for (const astc_recipe_list *list = astc_recipe_lists;
         list < astc_recipe_lists + astc_recipe_list_count; list++)
        if (list->content == content && list->size.width == size.width &&
            list->size.height == size.height)
            return list;
    return NULL;
}

static bool takes_family(astc_content content, astc_family family)
{
    if (family == FAMILY_BYTES)
        return content != CONTENT_UASTC;
    return family == FAMILY_LOG ? content == CONTENT_HDR || content == CONTENT_UASTC
                                : content == CONTENT_RGBM || content == CONTENT_DATA_ALPHA;
}

void write_astc_book(astc_size size, astc_content content, bool is_complete, astc_book *book)
{
    writer w = {.size = size, .book = book};
    for (int block_mode = 0; block_mode < ASTC_BLOCK_MODES; block_mode++) {
        astc_weight_mode mode;
        if (read_astc_block_mode(block_mode, size, &mode))
            w.block_modes[mode.planes - 1][mode.range][grid_index(size, mode.grid)] =
                (uint16_t)block_mode;
    }
    const astc_recipe_list *list = list_for(content, size);
    book->count = 0;
    for (astc_family family = 0; family < FAMILY_COUNT; family++)
        for (astc_shape shape = 0; shape < SHAPE_COUNT; shape++) {
            w.chapter = &book->chapters[family][shape];
            *w.chapter = (astc_chapter){.first = book->count};
            if (list)
                add_codes(&w, family, shape, list->codes, ASTC_LISTED_RECIPES);
            w.chapter->listed = w.chapter->count;
            if (!is_complete || !takes_family(content, family))
                continue;
            if (content == CONTENT_UASTC)
                add_codes(&w, family, shape, uastc_codes, sizeof uastc_codes / sizeof *uastc_codes);
            else
                add_unlisted(&w, family, shape);
        }
}
