#include "mesh/edges.h"

#include <float.h>

#include "mesh/numbers.h"
#include "mesh/weld.h"

/* Of 20 degrees, less a rounding error: an 18-sided column is round. */
#define SMOOTH_COSINE 0.93969
#define SAME_UV 1e-5

/* Any number of triangles may share an edge. These limits keep the time linear. */
enum { MOST_CANDIDATES = 8, MOST_NEW_SEAMS = 2 };

typedef struct edge_finder {
    lm_mesh *mesh;
    /* By corner. */
    uint32_t *vertices;
    uint32_t *earlier; /* the edge before it between the same two vertices, in either direction */
    uint32_t *creases; /* an opposite edge that is not smooth */
    bool *is_met;      /* by an edge of its chart, or across a seam */
    uint32_t *latest;  /* a hash table of the last edge between each two vertices */
    uint32_t mask;
} edge_finder;

/* Until they are numbered, a triangle's chart is an earlier triangle of that chart, or itself. */
static uint32_t first_of_chart(triangle *triangles, uint32_t index)
{
    while (triangles[index].chart != index)
        index = triangles[index].chart = triangles[triangles[index].chart].chart;
    return index;
}

static void join_charts(triangle *triangles, uint32_t a, uint32_t b)
{
    a = first_of_chart(triangles, a);
    b = first_of_chart(triangles, b);
    triangles[a > b ? a : b].chart = a < b ? a : b;
}

static void number_charts(lm_mesh *mesh)
{
    triangle *all = mesh->triangles.items;
    mesh->info.charts = 0;
    for (uint32_t n = 0; n < mesh->triangles.count; n++)
        all[n].chart = all[n].chart == n ? mesh->info.charts++ : all[all[n].chart].chart;
}

static bool is_cut(const lm_mesh *mesh, const mesh_edge *edge)
{
    bool cut = triangle_of(mesh, edge->corner)->page != triangle_of(mesh, edge->opposite)->page;
    for (int end = 0; end < 2; end++) {
        const float *a = uv_of(mesh, corner_of(edge, 0, end)),
                    *b = uv_of(mesh, corner_of(edge, 1, end));
        cut |= most(magnitude((double)a[0] - b[0]), magnitude((double)a[1] - b[1])) > SAME_UV;
    }
    return cut;
}

/* The cosine between the two sides' normals, at the end where they differ more. */
static double smoothness(const lm_mesh *mesh, const mesh_edge *edge)
{
    double cosine = 1;
    for (int end = 0; end < 2; end++) {
        uint32_t i = corner_of(edge, 0, end), j = corner_of(edge, 1, end);
        const float *a = triangle_of(mesh, i)->normal[i % 3],
                    *b = triangle_of(mesh, j)->normal[j % 3];
        cosine = least(cosine, (double)a[0] * b[0] + (double)a[1] * b[1] + (double)a[2] * b[2]);
    }
    return cosine;
}

static mesh_edge edge_from(const lm_mesh *mesh, uint32_t corner, uint32_t opposite)
{
    return (mesh_edge){corner, opposite,
                       (float)clamped(edge_length(mesh, corner), FLT_MIN, FLT_MAX)};
}

static uint32_t *latest_between(const edge_finder *f, uint32_t a, uint32_t b)
{
    uint64_t pair = a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
    for (uint32_t n = (uint32_t)mix_hash(0, pair);; n++) {
        uint32_t *slot = &f->latest[n & f->mask];
        if (*slot == NO_INDEX)
            return slot;
        uint32_t from = f->vertices[*slot], to = f->vertices[next_corner(*slot)];
        if ((from == a && to == b) || (from == b && to == a))
            return slot;
    }
}

/* Pairs an edge with the earlier ones that run back along it. False if memory runs out. */
static bool meet_earlier(edge_finder *f, uint32_t corner)
{
    lm_mesh *mesh = f->mesh;
    uint32_t from = f->vertices[corner], to = f->vertices[next_corner(corner)];
    if (from == to)
        return f->is_met[corner] = true;
    if (!RESERVE(&mesh->allocator, mesh->seams, MOST_NEW_SEAMS))
        return false;
    uint32_t *latest = latest_between(f, from, to), other = f->earlier[corner] = *latest;
    *latest = corner;
    for (int tried = 0, seams = 0;
         other != NO_INDEX && tried < MOST_CANDIDATES && seams < MOST_NEW_SEAMS;
         tried++, other = f->earlier[other]) {
        const mesh_edge edge = {corner, other, 0};
        if (f->vertices[other] != to || other / 3 == corner / 3)
            continue;
        if (!is_cut(mesh, &edge)) {
            join_charts(mesh->triangles.items, corner / 3, other / 3);
        } else if (smoothness(mesh, &edge) > SMOOTH_COSINE) {
            mesh->seams.items[mesh->seams.count++] = edge_from(mesh, corner, other);
            seams++;
        } else {
            f->creases[corner] = other;
            f->creases[other] = corner;
            continue;
        }
        f->is_met[corner] = f->is_met[other] = true;
    }
    return true;
}

static lm_status list_edges(edge_finder *f)
{
    lm_mesh *mesh = f->mesh;
    mesh->seams.count = mesh->borders.count = 0;
    for (uint32_t n = 0; n < mesh->triangles.count; n++)
        mesh->triangles.items[n].chart = n;
    for (uint32_t corner = 0; corner < mesh->positions.count; corner++) {
        if (is_cancelled_at(&mesh->cancelled, corner))
            return LM_ERROR_CANCELLED;
        if (!meet_earlier(f, corner))
            return LM_ERROR_MEMORY;
    }
    for (uint32_t corner = 0; corner < mesh->positions.count; corner++) {
        if (f->is_met[corner])
            continue;
        if (!RESERVE(&mesh->allocator, mesh->borders, 1))
            return LM_ERROR_MEMORY;
        mesh->borders.items[mesh->borders.count++] = edge_from(mesh, corner, f->creases[corner]);
    }
    number_charts(mesh);
    mesh->info.seams = mesh->seams.count;
    mesh->info.borders = mesh->borders.count;
    for (uint32_t n = 0; n < mesh->seams.count; n++)
        mesh->info.seam_length += mesh->seams.items[n].length;
    return LM_OK;
}

lm_status find_edges(lm_mesh *mesh)
{
    const lm_allocator *allocator = &mesh->allocator;
    uint32_t corners = mesh->positions.count, size = table_size_for(corners - corners / 4);
    edge_finder f = {.mesh = mesh,
                     .vertices = allocate_filled(allocator, corners, sizeof(uint32_t), 0),
                     .mask = size - 1};
    lm_status status = f.vertices ? weld_corners(mesh, f.vertices) : LM_ERROR_MEMORY;
    if (status == LM_OK) {
        f.earlier = allocate_filled(allocator, corners, sizeof(uint32_t), 0xff);
        f.creases = allocate_filled(allocator, corners, sizeof(uint32_t), 0xff);
        f.is_met = allocate_filled(allocator, corners, sizeof(bool), 0);
        f.latest = allocate_filled(allocator, size, sizeof(uint32_t), 0xff);
        status = f.earlier && f.creases && f.is_met && f.latest ? list_edges(&f) : LM_ERROR_MEMORY;
    }
    release_aligned(allocator, f.vertices);
    release_aligned(allocator, f.earlier);
    release_aligned(allocator, f.creases);
    release_aligned(allocator, f.is_met);
    release_aligned(allocator, f.latest);
    return status;
}
