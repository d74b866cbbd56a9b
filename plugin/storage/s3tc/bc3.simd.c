/* BC3 a half at a time: for data, and for the two methods of Castaño's "Lightmap Compression in
 * The Witness". */
#include "storage/s3tc/fit.h"
#include "storage/s3tc/kernels.h"

static void load_values(const transfer *t, const patch *source, const batch *b,
                        stored_target *light)
{
    load_texels(b, source->weight, source->stride, light->coverage);
    for (int c = 0; c < 3; c++) {
        load_texels(b, source->channel[c], source->stride, light->value[c]);
        for (int i = 0; i < BLOCK_TEXELS; i++)
            light->value[c][i] = value_of_light(t, light->value[c][i]);
    }
}

/* The multiplier is the largest channel, and colour is what is left. */
static void split_naively(const storage_job *job, const stored_target *light, stored_target *color,
                          vfloat alpha[BLOCK_TEXELS])
{
    const transfer *t = &job->transfer;
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat peak = v_max3(light->value[0][i], light->value[1][i], light->value[2][i]);
        /* Round M up: rounding down would push RGB past 1 and shift the hue. */
        alpha[i] = v_clamp(v_ceil(alpha_of_multiplier(t, peak) * 255.0f), 0, 255) / 255.0f;
        vfloat m = v_max(multiplier_of_alpha(t, alpha[i]), v_splat(1e-6f));
        color->coverage[i] = light->coverage[i];
        for (int c = 0; c < 3; c++) {
            color->value[c][i] = stored_of_shade(t, light->value[c][i] / m);
            color->weight[c][i] =
                light->coverage[i] * (job->method == METHOD_REFIT ? m : v_splat(1));
        }
    }
}

/* The multiplier that brings the stored colour nearest to the light. */
static void refit_alpha(const transfer *t, const stored_target *light, const vuint color_words[2],
                        vfloat alpha[BLOCK_TEXELS])
{
    vfloat stored[3][BLOCK_TEXELS];
    KERNEL(unpack_color)(color_words, false, stored);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat along = v_splat(0), length = v_splat(1e-12f);
        for (int c = 0; c < 3; c++) {
            vfloat shade = shade_of_stored(t, stored[c][i]);
            along += shade * light->value[c][i];
            length += shade * shade;
        }
        alpha[i] = v_clamp(alpha_of_multiplier(t, along / length), 0, 1);
    }
}

static void encode_halves(const storage_job *job, const patch *source, const batch *b)
{
    stored_target target, color;
    vfloat alpha[BLOCK_TEXELS];
    vuint words[4];
    if (job->transfer.alpha == ALPHA_MULTIPLIER) {
        load_values(&job->transfer, source, b, &target);
        split_naively(job, &target, &color, alpha);
        KERNEL(fit_color)(&color, NULL, false, job->quality, words + 2);
        if (job->method == METHOD_REFIT)
            refit_alpha(&job->transfer, &target, words + 2, alpha);
    } else {
        KERNEL(load_target)(job, source, b, 3, &target);
        KERNEL(fit_color)(&target, job, false, job->quality, words + 2);
        load_texels(b, source->channel[3], source->stride, alpha);
        for (int i = 0; i < BLOCK_TEXELS && job->transfer.alpha == ALPHA_UNUSED; i++)
            alpha[i] = v_splat(1);
    }
    KERNEL(fit_channel)(alpha, target.coverage, job->quality, words);
    store_words(b, 0, 4, words);
}

lm_status KERNEL(encode_bc3)(const storage_job *job, const patch *source,
                             const block_window *blocks, workspace *space)
{
    if (job->transfer.alpha == ALPHA_MULTIPLIER && job->method == METHOD_JOINT)
        return KERNEL(encode_bc3_jointly)(job, source, blocks, space);
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(source, blocks, NULL, first, block_count(blocks));
        encode_halves(job, source, &b);
    }
    return LM_OK;
}
