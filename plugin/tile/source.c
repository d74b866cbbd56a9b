#include "tile/source.h"

#include "mesh/surface.h"
#include "tile/coverage.h"
#include "tile/pixels.h"

lm_status view_source(const lm_codec *codec, tile_view *view, int apron, lm_error *error)
{
    lm_status status = LM_OK;
    for (uint32_t n = 0; n < codec->input_count && status == LM_OK; n++) {
        const lm_image_info *input = &codec->inputs[n];
        window_need need = {input->name,
                            view->bounds,
                            apron,
                            view->level,
                            (codec->flags & LM_FORMAT_APRON_WRAPS) != 0,
                            (input->flags & LM_IMAGE_OPTIONAL) != 0};
        status = view_input(view, n, &need, (uint32_t)strlen(input->channel_names), error);
    }
    return status;
}

static bool has_mask(const lm_codec *codec, const tile_view *view)
{
    return view->inputs[codec->input_count - 1].data != NULL;
}

bool reads_alpha(const lm_codec *codec, const tile_view *view)
{
    int rule = choice_of(&codec->set.light.settings, OPTION_COVERAGE);
    return !codec->surface && !has_mask(codec, view) && view->inputs[0].channels == 4 &&
           (rule == COVERAGE_ALPHA || (rule == COVERAGE_AUTO && !codec->ignores_alpha));
}

static bool take_wide_patch(workspace *space, const patch_shape *shape, int reach, patch *out)
{
    if (!take_patch(space, shape, out))
        return false;
    out->shape.margin += reach;
    return true;
}

/* False if memory runs out. */
static bool read_inputs(const lm_codec *codec, const tile_view *view, area part,
                        const patch_shape *shape, int reach, patch inputs[MAX_INPUTS],
                        lm_tile_report *report, workspace *space)
{
    cpu_tier cpu = codec->cpu;
    extent counted = {part.width, part.height};
    for (uint32_t n = 0; n < codec->input_count; n++) {
        const lm_image_info *input = &codec->inputs[n];
        if (!view->inputs[n].data)
            continue;
        if (!take_wide_patch(space, shape, reach, &inputs[n]))
            return false;
        read_pixels_fn *read = KERNEL_FOR(cpu, read_pixels);
        bool is_clean =
            read(&view->inputs[n], (codec->flags & LM_FORMAT_APRON_WRAPS) != 0, &inputs[n]);
        clean_samples_fn *clean = KERNEL_FOR(cpu, clean_samples);
        if (!(input->flags & LM_IMAGE_COVERAGE) && !(is_clean && input->flags & LM_IMAGE_LIGHT))
            clean(&inputs[n], (int)strlen(input->channel_names),
                  (input->flags & (LM_IMAGE_SIGNED | LM_IMAGE_VECTOR)) != 0, counted, report);
    }
    return true;
}

/* The weights land in the first input, and the normals in theirs if the host gave none. */
static lm_status draw_into_inputs(const lm_codec *codec, uint32_t layer, patch inputs[MAX_INPUTS],
                                  workspace *space)
{
    patch drawn = inputs[0];
    bool has_normals = codec->normals_input < MAX_INPUTS && codec->set.layout->needs_normals &&
                       !inputs[codec->normals_input].channel[0];
    if (has_normals) {
        if (!take_patch(space, &inputs->shape, &drawn))
            return LM_ERROR_MEMORY;
        drawn.weight = inputs[0].weight;
        inputs[codec->normals_input] = drawn;
    }
    return draw_mesh(codec, layer, has_normals, &drawn) ? LM_OK : LM_ERROR_CANCELLED;
}

static void cover_by_mesh(const lm_codec *codec, const lm_tile *tile, float *weights,
                          patch *outputs)
{
    outputs[0].weight = weights;
    FOR_PATCH (at, outputs, LANES)
        v_store(outputs[0].channel[3] + at, v_sqrt(v_clamp(v_load(weights + at), 0, 1)));
    if (codec->is_analysed && tile->level == 0)
        stitch_outputs(codec, tile->layer, outputs);
}

lm_status read_source(const lm_codec *codec, const tile_view *view, area part, patch_shape shape,
                      int reach, patch outputs[MAX_OUTPUTS], lm_tile_report *report,
                      workspace *space)
{
    cpu_tier cpu = codec->cpu;
    patch inputs[MAX_INPUTS] = {0};
    if (!read_inputs(codec, view, part, &shape, reach, inputs, report, space))
        return LM_ERROR_MEMORY;
    lm_status status =
        codec->surface ? draw_into_inputs(codec, view->tile.layer, inputs, space) : LM_OK;
    if (status != LM_OK)
        return status;

    outputs[0] = inputs[0];
    if (codec->set.source->derive[cpu]) {
        for (uint32_t n = 0; n < codec->output_count; n++)
            if (!take_wide_patch(space, &shape, reach, &outputs[n]))
                return LM_ERROR_MEMORY;
        codec->set.source->derive[cpu](&codec->set, inputs, outputs);
        KERNEL_FOR(cpu, clean_samples)(&outputs[0], 3, false, (extent){0, 0}, report);
    }

    const float *mask =
        reads_alpha(codec, view) ? inputs[0].channel[3] : inputs[codec->input_count - 1].channel[0];
    int rule = choice_of(&codec->set.light.settings, OPTION_COVERAGE);
    if (codec->surface)
        cover_by_mesh(codec, &view->tile, inputs[0].weight, outputs);
    else
        KERNEL_FOR(cpu, set_coverage)(&outputs[0], mask, rule);
    for (uint32_t n = 0; n < codec->output_count; n++)
        outputs[n].shape = shape;
    return LM_OK;
}
