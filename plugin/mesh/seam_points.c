#include "mesh/seam_points.h"

#define POINTS_PER_TEXEL 3

typedef struct placer {
    const atlas *atlas;
    seam_points *out;
    uint32_t *tiny; /* by chart: its place among the tiny ones, or NO_INDEX */
    double points_per_texel;
    double edges_per_pick, owed; /* one edge in so many gets points */
} placer;

typedef struct chart_size {
    double texels, world;
    bool holds_centre;
} chart_size;

static bool holds_centre(const laid_triangle *t, extent size)
{
    double top = least(least(t->at[0][1], t->at[1][1]), t->at[2][1]);
    double bottom = most(most(t->at[0][1], t->at[1][1]), t->at[2][1]);
    int last = whole_within(bottom - 0.5, -1, size.height - 1);
    for (int row = whole_within(top + 0.5, 0, size.height); row <= last; row++) {
        double y = row + 0.5, left = size.width, right = 0;
        for (int k = 0; k < 3; k++) {
            point a = laid_corner(t, k), b = laid_corner(t, (k + 1) % 3);
            if ((a.y < y) == (b.y < y))
                continue;
            double x = between(a, b, (y - a.y) / (b.y - a.y)).x;
            left = least(left, x);
            right = most(right, x);
        }
        if (whole_within(right - 0.5, -1, size.width) + 0.5 >= left)
            return true;
    }
    return false;
}

static bool list_tiny_charts(const placer *p, chart_size *sizes)
{
    const atlas *a = p->atlas;
    const triangle *triangles = a->mesh->triangles.items;
    for (uint32_t n = 0; n < a->mesh->triangles.count; n++) {
        sizes[triangles[n].chart].texels += area_in_texels(a, n);
        sizes[triangles[n].chart].world += triangles[n].area;
    }
    for (uint32_t n = 0; n < a->count; n++) {
        chart_size *size = &sizes[triangles[a->triangles[n].index].chart];
        size->holds_centre = size->holds_centre || holds_centre(&a->triangles[n], a->size);
    }
    seam_points *out = p->out;
    for (uint32_t chart = 0; chart < a->mesh->info.charts; chart++) {
        if (sizes[chart].texels >= 1 && sizes[chart].holds_centre)
            continue;
        if (!RESERVE(a->allocator, out->tiny_charts, 1))
            return false;
        out->tiny_charts.items[p->tiny[chart] = out->tiny_charts.count++] =
            (tiny_chart){(float)clamped(sizes[chart].world / a->texel_area, 1e-9, 1e9)};
    }
    return true;
}

static uint32_t tiny_chart_of(const placer *p, const mesh_edge *edge, int side)
{
    return p->tiny[triangle_of(p->atlas->mesh, corner_of(edge, side, 0))->chart];
}

/* Of its longer side. */
static double length_in_texels(const atlas *a, const mesh_edge *edge)
{
    double length = 0;
    for (int side = 0; side < 2; side++)
        length = most(length, distance(place_of(a, corner_of(edge, side, 0)),
                                       place_of(a, corner_of(edge, side, 1))));
    return least(length, a->size.width + a->size.height);
}

/* Where seams fill the map, fewer points keep time and memory within bounds. */
static void choose_spacing(placer *p)
{
    const atlas *a = p->atlas;
    const lm_mesh *mesh = a->mesh;
    double length = 1;
    for (uint32_t n = 0; n < mesh->seams.count; n++)
        length += length_in_texels(a, &mesh->seams.items[n]);
    for (uint32_t n = 0; n < mesh->borders.count; n++)
        if (tiny_chart_of(p, &mesh->borders.items[n], 0) != NO_INDEX)
            length += length_in_texels(a, &mesh->borders.items[n]);
    double texels = (double)a->size.width * a->size.height * mesh->info.pages;
    /* No atlas has room for that much, unless its charts are heaped. A sample is all they get. */
    bool is_heaped = length > 8 * texels + 1e5;
    double most_points = is_heaped ? 1e5 : clamped(texels / 16, 1.5e6, 5e7);
    p->points_per_texel = least(POINTS_PER_TEXEL, most_points / length);
    p->edges_per_pick =
        is_heaped ? most((mesh->seams.count + mesh->borders.count) / most_points, 1) : 1;
}

static bool is_in_map(const atlas *a, point at)
{
    return at.x > -1 && at.y > -1 && at.x < a->size.width + 1 && at.y < a->size.height + 1;
}

/* A share too small to show is dropped, since its products would be subnormal. */
static float fraction_of(double place, int whole)
{
    return (float)whole_within((place - whole) * 4096 + 0.5, 0, 4096) / 4096;
}

/* As a sampler that clamps. False if memory runs out. */
static bool find_taps(const placer *p, uint32_t page, point at, taps *out)
{
    extent size = p->atlas->size;
    int x = whole_within(at.x - 0.5, 0, size.width - 1);
    int y = whole_within(at.y - 0.5, 0, size.height - 1);
    out->across = fraction_of(at.x - 0.5, x);
    out->down = fraction_of(at.y - 0.5, y);
    for (int n = 0; n < 4; n++) {
        out->texels[n] = add_texel(&p->out->texels, page, x + (n % 2 && x + 1 < size.width),
                                   y + (n / 2 && y + 1 < size.height));
        if (out->texels[n] == NO_INDEX)
            return false;
    }
    return true;
}

