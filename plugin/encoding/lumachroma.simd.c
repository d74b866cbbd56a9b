#include "encoding/downsample.h"
#include "encoding/kernels.h"

#define LEAST_CHROMA_SUM (1 / 255.0f)
/* Added to each value, so that black has the chroma of grey. */
#define TINT 0x1p-12f

/* Writes luma, and chroma at full size with its largest channel at 1, each with its weights. */
static void split_light(const light_coder *coder, const patch *light, const patch *luma,
                        const patch *chroma)
{
    transfer t = power_transfer(&coder->settings);
    FOR_PATCH (at, light, LANES) {
        vfloat value[3], weight = {0};
        for (int c = 0; c < 3; c++) {
            value[c] = value_of_light(&t, v_load(light->channel[c] + at));
            weight += value_weight(&t, &coder->planes[0].curve, value[c]);
        }
        weight *= v_load(light->weight + at);
        v_store(luma->channel[0] + at, v_clamp((value[0] + value[1] + value[2]) / 3.0f, 0, 1));
        v_store(luma->weight + at, weight);
        vfloat peak = v_max3(value[0], value[1], value[2]) + TINT;
        for (int c = 0; c < 3; c++)
            v_store(chroma->channel[c] + at, (value[c] + TINT) / peak);
        v_store(chroma->weight + at, weight * peak * peak);
    }
}

lm_status KERNEL(encode_lumachroma)(const light_coder *coder, const patch *light,
                                    const block_window *blocks, workspace *space)
{
    patch luma, chroma, half_chroma;
    if (!take_patch(space, &light->shape, &luma) || !take_patch(space, &light->shape, &chroma))
        return LM_ERROR_MEMORY;
    split_light(coder, light, &luma, &chroma);
    storage_job luma_job = data_job_like(&coder->planes[0], coder->planes[0].storage);
    lm_status status = encode_storage(&luma_job, &luma, &blocks[0], space);
    if (status != LM_OK || blocks[1].columns == 0 || blocks[1].rows == 0)
        return status;
    if (!fit_half_size(&chroma, 4 * blocks[1].columns, 4 * blocks[1].rows, space, &half_chroma))
        return LM_ERROR_MEMORY;
    storage_job chroma_job = data_job_like(&coder->planes[1], coder->planes[1].storage);
    return encode_storage(&chroma_job, &half_chroma, &blocks[1], space);
}

void KERNEL(resolve_lumachroma)(const light_coder *coder, const patch *sampled, const patch *light)
{
    transfer t = power_transfer(&coder->settings);
    FOR_PATCH (at, light, LANES) {
        vfloat chroma[3];
        load_channels(&sampled[1], at, 3, chroma);
        vfloat sum = v_max(chroma[0] + chroma[1] + chroma[2], v_splat(LEAST_CHROMA_SUM));
        vfloat brightness = 3.0f * v_load(sampled[0].channel[0] + at) / sum;
        for (int c = 0; c < 3; c++)
            v_store(light->channel[c] + at, t.scale * v_pow(brightness * chroma[c], t.gamma));
    }
}
