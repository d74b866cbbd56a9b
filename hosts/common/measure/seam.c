/* The seam error: the light that a GPU shows on one side of each seam against the other, at points
 * spread evenly over the seams' length in the world. */
#include <math.h>

#include "measure/tally.h"

enum { SEAM_POINTS = 1 << 15, SEAM_SIDES = 2 * SEAM_POINTS, RESOLVED_AT_ONCE = 256 };

/* One side of a point. It is measured by the tile that has the last of its four texels. */
typedef struct seam_side {
    uint32_t layer, y, x; /* of that texel */
    uint32_t slot;        /* a point's sides are 2n and 2n + 1 */
    float at[2];          /* in texels, with 0 at the first one's centre */
} seam_side;

struct seam_points {
    seam_side sides[SEAM_SIDES]; /* by layer and row */
    rgba decoded[SEAM_SIDES], source[SEAM_SIDES];
};

/* ---- Placing the points ------------------------------------------------------------------- */

static seam_side side_at(const meter_request *request, const lm_mesh_edge *edge, uint32_t slot,
                         double along)
{
    const lm_mesh_placement *placement = &request->surface->placement;
    const float(*ends)[2] = edge->uv[slot % 2];
    const uint32_t spans[2] = {placement->width, placement->height};
    const uint32_t sides[2] = {request->width, request->height};
    seam_side side = {edge->page[slot % 2], .slot = slot};
    for (int axis = 0; axis < 2; axis++) {
        double uv = ends[0][axis] * (1 - along) + ends[1][axis] * along;
        uv = axis == 1 && (placement->flags & LM_MESH_FLIP_V) ? 1 - uv : uv;
        side.at[axis] = (float)fmin(fmax(uv * spans[axis] - 0.5, 0), sides[axis] - 1);
    }
    side.x = min_u32((uint32_t)side.at[0] + 1, sides[0] - 1);
    side.y = min_u32((uint32_t)side.at[1] + 1, sides[1] - 1);
    return side;
}

static uint64_t row_key(uint32_t layer, uint32_t y)
{
    return (uint64_t)layer << 32 | y;
}

static int by_row(const void *first, const void *second)
{
    const seam_side *a = first, *b = second;
    uint64_t a_key = row_key(a->layer, a->y), b_key = row_key(b->layer, b->y);
    return (a_key > b_key) - (a_key < b_key);
}

bool open_seams(meter *gauge, host_error *error)
{
    const placed_mesh *mesh = gauge->request.surface;
    if (!mesh || !mesh->info.seams || !(mesh->info.seam_length > 0))
        return true;
    seam_points *points = gauge->seams = allocate_zeroed(1, sizeof *points, error);
    if (!points)
        return false;
    lm_mesh_edge edge = ABI_STRUCT(lm_mesh_edge);
    double start = 0;
    for (uint32_t point = 0, next = 0; point < SEAM_POINTS; point++) {
        /* Each lies anywhere in its own stretch, so that they keep no step with a regular mesh. */
        double within = (point * 0x9E3779B9u) * 0x1p-32;
        double at = (point + within) / (double)SEAM_POINTS * mesh->info.seam_length;
        while (at >= start + edge.length && next < mesh->info.seams) {
            start += edge.length;
            mesh->table->edge_info(mesh->handle, next++, &edge, NULL);
        }
        double along = edge.length > 0 ? fmin((at - start) / edge.length, 1) : 0;
        for (uint32_t slot = 2 * point; slot < 2 * point + 2; slot++)
            points->sides[slot] = side_at(&gauge->request, &edge, slot, along);
    }
    qsort(points->sides, SEAM_SIDES, sizeof *points->sides, by_row);
    return true;
}

/* ---- Sampling them ------------------------------------------------------------------------ */

/* As the encoder takes it. */
static rgba clean_light(rgba light)
{
    for (int i = 0; i < 3; i++)
        light[i] = light[i] > 0 ? fminf(light[i], MAX_LIGHT) : 0;
    return light;
}

