#include "encoding/transfer_resolve.h"
#include "tile/range.h"

void prepare_light_coder(light_coder *coder)
{
    const settings *chosen = &coder->settings;
    for (int n = 0; n < coder->plane_count; n++) {
        storage_job *job = &coder->planes[n];
        job->transfer = DATA_TRANSFER(ALPHA_UNUSED);
        job->curve = curve_of_metric(chosen);
        job->quality = (quality)choice_of(chosen, OPTION_QUALITY);
        job->method = (split_method)choice_of(chosen, OPTION_METHOD);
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
