/* R11 and RG11 hold data, so each channel is judged by its weighted squared difference. */
#include "storage/etc/eac_fit.h"
#include "storage/etc/kernels.h"

static const struct {
    eac_budget fit, polish;
} PRESETS[QUALITY_COUNT] = {
    [QUALITY_FAST] = {{4, 1}, {0, 0}},
    [QUALITY_DEFAULT] = {{EAC_STARTS, 2}, {0, 1}},
    [QUALITY_BEST] = {{EAC_STARTS, 4}, {EAC_STARTS, 3}},
};

etc_bits KERNEL(encode_eac_data)(const eac_format *format, quality preset,
                                 const vfloat data[BLOCK_TEXELS], const vfloat weight[BLOCK_TEXELS])
{
    vfloat wanted[BLOCK_TEXELS];
    eac_options options;
    options.count = 1;
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        wanted[t] = v_clamp(data[t], 0, 1) * format->top;
        options.of[t][0] = (eac_option){wanted[t], weight[t], v_splat(0)};
    }
    eac_code code;
    KERNEL(fit_eac)(format, wanted, weight, PRESETS[preset].fit, &code);
    KERNEL(polish_eac)(format, &options, PRESETS[preset].polish, &code);
    return KERNEL(pack_eac)(format, &code, wanted);
}

lm_status KERNEL(encode_eac)(const storage_job *job, const patch *source,
                             const block_window *blocks, workspace *space)
{
    (void)space;
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(source, blocks, NULL, first, block_count(blocks));
        vfloat data[BLOCK_TEXELS], weight[BLOCK_TEXELS];
        load_texels(&b, source->weight, source->stride, weight);
        for (int c = 0; c * EAC_BYTES < blocks->block_bytes; c++) {
            load_texels(&b, source->channel[c], source->stride, data);
            store_etc_bits(&b, c * EAC_BYTES,
                           KERNEL(encode_eac_data)(&EAC_R11, job->quality, data, weight));
        }
    }
    return LM_OK;
}