static rgba texel_of(const lm_image *window, uint32_t x, uint32_t y, bool is_light)
{
    int64_t pixel_stride = window->pixel_stride ? window->pixel_stride : (int64_t)sizeof(rgba);
    int64_t row_stride = window->row_stride ? window->row_stride : pixel_stride * window->width;
    rgba texel = {0};
    memcpy(&texel, (const char *)window->data + y * row_stride + x * pixel_stride,
           window->channels * sizeof(float));
    return is_light ? clean_light(texel) : texel;
}

/* Bilinear, of a window of floats from a plane that is smaller by `shift`. */
static rgba sample_window(const texture_shape *shape, const lm_image *window, uint32_t shift,
                          const seam_side *side, bool is_light)
{
    const uint32_t sides[2] = {shape->width, shape->height};
    const int32_t starts[2] = {window->x, window->y};
    const uint32_t lasts[2] = {window->width - 1, window->height - 1};
    uint32_t first[2], second[2];
    float blend[2];
    for (int axis = 0; axis < 2; axis++) {
        double at = (side->at[axis] + 0.5) * level_side(sides[axis], shift) / sides[axis] - 0.5;
        at = fmin(fmax(at - starts[axis], 0), lasts[axis]);
        first[axis] = (uint32_t)at;
        second[axis] = min_u32(first[axis] + 1, lasts[axis]);
        blend[axis] = (float)(at - first[axis]);
    }
    rgba rows[2];
    for (int row = 0; row < 2; row++) {
        uint32_t y = row ? second[1] : first[1];
        rows[row] = texel_of(window, first[0], y, is_light) * (1 - blend[0]) +
                    texel_of(window, second[0], y, is_light) * blend[0];
    }
    return rows[0] * (1 - blend[1]) + rows[1] * blend[1];
}

static bool measure_sides(const meter *gauge, tally *own, const lm_tile *tile,
                          const seam_side *const *sides, uint32_t count, host_error *error)
{
    const texture_shape *shape = &gauge->request.shape;
    rectangle row = {0, 0, count, 1};
    for (uint32_t p = 0; p < gauge->codec.info.plane_count; p++) {
        if (!scratch_place(&own->blends[p], row, error))
            return false;
        for (uint32_t i = 0; i < count; i++)
            *scratch_at(&own->blends[p], i, 0) = sample_window(
                shape, &own->samples[p].image, gauge->codec.planes[p].size_shift, sides[i], false);
    }
    if (!resolve_blends(gauge, own, row, error))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        gauge->seams->decoded[sides[i]->slot] = *scratch_at(&own->decoded, i, 0);
        gauge->seams->source[sides[i]->slot] =
            gauge->exposure * sample_window(shape, tile->inputs[0], 0, sides[i], true);
    }
    return true;
}

static uint32_t first_from_row(const seam_points *points, uint64_t key)
{
    uint32_t low = 0, high = SEAM_SIDES;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (row_key(points->sides[middle].layer, points->sides[middle].y) < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool add_seams(const meter *gauge, tally *own, const lm_tile *tile, host_error *error)
{
    const seam_side *found[RESOLVED_AT_ONCE];
    uint32_t end = first_from_row(gauge->seams, row_key(tile->layer, tile->y + tile->height));
    uint32_t count = 0;
    for (uint32_t i = first_from_row(gauge->seams, row_key(tile->layer, tile->y)); i < end; i++) {
        const seam_side *side = &gauge->seams->sides[i];
        if (side->x >= tile->x && side->x < tile->x + tile->width)
            found[count++] = side;
        if (count == RESOLVED_AT_ONCE || (count && i + 1 == end)) {
            if (!measure_sides(gauge, own, tile, found, count, error))
                return false;
            count = 0;
        }
    }
    return true;
}

static double error_between_sides(const meter *gauge, const rgba *light)
{
    sums squares = {0};
    for (uint32_t i = 0; i < SEAM_SIDES; i += 2)
        add_to(&squares, display_distances(&gauge->table, &light[i], &light[i + 1]));
    return mean_of_roots(&squares, SEAM_POINTS);
}

void finish_seams(const meter *gauge, measures *result)
{
    result->has_seams = true;
    result->seam = error_between_sides(gauge, gauge->seams->decoded);
    result->source_seam = error_between_sides(gauge, gauge->seams->source);
}
