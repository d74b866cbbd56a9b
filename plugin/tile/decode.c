/* The tile calls that do a GPU's and a shader's work. */
#include "codec/sampler.h"
#include "mesh/surface.h"
#include "tile/calls.h"
#include "tile/pixels.h"

/* `at` is where this call finds the normals in its list of inputs. */
static lm_status view_normals(const lm_codec *codec, tile_view *view, uint32_t at, lm_error *error)
{
    window_need need = {"normals", view->bounds, 0, view->level, false, true};
    return codec->normals_input < MAX_INPUTS ? view_input(view, at, &need, 3, error) : LM_OK;
}

/* Reads `part` alone, into a patch of a shape that may be larger. */
static bool read_window(tile_work *work, uint32_t input, area part, const patch_shape *shape,
                        patch *out)
{
    if (!take_patch(work->space, shape, out))
        return false;
    patch inside = *out;
    inside.shape = exact_shape(work->view.level, part);
    (void)KERNEL_FOR(work->codec->cpu, read_pixels)(&work->view.inputs[input], false, &inside);
    return true;
}

static lm_status shade_patch(tile_work *work, const patch *sampled, uint32_t normals_at,
                             bool is_in_map, area part)
{
    const lm_codec *codec = work->codec;
    patch outputs[MAX_OUTPUTS], normals;
    for (uint32_t n = 0; n < codec->output_count; n++)
        if (!take_patch(work->space, &sampled->shape, &outputs[n]))
            return LM_ERROR_MEMORY;
    const light_coder *light = &codec->set.light;
    for (int n = 0; n <= codec->set.layout->further_lights; n++)
        resolve_light(light, &sampled[(ptrdiff_t)n * light->plane_count], &outputs[n]);
    bool has_normals = normals_at < MAX_INPUTS && work->view.inputs[normals_at].data;
    if (has_normals && !read_window(work, normals_at, part, &sampled->shape, &normals))
        return LM_ERROR_MEMORY;
    if (!has_normals && is_in_map && codec->surface && codec->normals_input < MAX_INPUTS) {
        if (!take_patch(work->space, &sampled->shape, &normals))
            return LM_ERROR_MEMORY;
        has_normals = draw_mesh(codec, work->view.tile.layer, true, &normals);
        if (!has_normals)
            return LM_ERROR_CANCELLED;
    }
    if (codec->set.layout->resolve[codec->cpu])
        codec->set.layout->resolve[codec->cpu](&codec->set, sampled, has_normals ? &normals : NULL,
                                               outputs);
    write_outputs(work, outputs, part, false);
    return LM_OK;
}

static lm_status view_for_decoding(const lm_codec *codec, tile_view *view, lm_error *error)
{
    lm_status status = view_normals(codec, view, codec->normals_input, error);
    for (uint32_t n = 0; n < codec->set.plane_count && status == LM_OK; n++)
        status = view_plane(codec, view, n, block_apron(&codec->set.planes[n]), error);
    return status ? status : view_outputs(codec, view, error);
}

static lm_status decode_patch(tile_work *work, area part)
{
    const lm_codec *codec = work->codec;
    patch_shape shape = block_shape(codec, work->view.level, part, 0);
    patch sampled[MAX_PLANES] = {0};
    lm_status status = LM_OK;
    for (uint32_t n = 0; n < codec->set.plane_count && status == LM_OK; n++)
        status = sample_plane(&codec->set.planes[n], &work->view.planes[n], part, &shape,
                              &sampled[n], work->space);
    return status ? status : shade_patch(work, sampled, codec->normals_input, true, part);
}

const tile_call decode_call = {
    .rule = TILE_ALIGNED, .view_windows = view_for_decoding, .do_patch = decode_patch};

static lm_status view_for_sampling(const lm_codec *codec, tile_view *view, lm_error *error)
{
    lm_status status = LM_OK;
    for (uint32_t n = 0; n < codec->set.plane_count && status == LM_OK; n++) {
        const texture_plane *plane = &codec->set.planes[n];
        status = view_output(view, n, plane->name, texels_under(plane, view->level, view->bounds),
                             error);
        if (status == LM_OK && view->outputs[n].data)
            status = view_plane(codec, view, n, plane->job->storage->codec->block_apron, error);
    }
    return status;
}

static lm_status sample_patch(tile_work *work, area part)
{
    const tile_view *view = &work->view;
    for (uint32_t n = 0; n < work->codec->set.plane_count; n++) {
        const texture_plane *plane = &work->codec->set.planes[n];
        area texels = texels_under(plane, view->level, part);
        if (!view->outputs[n].data || texels.width == 0 || texels.height == 0)
            continue;
        patch sampled;
        lm_status status =
            sample_blocks(plane, &view->planes[n], view->level, part, &sampled, work->space);
        if (status != LM_OK)
            return status;
        KERNEL_FOR(work->codec->cpu, write_pixels)(&sampled, 4, texels, &view->outputs[n]);
    }
    return LM_OK;
}

const tile_call sample_call = {
    .rule = TILE_ALIGNED, .view_windows = view_for_sampling, .do_patch = sample_patch};

static lm_status view_for_resolving(const lm_codec *codec, tile_view *view, lm_error *error)
{
    lm_status status = view_normals(codec, view, codec->set.plane_count, error);
    for (uint32_t n = 0; n < codec->set.plane_count && status == LM_OK; n++) {
        window_need need = {codec->set.planes[n].name, view->bounds, 0, view->level, false, false};
        status = view_input(view, n, &need, 1, error);
    }
    return status ? status : view_outputs(codec, view, error);
}

static lm_status resolve_patch(tile_work *work, area part)
{
    patch_shape shape = exact_shape(work->view.level, part);
    patch sampled[MAX_PLANES] = {0};
    for (uint32_t n = 0; n < work->codec->set.plane_count; n++)
        if (!read_window(work, n, part, &shape, &sampled[n]))
            return LM_ERROR_MEMORY;
    return shade_patch(work, sampled, work->codec->set.plane_count, false, part);
}

const tile_call resolve_call = {
    .rule = TILE_ANYWHERE, .view_windows = view_for_resolving, .do_patch = resolve_patch};
