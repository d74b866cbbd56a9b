#include "storage/astc/plan.h"

#include "storage/astc/presets.h"
#include "storage/astc/texel.h"

static void list_grid(astc_plan *plan, int index)
{
    astc_grid *grid = &plan->grids[index];
    astc_size size = {2 + index % (plan->size.width - 1), 2 + index / (plan->size.width - 1)};
    int points = size.width * size.height;
    *grid =
        (astc_grid){size, points, points == plan->texels, 0, plan->infills + index * plan->texels};
    for (int n = 0; n < plan->texels; n++) {
        int across = place_on_grid(n % plan->size.width, plan->size.width, size.width);
        int down = place_on_grid(n / plan->size.width, plan->size.height, size.height);
        vint shares[4];
        infill_shares(i_splat(across & 15), i_splat(down & 15), shares);
        grid->texels[n].first = (down >> 4) * size.width + (across >> 4);
        for (int k = 0; k < 4; k++) {
            float share = grid->texels[n].shares[k] = (float)shares[k][0] / 16;
            grid->noise_share += share * share / (float)plan->texels;
        }
    }
}

static bool has_value(const astc_alphabet *alphabet, int value)
{
    return alphabet->value_of_code[alphabet->code_of_value[value]] == value;
}

/* Within each run of `span` bytes. The coarsest ranges leave some short runs without a value, and
 * no recipe that needs those runs has such a range. */
static void list_nearest(const astc_alphabet *alphabet, int span, float nearest[256])
{
    for (int first = 0; first < 256; first += span)
        for (int value = first, filled = first, last = -1; value < first + span; value++) {
            if (has_value(alphabet, value)) {
                for (; filled <= value; filled++)
                    nearest[filled] =
                        (float)(last >= 0 && 2 * filled <= last + value ? last : value);
                last = value;
            }
            nearest[value] = (float)last;
        }
}

static void list_values(astc_plan *plan)
{
    list_astc_codes(&plan->codes);
    for (int range = 0; range < ASTC_WEIGHT_RANGES; range++)
        for (int value = 0, rank = 0; value <= ASTC_FULL_WEIGHT; value++)
            if (has_value(&plan->codes.weights[range], value))
                plan->weights[range][rank++] = (float)value;
    for (int range = ASTC_LEAST_COLOR_RANGE; range < ASTC_RANGES; range++) {
        list_nearest(&plan->codes.colors[range], 256, plan->roundings[range].any);
        list_nearest(&plan->codes.colors[range], 64, plan->roundings[range].keeping_2);
        list_nearest(&plan->codes.colors[range], 32, plan->roundings[range].keeping_3);
    }
}

astc_plan *new_astc_plan(const lm_allocator *allocator, cpu_tier cpu, astc_size size,
                         astc_content content, astc_reach reach)
{
    int texels = size.width * size.height, grids = (size.width - 1) * (size.height - 1);
    astc_plan *plan =
        allocate_aligned(allocator, sizeof *plan + (size_t)(grids * texels) * sizeof(astc_infill));
    if (!plan)
        return NULL;
    memset(plan, 0, offsetof(astc_plan, book));
    plan->size = size;
    plan->texels = texels;
    list_values(plan);
    write_astc_book(size, content, reach == REACH_ALL, &plan->book);
    for (const astc_recipe *recipe = plan->book.recipes;
         recipe < plan->book.recipes + plan->book.count; recipe++)
        if (!plan->grids[recipe->grid].texels)
            list_grid(plan, recipe->grid);
    /* The search for fewer bytes writes the small square grids too. */
    for (int side = 3; side <= 5 && side <= size.width && side <= size.height; side++)
        if (!plan->grids[grid_index(size, (astc_size){side, side})].texels)
            list_grid(plan, grid_index(size, (astc_size){side, side}));
    bool is_uastc = content == CONTENT_UASTC;
    list_patterns_fn *list_patterns = KERNEL_FOR(cpu, list_astc_patterns);
    list_patterns(size, 2, is_uastc, reach == REACH_ROUGH ? ROUGH_PATTERNS : ASTC_SEEDS,
                  &plan->halves);
    if (!is_uastc && reach != REACH_ROUGH)
        list_patterns(size, 3, false, ASTC_SEEDS, &plan->thirds);
    return plan;
}