/* The finer side's texels set it, so that charts of any resolution are stitched as tightly. */
static double weight_of_edge(const atlas *a, const mesh_edge *edge)
{
    double texel_area = 1e4 * a->texel_area;
    for (int side = 0; side < 2; side++) {
        uint32_t index = corner_of(edge, side, 0) / 3;
        texel_area = least(texel_area, a->mesh->triangles.items[index].area /
                                           most(area_in_texels(a, index), 1e-12));
    }
    return edge->length * __builtin_sqrt(texel_area) / a->texel_area;
}

static bool add_rims(const placer *p, const mesh_edge *edge, rim_kind kind)
{
    seam_points *out = p->out;
    /* A crease is listed once from each side. */
    for (int side = 0; side < (kind == RIM_SEAM ? 2 : 1); side++) {
        if (tiny_chart_of(p, edge, side) == NO_INDEX)
            continue;
        if (!RESERVE(p->atlas->allocator, out->rims, 1))
            return false;
        out->rims.items[out->rims.count++] =
            (rim_point){out->points.count, tiny_chart_of(p, edge, side),
                        tiny_chart_of(p, edge, !side), (uint8_t)side, (uint8_t)kind};
    }
    return true;
}

/* False if memory runs out. */
static bool place_along(placer *p, const mesh_edge *edge, rim_kind kind)
{
    const atlas *a = p->atlas;
    seam_points *out = p->out;
    if (++p->owed <= 0)
        return true;
    p->owed -= p->edges_per_pick;
    uint32_t count = 1 + (uint32_t)(length_in_texels(a, edge) * p->points_per_texel);
    if (!RESERVE(a->allocator, out->points, count))
        return false;
    point ends[2][2];
    for (int n = 0; n < 4; n++)
        ends[n / 2][n % 2] = place_of(a, corner_of(edge, n / 2, n % 2));
    float weight = (float)clamped(weight_of_edge(a, edge) / count, 1e-6, 1e4);
    for (uint32_t n = 0; n < count; n++) {
        const point at[2] = {between(ends[0][0], ends[0][1], (n + 0.5) / count),
                             between(ends[1][0], ends[1][1], (n + 0.5) / count)};
        if (!is_in_map(a, at[0]) || !is_in_map(a, at[1]))
            continue;
        seam_point *added = &out->points.items[out->points.count];
        added->weight = weight;
        for (int side = 0; side < 2; side++)
            if (!find_taps(p, triangle_of(a->mesh, corner_of(edge, side, 0))->page, at[side],
                           &added->sides[side]))
                return false;
        if (!add_rims(p, edge, kind))
            return false;
        out->points.count++;
    }
    return true;
}

static lm_status place_all(placer *p)
{
    const lm_mesh *mesh = p->atlas->mesh;
    seam_points *out = p->out;
    choose_spacing(p);
    for (uint32_t n = 0; n < mesh->seams.count; n++) {
        if (is_cancelled_at(p->atlas->cancelled, n))
            return LM_ERROR_CANCELLED;
        if (!place_along(p, &mesh->seams.items[n], RIM_SEAM))
            return LM_ERROR_MEMORY;
        out->seams += out->points.count > out->on_seams;
        out->on_seams = out->points.count;
    }
    for (uint32_t n = 0; n < mesh->borders.count; n++) {
        const mesh_edge *edge = &mesh->borders.items[n];
        if (is_cancelled_at(p->atlas->cancelled, n))
            return LM_ERROR_CANCELLED;
        if (tiny_chart_of(p, edge, 0) != NO_INDEX &&
            !place_along(p, edge, edge->opposite == NO_INDEX ? RIM_OPEN : RIM_CREASE))
            return LM_ERROR_MEMORY;
    }
    return LM_OK;
}

lm_status place_seam_points(const atlas *a, seam_points *out)
{
    uint32_t charts = a->mesh->info.charts;
    out->texels.allocator = a->allocator;
    placer p = {a, out, .tiny = allocate_filled(a->allocator, charts, sizeof *p.tiny, 0xff)};
    chart_size *sizes = allocate_filled(a->allocator, charts, sizeof *sizes, 0);
    bool has_charts = p.tiny && sizes && list_tiny_charts(&p, sizes);
    release_aligned(a->allocator, sizes);
    lm_status status = has_charts ? place_all(&p) : LM_ERROR_MEMORY;
    release_aligned(a->allocator, p.tiny);
    return status;
}

void release_seam_points(seam_points *points)
{
    const lm_allocator *allocator = points->texels.allocator;
    release_aligned(allocator, points->points.items);
    release_aligned(allocator, points->tiny_charts.items);
    release_aligned(allocator, points->rims.items);
    release_texel_set(&points->texels);
    *points = (seam_points){.texels = points->texels};
}
