#include "encoding/range.h"
#include "encoding/transfer_resolve.h"

static display_curve curve_of_metric(const settings *chosen, const storage *s)
{
    float exposure = chosen->value[OPTION_EXPOSURE];
    if (choice_of(chosen, OPTION_METRIC) == METRIC_RMSE)
        return linear_curve(exposure);
    /* Albedo and bloom bring highlights into view, so a storage that has their range keeps them. */
    const float least_rise = 0.03f;
    /* They are the first to give way when bytes count. */
    float rise = s->codec->highlight_rise / (1 + chosen->value[OPTION_RDO] / 2);
    rise = rise > least_rise ? rise : least_rise;
    return tone_curve(exposure, s->info.flags & LM_STORAGE_FLOAT ? rise : 0);
}

void prepare_light_coder(light_coder *coder)
{
    const settings *chosen = &coder->settings;
    for (int n = 0; n < coder->plane_count; n++) {
        storage_job *job = &coder->planes[n];
        job->transfer = DATA_TRANSFER(ALPHA_UNUSED);
        job->curve = curve_of_metric(chosen, job->storage);
        job->is_magnified = choice_of(chosen, OPTION_METRIC) == METRIC_SAMPLED;
        job->quality = (quality)choice_of(chosen, OPTION_QUALITY);
        job->extra_error = chosen->value[OPTION_RDO] / 100;
        job->method = (split_method)choice_of(chosen, OPTION_METHOD);
        job->decodes_to_bytes = choice_of(chosen, OPTION_ASTC_DECODE) == ASTC_UNORM8;
    }
    coder->encoding->prepare(coder);
}

lm_status encode_light(const light_coder *coder, const patch *light, const block_window *blocks,
                       workspace *space)
{
    cpu_tier cpu = coder->planes[0].cpu;
    if (choice_of(&coder->settings, OPTION_HIGHLIGHTS) == HIGHLIGHTS_ROLLOFF)
        KERNEL_FOR(cpu, roll_off_highlights)(light, coder->max_light);
    else if (coder->max_light < LARGEST_HALF)
        KERNEL_FOR(cpu, clamp_highlights)(light, coder->max_light);
    encoding_encode_fn *encode = coder->encoding->encode[cpu];
    return encode ? encode(coder, light, blocks, space)
                  : encode_storage(&coder->planes[0], light, blocks, space);
}

void resolve_light(const light_coder *coder, const patch *sampled, const patch *light)
{
    cpu_tier cpu = coder->planes[0].cpu;
    encoding_resolve_fn *resolve = coder->encoding->resolve[cpu];
    (resolve ? resolve : KERNEL_FOR(cpu, resolve_transfer))(coder, sampled, light);
}
