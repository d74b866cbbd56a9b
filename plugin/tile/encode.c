/* The tile calls that read a source. */
#include "analysis/survey.h"
#include "mesh/surface.h"
#include "tile/calls.h"
#include "tile/coverage.h"
#include "tile/highlights.h"
#include "tile/source.h"

static lm_status view_for_analysis(const lm_codec *codec, tile_view *view, lm_error *error)
{
    if (view->tile.level != 0)
        return fail(error, LM_ERROR_ARGUMENT, "analysis takes level 0 alone");
    return view_source(codec, view, source_apron(codec), error);
}

static patch row_of_patch(const patch *whole, int y)
{
    patch row = *whole;
    row.shape.y += y;
    row.shape.height = 1;
    for (int c = 0; c < 4; c++)
        row.channel[c] += (ptrdiff_t)y * row.stride;
    return row;
}

/* With the margin that a glance at alpha needs. */
static lm_status read_for_analysis(tile_work *work, area part, bool is_alpha, patch *outputs)
{
    work->space->taken = 0;
    return read_source(work->codec, &work->view, part, exact_shape(work->view.level, part),
                       is_alpha, outputs, &work->report, work->space);
}

static lm_status analyse_patch(tile_work *work, area part)
{
    lm_codec *codec = work->codec;
    bool is_alpha = reads_alpha(codec, &work->view),
         needs_patch = survey_needs_patch(codec, is_alpha);
    patch outputs[MAX_OUTPUTS];
    lm_status status = needs_patch ? read_for_analysis(work, part, is_alpha, outputs) : LM_OK;
    if (status != LM_OK)
        return status;
    if (needs_patch)
        survey_patch(codec, outputs, work->view.tile.layer);
    if (codec->surface)
        survey_surface(codec, work->view.tile.layer, outputs);
    glance seen = EMPTY_GLANCE;
    for (int y = part.y; (y = next_glanced_row(codec, y, is_alpha)) < part.y + part.height; y++) {
        if (!needs_patch &&
            (status = read_for_analysis(work, (area){part.x, y, part.width, 1}, is_alpha, outputs)))
            return status;
        patch row = row_of_patch(outputs, needs_patch ? y - part.y : 0);
        glance_at_row(codec, &row, is_alpha, &seen);
    }
    add_glance(codec, &seen);
    return LM_OK;
}

const tile_call analyse_call = {.rule = TILE_ALIGNED,
                                .needs_encoder = true,
                                .is_analysis = true,
                                .view_windows = view_for_analysis,
                                .do_patch = analyse_patch};

static lm_status view_for_encoding(const lm_codec *codec, tile_view *view, lm_error *error)
{
    lm_status status = view_source(codec, view, source_apron(codec), error);
    for (uint32_t n = 0; n < codec->set.plane_count && status == LM_OK; n++)
        status = view_plane(codec, view, n, 0, error);
    return status;
}

static lm_status encode_patch(tile_work *work, area part)
{
    const lm_codec *codec = work->codec;
    const tile_view *view = &work->view;
    patch outputs[MAX_OUTPUTS];
    patch_shape shape = block_shape(codec, view->level, part, codec->margin);
    lm_status status = read_source(codec, view, part, shape, codec->surface ? 0 : GUTTER_REACH,
                                   outputs, &work->report, work->space);
    if (status != LM_OK)
        return status;
    set_weights_fn *set_weights = KERNEL_FOR(codec->cpu, set_weights);
    if (codec->surface)
        weigh_for_encoding(codec, view->tile.layer, view->tile.level, &outputs[0]);
    else
        set_weights(&outputs[0], (codec->flags & LM_FORMAT_APRON_WRAPS) != 0);
    extent counted = {part.width, part.height};
    if (view->tile.report)
        KERNEL_FOR(codec->cpu, count_texels)
    (&outputs[0], counted, codec->set.light.max_light, &work->report);

    block_window blocks[MAX_PLANES];
    for (uint32_t n = 0; n < codec->set.plane_count; n++) {
        const texture_plane *plane = &codec->set.planes[n];
        blocks[n] = blocks_in(&view->planes[n], plane, blocks_under(plane, view->level, part));
    }
    layout_encode_fn *encode_set = codec->set.layout->encode[codec->cpu];
    status = encode_set ? encode_set(&codec->set, outputs, blocks, work->space) : LM_OK;
    if (status == LM_OK && !codec->set.layout->encodes_light)
        status = encode_light(&codec->set.light, &outputs[0], blocks, work->space);
    if (status != LM_OK || !view->tile.report)
        return status;
    return KERNEL_FOR(codec->cpu, count_lost_highlights)(&codec->set.light, &outputs[0], counted,
                                                         blocks, work->space, &work->report);
}

const tile_call encode_call = {.rule = TILE_OF_CELLS,
                               .needs_encoder = true,
                               .writes_report = true,
                               .view_windows = view_for_encoding,
                               .do_patch = encode_patch};

static lm_status view_for_reference(const lm_codec *codec, tile_view *view, lm_error *error)
{
    lm_status status = view_source(codec, view, 0, error);
    return status ? status : view_outputs(codec, view, error);
}

static lm_status reference_patch(tile_work *work, area part)
{
    patch outputs[MAX_OUTPUTS];
    patch_shape shape = exact_shape(work->view.level, part);
    lm_status status =
        read_source(work->codec, &work->view, part, shape, 0, outputs, &work->report, work->space);
    if (status == LM_OK)
        write_outputs(work, outputs, part, true);
    return status;
}

const tile_call reference_call = {.rule = TILE_IN_LEVEL,
                                  .needs_encoder = true,
                                  .view_windows = view_for_reference,
                                  .do_patch = reference_patch};
