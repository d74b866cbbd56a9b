#include "tile/source.h"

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
    return !has_mask(codec, view) && view->inputs[0].channels == 4 &&
           (rule == COVERAGE_ALPHA || (rule == COVERAGE_AUTO && !codec->ignores_alpha));
}

static bool take_wide_patch(workspace *space, const patch_shape *shape, int reach, patch *out)
{
    if (!take_patch(space, shape, out))
        return false;
    out->shape.margin += reach;
    return true;
}

bool read_source(const lm_codec *codec, const tile_view *view, area part, patch_shape shape,
                 int reach, patch outputs[MAX_OUTPUTS], lm_tile_report *report, workspace *space)
{
    cpu_tier cpu = codec->cpu;
    extent counted = {part.width, part.height};
    patch inputs[MAX_INPUTS] = {0};
    for (uint32_t n = 0; n < codec->input_count; n++) {
        const lm_image_info *input = &codec->inputs[n];
        if (!view->inputs[n].data)
            continue;
        if (!take_wide_patch(space, &shape, reach, &inputs[n]))
            return false;
        read_pixels_fn *read = KERNEL_FOR(cpu, read_pixels);
        bool is_clean =
            read(&view->inputs[n], (codec->flags & LM_FORMAT_APRON_WRAPS) != 0, &inputs[n]);
        clean_samples_fn *clean = KERNEL_FOR(cpu, clean_samples);
        if (!(input->flags & LM_IMAGE_COVERAGE) && !(is_clean && input->flags & LM_IMAGE_LIGHT))
            clean(&inputs[n], (int)strlen(input->channel_names),
                  (input->flags & (LM_IMAGE_SIGNED | LM_IMAGE_VECTOR)) != 0, counted, report);
    }

    outputs[0] = inputs[0];
    if (codec->set.source->derive[cpu]) {
        for (uint32_t n = 0; n < codec->output_count; n++)
            if (!take_wide_patch(space, &shape, reach, &outputs[n]))
                return false;
        codec->set.source->derive[cpu](&codec->set, inputs, outputs);
        KERNEL_FOR(cpu, clean_samples)(&outputs[0], 3, false, (extent){0, 0}, report);
    }

    const float *mask =
        reads_alpha(codec, view) ? inputs[0].channel[3] : inputs[codec->input_count - 1].channel[0];
    int rule = choice_of(&codec->set.light.settings, OPTION_COVERAGE);
    KERNEL_FOR(cpu, set_coverage)(&outputs[0], mask, rule);
    for (uint32_t n = 0; n < codec->output_count; n++)
        outputs[n].shape = shape;
    return true;
}
