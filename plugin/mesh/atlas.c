#include "mesh/atlas.h"

/* Far outside any map, and near enough for doubles to stay exact to a small part of a texel. */
#define FARTHEST_PLACE 1e6
#define HEAVIEST_TRIANGLE 1e12

point place_of(const atlas *a, uint32_t corner)
{
    const float *uv = uv_of(a->mesh, corner);
    double v = a->is_flipped ? 1.0 - uv[1] : uv[1];
    return (point){clamped((double)uv[0] * a->spanned.width, -FARTHEST_PLACE, FARTHEST_PLACE),
                   clamped(v * a->spanned.height, -FARTHEST_PLACE, FARTHEST_PLACE)};
}

double area_in_texels(const atlas *a, uint32_t index)
{
    uint32_t first = 3 * index;
    return magnitude(turn_of(place_of(a, first), place_of(a, first + 1), place_of(a, first + 2))) /
           2;
}

static double texels_of_page(const atlas *a)
{
    return (double)a->size.width * a->size.height;
}

/* The mean over the texels near the median, which a stray triangle does not move. */
static double usual_texel_area(const atlas *a)
{
    double texels[MAGNITUDE_STEPS] = {0}, areas[MAGNITUDE_STEPS] = {0};
    for (uint32_t n = 0; n < a->mesh->triangles.count; n++) {
        double spanned = most(area_in_texels(a, n), 1e-12);
        double each = a->mesh->triangles.items[n].area / spanned;
        double counted = least(spanned, texels_of_page(a));
        texels[magnitude_step(each)] += counted;
        areas[magnitude_step(each)] += counted * each;
    }
    uint32_t median = step_at_share(texels, 0.5);
    return areas[median] / texels[median];
}

static laid_triangle lay_triangle(const atlas *a, uint32_t index, double stands_for)
{
    const triangle *t = &a->mesh->triangles.items[index];
    laid_triangle laid = {
        .weight = (float)clamped(t->area / a->texel_area * stands_for, 1e-12, HEAVIEST_TRIANGLE),
        .page = t->page,
        .index = index};
    for (uint32_t k = 0; k < 3; k++) {
        point place = place_of(a, 3 * index + k);
        laid.at[k][0] = (float)place.x;
        laid.at[k][1] = (float)place.y;
    }
    return laid;
}

static box box_of(const laid_triangle *t)
{
    box b = {{0, 0, (float)t->page}, {0, 0, (float)t->page}};
    for (int axis = 0; axis < 2; axis++) {
        b.low[axis] = (float)least(least(t->at[0][axis], t->at[1][axis]), t->at[2][axis]);
        b.high[axis] = (float)most(most(t->at[0][axis], t->at[1][axis]), t->at[2][axis]);
    }
    return b;
}

/* ---- Thinning ----------------------------------------------------------------------------- */

/* Drawing takes time for each texel that a triangle touches, and slivers or heaps of triangles
 * touch each one thousands of times. Past a budget, one of them stands for several. */
enum { SMALL, SLIVER, LARGE, TRIANGLE_KINDS };

static int kind_of(const atlas *a, uint32_t index, double *touched)
{
    laid_triangle laid = lay_triangle(a, index, 1);
    box b = box_of(&laid);
    double width = clamped(b.high[0], 0, a->size.width) - clamped(b.low[0], 0, a->size.width);
    double height = clamped(b.high[1], 0, a->size.height) - clamped(b.low[1], 0, a->size.height);
    double inside = least(area_in_texels(a, index), width * height);
    *touched = inside + width + height;
    return width + height <= 8 ? SMALL : inside < (width + height) / 4 ? SLIVER : LARGE;
}

static void choose_thinning(const atlas *a, double stands_for[TRIANGLE_KINDS])
{
    double sums[TRIANGLE_KINDS] = {0}, touched;
    for (uint32_t n = 0; n < a->mesh->triangles.count; n++) {
        int kind = kind_of(a, n, &touched);
        sums[kind] += touched;
    }
    const double texels = texels_of_page(a) * a->mesh->info.pages, spare = 8e6;
    stands_for[SMALL] = 1;
    stands_for[SLIVER] = most(sums[SLIVER] / (texels / 2 + spare), 1);
    stands_for[LARGE] = most(sums[LARGE] / (3 * texels + spare), 1);
}

/* ---- The tree ----------------------------------------------------------------------------- */

enum { GRID_BITS = 10, DIGIT_BITS = 11 };

/* The page, then the place on a Z-order curve. */
static uint32_t order_of(const atlas *a, uint32_t index)
{
    const int side = 1 << GRID_BITS;
    point middle =
        between(place_of(a, 3 * index),
                between(place_of(a, 3 * index + 1), place_of(a, 3 * index + 2), 0.5), 2 / 3.0);
    uint32_t x = (uint32_t)whole_within(middle.x * side / a->size.width, 0, side - 1);
    uint32_t y = (uint32_t)whole_within(middle.y * side / a->size.height, 0, side - 1);
    uint32_t order = a->mesh->triangles.items[index].page;
    for (int bit = GRID_BITS - 1; bit >= 0; bit--)
        order = order << 2 | (y >> bit & 1) << 1 | (x >> bit & 1);
    return order;
}

