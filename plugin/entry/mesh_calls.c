#include "entry/mesh_calls.h"

#include "analysis/survey.h"
#include "base/refusals.h"
#include "base/sized.h"
#include "entry/lifetime.h"
#include "entry/queries.h"
#include "mesh/edges.h"
#include "mesh/surface.h"

lm_status open_mesh(const lm_mesh_request *request, lm_mesh **result, lm_error *error)
{
    if (!result)
        return refuse_null("mesh", error);
    memcpy(result, &(void *){NULL}, sizeof(void *));
    lm_mesh_request asked = {0};
    if (request && !read_struct(&asked, sizeof asked, request))
        return refuse_struct("request", error);
    lm_allocator allocator;
    lm_status status = read_allocator(asked.allocator, &allocator, error);
    if (status != LM_OK)
        return status;
    lm_mesh *mesh = allocate_aligned(&allocator, sizeof *mesh);
    if (!mesh)
        return explain(LM_ERROR_MEMORY, error);
    *mesh = (lm_mesh){.allocator = allocator, .users = 1};
    memcpy(result, &mesh, sizeof(void *));
    return LM_OK;
}

static lm_status require_unfinished(const lm_mesh *mesh, lm_error *error)
{
    if (!mesh)
        return refuse_null("mesh", error);
    if (mesh->is_finished)
        return fail(error, LM_ERROR_STATE, "the mesh is already finished");
    return explain(mesh->cancelled ? LM_ERROR_CANCELLED : LM_OK, error);
}

static lm_status require_finished(const lm_mesh *mesh, lm_error *error)
{
    if (!mesh)
        return refuse_null("mesh", error);
    return mesh->is_finished ? LM_OK : fail(error, LM_ERROR_STATE, "finish_mesh must come first");
}

lm_status add_to_mesh(lm_mesh *mesh, const lm_triangles *triangles, lm_error *error)
{
    lm_status status = require_unfinished(mesh, error);
    return status ? status : add_triangles(mesh, triangles, error);
}

lm_status finish_mesh(lm_mesh *mesh, lm_error *error)
{
    lm_status status;
    if ((status = require_unfinished(mesh, error)) || (status = explain(find_edges(mesh), error)))
        return status;
    release_aligned(&mesh->allocator, mesh->positions.items);
    mesh->positions.items = NULL;
    mesh->is_finished = true;
    return LM_OK;
}

lm_status cancel_mesh(lm_mesh *mesh, lm_error *error)
{
    if (!mesh)
        return refuse_null("mesh", error);
    atomic_store(&mesh->cancelled, true);
    return LM_OK;
}

lm_status close_mesh(lm_mesh *mesh, lm_error *error)
{
    (void)error;
    release_mesh(mesh);
    return LM_OK;
}

lm_status query_mesh(const lm_mesh *mesh, lm_mesh_info *info, lm_error *error)
{
    lm_status status = require_finished(mesh, error);
    return status ? status : answer(info, &mesh->info, sizeof *info, error);
}

lm_status query_edge(const lm_mesh *mesh, uint32_t index, lm_mesh_edge *edge, lm_error *error)
{
    lm_status status = require_finished(mesh, error);
    if (status != LM_OK)
        return status;
    if (index >= mesh->seams.count + mesh->borders.count)
        return answer(edge, NULL, sizeof *edge, error);
    bool is_seam = index < mesh->seams.count;
    const mesh_edge *found =
        is_seam ? &mesh->seams.items[index] : &mesh->borders.items[index - mesh->seams.count];
    lm_mesh_edge ours = {.is_seam = is_seam, .length = found->length};
    for (int side = 0; side < 2; side++)
        for (int end = 0; end < 2; end++) {
            uint32_t corner = corner_of(found, is_seam ? side : 0, end);
            ours.page[side] = triangle_of(mesh, corner)->page;
            memcpy(ours.uv[side][end], uv_of(mesh, corner), sizeof ours.uv[side][end]);
        }
    return answer(edge, &ours, sizeof ours, error);
}

static lm_status check_pairing(const lm_codec *codec, const lm_mesh *mesh, lm_error *error)
{
    if (codec->surface)
        return fail(error, LM_ERROR_STATE, "the codec already has a mesh");
    if (codec->is_encoder && has_begun_analysis(codec))
        return fail(error, LM_ERROR_STATE, "use_mesh must come before analysis");
    if (codec->width == 0)
        return fail(error, LM_ERROR_STATE, "a codec of no size takes no mesh");
    if (mesh->info.triangles == 0)
        return fail(error, LM_ERROR_REQUEST,
                    "the mesh has no triangle to use: %u have no area, and %u have NaN or infinity",
                    mesh->info.degenerate_triangles, mesh->info.invalid_triangles);
    if (mesh->info.pages > codec->layers)
        return fail(error, LM_ERROR_REQUEST, "the mesh is on %u pages, and the map has only %u",
                    mesh->info.pages, codec->layers);
    return explain(codec->cancelled ? LM_ERROR_CANCELLED : LM_OK, error);
}

static lm_status read_placement(const lm_codec *codec, const lm_mesh_placement *theirs,
                                lm_mesh_placement *ours, lm_error *error)
{
    if (theirs && !read_struct(ours, sizeof *ours, theirs))
        return refuse_struct("placement", error);
    if (ours->width > codec->width || ours->height > codec->height)
        return fail(error, LM_ERROR_ARGUMENT, "a placement of %ux%u is not in %ux%u", ours->width,
                    ours->height, codec->width, codec->height);
    ours->width = ours->width ? ours->width : codec->width;
    ours->height = ours->height ? ours->height : codec->height;
    return LM_OK;
}

lm_status use_mesh(lm_codec *codec, lm_mesh *mesh, const lm_mesh_placement *placement,
                   lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    lm_mesh_placement asked = {0};
    lm_status status;
    if ((status = require_finished(mesh, error)) || (status = check_pairing(codec, mesh, error)) ||
        (status = read_placement(codec, placement, &asked, error)) ||
        (status = explain(open_surface(codec, mesh, &asked), error)))
        return status;
    if (codec->normals_input < MAX_INPUTS)
        codec->inputs[codec->normals_input].flags |= LM_IMAGE_OPTIONAL;
    return LM_OK;
}

lm_status query_fit(const lm_codec *codec, lm_mesh_fit *fit, lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    return codec->surface ? answer(fit, &codec->surface->fit, sizeof *fit, error)
                          : refuse_without_mesh(error);
}
