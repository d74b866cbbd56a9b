#include "storage/s3tc/target.h"

#include "search/line.h"

/* A secant as wide as a usual error serves every curve, at black too. */
static void weigh_stored(const storage_job *job, int channels, stored_target *target)
{
    const transfer t = job->transfer;
    bool is_linear = t.curve == CURVE_POWER && t.gamma == 1 && is_linear_curve(&job->curve) &&
                     job->curve.exposure == 1;
    for (int c = 0; c < channels; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            vfloat light = target->value[c][i], stored = invert_curve(&t, light * (1 / t.scale));
            target->value[c][i] = stored;
            target->shown[c][i] = is_linear ? light : display_of_light(&job->curve, light);
            target->weight[c][i] = v_splat(t.scale);
            if (is_linear)
                continue;
            vfloat step =
                v_select(v_less(stored, v_splat(0.5f)), v_splat(0.008f), v_splat(-0.008f));
            vfloat near = display_of_light(&job->curve, apply_curve(&t, stored + step) * t.scale);
            target->weight[c][i] = (near - target->shown[c][i]) * 125.0f;
        }
}

void KERNEL(load_target)(const storage_job *job, const patch *source, const batch *b, int channels,
                         stored_target *target)
{
    load_texels(b, source->weight, source->stride, target->coverage);
    for (int c = 0; c < channels; c++)
        load_texels(b, source->channel[c], source->stride, target->value[c]);
    weigh_stored(job, channels, target);

    vfloat largest = v_splat(1e-30f);
    for (int c = 0; c < channels; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            target->weight[c][i] *= target->weight[c][i] * target->coverage[i];
            largest = v_max(largest, target->weight[c][i]);
        }
    vfloat factor = 1.0f / largest;
    for (int c = 0; c < channels; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++)
            target->weight[c][i] = target->weight[c][i] * factor + 1e-7f;
}

void KERNEL(find_seen)(const vfloat coverage[BLOCK_TEXELS], vmask seen[BLOCK_TEXELS])
{
    vfloat largest = coverage[0];
    for (int i = 1; i < BLOCK_TEXELS; i++)
        largest = v_max(largest, coverage[i]);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        seen[i] = v_less_equal(largest * (2 * UNSEEN_WEIGHT), coverage[i]);
}

void KERNEL(fit_color_line)(const vfloat color[3][BLOCK_TEXELS], const vfloat weight[BLOCK_TEXELS],
                            const vmask seen[BLOCK_TEXELS], ramp ends[3])
{
    const texel_cloud cloud = {
        3, BLOCK_TEXELS, {color[0], color[1], color[2]}, {weight, weight, weight}};
    const line l = fit_line(&cloud, NULL);
    vfloat low = v_splat(0), high = v_splat(0), length = v_splat(TINY_WEIGHT);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat along = (color[0][i] - l.start[0]) * l.run[0] +
                       (color[1][i] - l.start[1]) * l.run[1] +
                       (color[2][i] - l.start[2]) * l.run[2];
        low = v_min(low, v_keep(seen[i], along));
        high = v_max(high, v_keep(seen[i], along));
    }
    for (int c = 0; c < 3; c++)
        length += l.run[c] * l.run[c];
    for (int c = 0; c < 3; c++)
        ends[c] =
            (ramp){l.start[c] + l.run[c] * (low / length), l.start[c] + l.run[c] * (high / length)};
}
