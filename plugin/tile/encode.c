/* The tile calls that read a source. */
#include "analysis/survey.h"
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

static lm_status analyse_patch(tile_work *work, area part)
{
    lm_codec *codec = work->codec;
    const tile_view *view = &work->view;
    bool is_alpha = reads_alpha(codec, view), needs_patch = survey_needs_patch(codec, is_alpha);
    patch outputs[MAX_OUTPUTS];
    glance seen = EMPTY_GLANCE;
    area row = {part.x, part.y, part.width, 1};
    for (; (row.y = next_glanced_row(codec, row.y, is_alpha)) < part.y + part.height; row.y++) {
        if (!read_source(codec, view, row, exact_shape(view->level, row), is_alpha, outputs,
                         &work->report, work->space))
            return LM_ERROR_MEMORY;
        glance_at_row(codec, &outputs[0], is_alpha, &seen);
        work->space->taken = 0;
    }
    if (needs_patch) {
        if (!read_source(codec, view, part, exact_shape(view->level, part), 0, outputs,
                         &work->report, work->space))
            return LM_ERROR_MEMORY;
        survey_patch(codec, &outputs[0], view->tile.layer, is_alpha);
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
    if (!read_source(codec, view, part, shape, GUTTER_REACH, outputs, &work->report, work->space))
        return LM_ERROR_MEMORY;
    KERNEL_FOR(codec->cpu, set_weights)(&outputs[0], (codec->flags & LM_FORMAT_APRON_WRAPS) != 0);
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
    lm_status status = encode_set ? encode_set(&codec->set, outputs, blocks, work->space) : LM_OK;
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
    if (!read_source(work->codec, &work->view, part, shape, 0, outputs, &work->report, work->space))
        return LM_ERROR_MEMORY;
    write_outputs(work, outputs, part, true);
    return LM_OK;
}

const tile_call reference_call = {.rule = TILE_IN_LEVEL,
                                  .needs_encoder = true,
                                  .view_windows = view_for_reference,
                                  .do_patch = reference_patch};
