/* The methods that split brightness before they search: colour as plain data, then alpha. */
#include "storage/etc/block.h"
#include "storage/etc/eac_fit.h"
#include "storage/etc/kernels.h"

/* Fills `parts` with stored colour and alpha. */
static void split_patch(const storage_job *job, const patch *source, const patch *parts)
{
    const transfer *t = &job->transfer;
    FOR_PATCH (at, source, LANES) {
        vfloat value[3];
        for (int c = 0; c < 3; c++)
            value[c] = value_of_light(t, v_load(source->channel[c] + at));
        vfloat m = v_clamp(v_max3(value[0], value[1], value[2]), t->threshold + 1e-4f, 1);
        for (int c = 0; c < 3; c++)
            v_store(parts->channel[c] + at, stored_of_shade(t, value[c] / m));
        v_store(parts->channel[3] + at, alpha_of_multiplier(t, m));
        vfloat weight = v_load(source->weight + at);
        v_store(parts->weight + at, job->method == METHOD_REFIT ? weight * m * m : weight);
    }
}

/* The alpha whose m brings the decoded colour closest to the source. */
static void refit_alpha(const transfer *t, const patch *source, const batch *b,
                        vfloat alpha[BLOCK_TEXELS], vfloat weight[BLOCK_TEXELS])
{
    vfloat bytes[3][BLOCK_TEXELS], light[3][BLOCK_TEXELS];
    KERNEL(decode_etc_colors)(load_etc_bits(b, EAC_BYTES), bytes);
    for (int c = 0; c < 3; c++)
        load_texels(b, source->channel[c], source->stride, light[c]);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat square = v_splat(1e-10f), cross = {0};
        for (int c = 0; c < 3; c++) {
            vfloat shade = shade_of_stored(t, bytes[c][i] * (1 / 255.0f));
            square += shade * shade;
            cross += shade * value_of_light(t, light[c][i]);
        }
        alpha[i] = alpha_of_multiplier(t, cross / square);
        weight[i] *= square;
    }
}

lm_status KERNEL(encode_etc_split)(const storage_job *job, const patch *source,
                                   const block_window *blocks, workspace *space)
{
    patch parts;
    if (!take_patch(space, &source->shape, &parts))
        return LM_ERROR_MEMORY;
    split_patch(job, source, &parts);
    storage_job plain = *job;
    plain.transfer = (transfer){CURVE_POWER, ALPHA_UNUSED, 1, 1, 0};
    plain.curve = linear_curve(1);
    lm_status status = KERNEL(encode_etc)(&plain, &parts, blocks, space);
    for (int first = 0; status == LM_OK && first < block_count(blocks); first += LANES) {
        batch b = batch_at(source, blocks, NULL, first, block_count(blocks));
        vfloat alpha[BLOCK_TEXELS], weight[BLOCK_TEXELS];
        load_texels(&b, source->weight, source->stride, weight);
        if (job->method == METHOD_REFIT)
            refit_alpha(&job->transfer, source, &b, alpha, weight);
        else
            load_texels(&b, parts.channel[3], parts.stride, alpha);
        store_etc_bits(&b, 0, KERNEL(encode_eac_data)(&EAC_ALPHA, job->quality, alpha, weight));
    }
    return status;
}