/* By their upper halves. Returns whichever of the two arrays has the result. */
static uint64_t *sort_keys(uint64_t *keys, uint64_t *spare, uint32_t count)
{
    const uint32_t digits = 1u << DIGIT_BITS;
    for (int shift = 32; shift < 64; shift += DIGIT_BITS) {
        uint32_t starts[(1 << DIGIT_BITS) + 1] = {0};
        for (uint32_t n = 0; n < count; n++)
            starts[(keys[n] >> shift) % digits + 1]++;
        for (uint32_t digit = 1; digit < digits; digit++)
            starts[digit] += starts[digit - 1];
        for (uint32_t n = 0; n < count; n++)
            spare[starts[(keys[n] >> shift) % digits]++] = keys[n];
        uint64_t *sorted = spare;
        spare = keys;
        keys = sorted;
    }
    return keys;
}

/* `keys` has room for two of each triangle. */
static lm_status lay_triangles(atlas *a, uint64_t *keys)
{
    double stands_for[TRIANGLE_KINDS], owed[TRIANGLE_KINDS] = {0}, touched;
    choose_thinning(a, stands_for);
    for (uint32_t n = 0; n < a->mesh->triangles.count; n++) {
        if (is_cancelled_at(a->cancelled, n))
            return LM_ERROR_CANCELLED;
        int kind = kind_of(a, n, &touched);
        if (++owed[kind] <= 0)
            continue;
        owed[kind] -= stands_for[kind];
        keys[a->count++] = (uint64_t)order_of(a, n) << 32 | (n * TRIANGLE_KINDS + (uint32_t)kind);
    }
    keys = sort_keys(keys, keys + a->count, a->count);
    a->triangles = allocate_filled(a->allocator, a->count, sizeof *a->triangles, 0);
    for (uint32_t n = 0; a->triangles && n < a->count; n++) {
        uint32_t both = (uint32_t)keys[n];
        a->triangles[n] = lay_triangle(a, both / TRIANGLE_KINDS, stands_for[both % TRIANGLE_KINDS]);
    }
    return a->triangles ? LM_OK : LM_ERROR_MEMORY;
}

static void enclose(box *boxes, uint32_t child, box inner)
{
    box *outer = &boxes[child / TREE_BRANCHES];
    if (child % TREE_BRANCHES == 0)
        *outer = inner;
    for (int axis = 0; axis < 3; axis++) {
        outer->low[axis] = (float)least(outer->low[axis], inner.low[axis]);
        outer->high[axis] = (float)most(outer->high[axis], inner.high[axis]);
    }
}

static lm_status grow_tree(atlas *a)
{
    uint32_t *starts = a->level_starts;
    for (uint32_t count = a->count; a->levels == 0 || count > 1; a->levels++) {
        count = (count + TREE_BRANCHES - 1) / TREE_BRANCHES;
        starts[a->levels + 1] = starts[a->levels] + count;
    }
    a->boxes = allocate_filled(a->allocator, starts[a->levels], sizeof *a->boxes, 0);
    if (!a->boxes)
        return LM_ERROR_MEMORY;
    for (uint32_t n = 0; n < a->count; n++)
        enclose(a->boxes, n, box_of(&a->triangles[n]));
    for (int level = 1; level < a->levels; level++)
        for (uint32_t n = starts[level - 1]; n < starts[level]; n++)
            enclose(a->boxes + starts[level], n - starts[level - 1], a->boxes[n]);
    return LM_OK;
}

lm_status lay_out_mesh(atlas *a)
{
    a->texel_area = usual_texel_area(a);
    uint64_t *keys = allocate_filled(a->allocator, a->mesh->triangles.count, 2 * sizeof *keys, 0);
    lm_status status = keys ? lay_triangles(a, keys) : LM_ERROR_MEMORY;
    release_aligned(a->allocator, keys);
    return status ? status : grow_tree(a);
}

void release_atlas(atlas *a)
{
    release_aligned(a->allocator, a->triangles);
    release_aligned(a->allocator, a->boxes);
}

atlas_search search_atlas(const atlas *a, uint32_t page, point low, point high)
{
    box within = {{(float)low.x, (float)low.y, (float)page},
                  {(float)high.x, (float)high.y, (float)page}};
    return (atlas_search){a, within, 0};
}

static bool boxes_meet(const box *a, const box *b)
{
    bool meet = true;
    for (int axis = 0; axis < 3; axis++)
        meet &= a->low[axis] <= b->high[axis] && b->low[axis] <= a->high[axis];
    return meet;
}

/* How many triangles from the next on lie in a box that misses the search's. */
static uint32_t triangles_to_skip(const atlas_search *search)
{
    const atlas *a = search->atlas;
    uint32_t skipped = 0, span = TREE_BRANCHES;
    for (int level = 0; level < a->levels && search->next % span == 0; level++) {
        if (boxes_meet(&a->boxes[a->level_starts[level] + search->next / span], &search->within))
            break;
        skipped = span;
        span *= TREE_BRANCHES;
    }
    return skipped;
}

const laid_triangle *next_triangle(atlas_search *search)
{
    while (search->next < search->atlas->count) {
        uint32_t skipped = triangles_to_skip(search);
        const laid_triangle *t = &search->atlas->triangles[search->next];
        search->next += skipped ? skipped : 1;
        if (skipped)
            continue;
        box b = box_of(t);
        if (boxes_meet(&b, &search->within))
            return t;
    }
    return NULL;
}
