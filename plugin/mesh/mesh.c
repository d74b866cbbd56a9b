#include "mesh/mesh.h"

#include "base/refusals.h"
#include "base/sized.h"
#include "mesh/numbers.h"

/* Unwrappers leave UVs a rounding error past the map. */
#define UV_SLACK 0.01f

static uint32_t vertex_at(const lm_triangles *batch, uint32_t corner)
{
    if (!batch->indices)
        return corner;
    const char *at = (const char *)batch->indices + (size_t)corner * batch->index_bytes;
    uint16_t narrow;
    uint32_t wide;
    if (batch->index_bytes == sizeof narrow) {
        memcpy(&narrow, at, sizeof narrow);
        return narrow;
    }
    memcpy(&wide, at, sizeof wide);
    return wide;
}

static uint32_t page_at(const lm_triangles *batch, uint32_t index)
{
    uint32_t page = batch->page;
    if (batch->pages)
        memcpy(&page, (const char *)batch->pages + index * sizeof page, sizeof page);
    return page;
}

static lm_status check_batch(const lm_mesh *mesh, const lm_triangles *batch, lm_error *error)
{
    const lm_mesh_info *had = &mesh->info;
    if ((uint64_t)had->triangles + had->degenerate_triangles + had->invalid_triangles +
            batch->triangle_count >
        MAX_TRIANGLES)
        return fail(error, LM_ERROR_UNSUPPORTED, "the mesh is over the limit of %d triangles",
                    MAX_TRIANGLES);
    if (!batch->positions || !batch->uvs)
        return refuse_null("positions or uvs", error);
    if (batch->indices && batch->index_bytes != 2 && batch->index_bytes != 4)
        return fail(error, LM_ERROR_ARGUMENT, "an index has 2 or 4 bytes, not %u",
                    batch->index_bytes);
    for (uint32_t corner = 0; corner < 3 * batch->triangle_count; corner++)
        if (vertex_at(batch, corner) >= batch->vertex_count)
            return fail(error, LM_ERROR_ARGUMENT, "triangle %u needs vertex %u, and there are %u",
                        corner / 3, vertex_at(batch, corner), batch->vertex_count);
    for (uint32_t n = 0; n < batch->triangle_count; n++)
        if (page_at(batch, n) >= LM_MAX_LAYERS)
            return fail(error, LM_ERROR_UNSUPPORTED, "page %u is past the limit of %u layers",
                        page_at(batch, n), LM_MAX_LAYERS);
    return LM_OK;
}

/* False if any is NaN or infinite. Some CPUs flush subnormal numbers, so all take them as 0. */
static bool read_floats(const void *array, int64_t stride, uint32_t vertex, int count, float *to)
{
    size_t bytes = (size_t)count * sizeof *to;
    memcpy(to, (const char *)array + (stride ? stride : (int64_t)bytes) * vertex, bytes);
    bool is_finite = true;
    for (int n = 0; n < count; n++) {
        is_finite &= __builtin_isfinite(to[n]);
        to[n] = magnitude(to[n]) < 0x1p-100 ? 0 : to[n];
    }
    return is_finite;
}

/* Returns the length that it had, and leaves `unit` alone if that is 0. */
static double normalise(const double vector[3], float unit[3])
{
    double length =
        __builtin_sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
    for (int c = 0; c < 3 && length > 0; c++)
        unit[c] = (float)(vector[c] / length);
    return length;
}

static double find_face(const position corners[3], float normal[3])
{
    double a[3], b[3];
    for (int c = 0; c < 3; c++) {
        a[c] = (double)corners[1].at[c] - corners[0].at[c];
        b[c] = (double)corners[2].at[c] - corners[0].at[c];
    }
    const double cross[3] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                             a[0] * b[1] - a[1] * b[0]};
    return normalise(cross, normal) / 2;
}

static bool leaves_map(const triangle *t)
{
    bool leaves = false;
    for (int k = 0; k < 3; k++)
        for (int axis = 0; axis < 2; axis++)
            leaves |= t->uv[k][axis] < -UV_SLACK || t->uv[k][axis] > 1 + UV_SLACK;
    return leaves;
}

static void add_triangle(lm_mesh *mesh, const lm_triangles *batch, uint32_t index)
{
    triangle *t = &mesh->triangles.items[mesh->triangles.count];
    position *corners = &mesh->positions.items[mesh->positions.count];
    uint32_t vertices[3];
    bool is_finite = true;
    for (uint32_t k = 0; k < 3; k++) {
        vertices[k] = vertex_at(batch, 3 * index + k);
        is_finite &=
            read_floats(batch->positions, batch->position_stride, vertices[k], 3, corners[k].at);
        is_finite &= read_floats(batch->uvs, batch->uv_stride, vertices[k], 2, t->uv[k]);
    }
    float face[3];
    lm_mesh_info *info = &mesh->info;
    if (!is_finite || (t->area = find_face(corners, face)) == 0) {
        ++*(is_finite ? &info->degenerate_triangles : &info->invalid_triangles);
        return;
    }
    for (int k = 0; k < 3; k++) {
        float given[3];
        memcpy(t->normal[k], face, sizeof face);
        if (batch->normals &&
            read_floats(batch->normals, batch->normal_stride, vertices[k], 3, given))
            (void)normalise((double[]){given[0], given[1], given[2]}, t->normal[k]);
    }
    t->page = page_at(batch, index);
    info->pages = t->page < info->pages ? info->pages : t->page + 1;
    info->outside_triangles += leaves_map(t);
    info->area += t->area;
    info->triangles = ++mesh->triangles.count;
    mesh->positions.count += 3;
}

lm_status add_triangles(lm_mesh *mesh, const lm_triangles *triangles, lm_error *error)
{
    lm_triangles batch;
    if (!read_struct(&batch, sizeof batch, triangles))
        return refuse_struct("triangles", error);
    if (batch.triangle_count == 0)
        return LM_OK;
    lm_status status = check_batch(mesh, &batch, error);
    if (status != LM_OK)
        return status;
    if (!RESERVE(&mesh->allocator, mesh->triangles, batch.triangle_count) ||
        !RESERVE(&mesh->allocator, mesh->positions, 3 * batch.triangle_count))
        return explain(LM_ERROR_MEMORY, error);
    for (uint32_t n = 0; n < batch.triangle_count; n++) {
        if (is_cancelled_at(&mesh->cancelled, n))
            return explain(LM_ERROR_CANCELLED, error);
        add_triangle(mesh, &batch, n);
    }
    return LM_OK;
}

void release_mesh(lm_mesh *mesh)
{
    if (!mesh || atomic_fetch_sub(&mesh->users, 1) > 1)
        return;
    lm_allocator allocator = mesh->allocator;
    release_aligned(&allocator, mesh->triangles.items);
    release_aligned(&allocator, mesh->positions.items);
    release_aligned(&allocator, mesh->seams.items);
    release_aligned(&allocator, mesh->borders.items);
    release_aligned(&allocator, mesh);
}
