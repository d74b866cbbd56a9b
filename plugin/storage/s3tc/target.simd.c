#include "storage/s3tc/target.h"

/* The curve is flat at black, where an error of any real size still shows. */
#define DARKEST_WEIGHED_LIGHT 2.5e-4f

static void weigh_values(const storage_job *job, block_target *target)
{
    const transfer t = job->transfer;
    const display_curve curve = job->curve;
    vfloat peak = v_splat(0);
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            vfloat light = target->value[c][i];
            target->value[c][i] = value_of_light(&t, light);
            target->shown[c][i] = t.gamma == 2 ? display_of_value(&t, &curve, target->value[c][i])
                                               : display_of_light(&curve, light);
            peak = v_max(peak, target->value[c][i]);
        }
    vfloat darkest = v_min(value_of_light(&t, v_splat(DARKEST_WEIGHED_LIGHT)), peak * 0.3f + 1e-4f);
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++)
            target->weight[c][i] =
                display_slope_by_value(&t, &curve, v_max(target->value[c][i], darkest));
}

/* A secant as wide as a usual error serves every curve, at black too. */
static void weigh_stored(const storage_job *job, int channels, block_target *target)
{
    const transfer t = job->transfer;
    bool is_linear = t.curve == CURVE_POWER && t.gamma == 1 && job->curve.n3 == 0;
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
                         block_target *target)
{
    load_texels(b, source->weight, source->stride, target->coverage);
    for (int c = 0; c < channels; c++)
        load_texels(b, source->channel[c], source->stride, target->value[c]);
    if (job->transfer.alpha == ALPHA_MULTIPLIER)
        weigh_values(job, target);
    else
        weigh_stored(job, channels, target);

    vfloat largest = v_splat(1e-30f);
    for (int c = 0; c < channels; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            target->weight[c][i] *= target->weight[c][i] * target->coverage[i];
            largest = v_max(largest, target->weight[c][i]);
        }
    target->weight_unit = largest;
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

/* Power iteration, from the covariance's longest column. */
static void principal_axis(vfloat covariance[3][3], vfloat axis[3])
{
    vmask green = v_less(covariance[0][0], covariance[1][1]);
    vmask blue = v_less(v_max(covariance[0][0], covariance[1][1]), covariance[2][2]);
    vfloat factor = 1.0f / (covariance[0][0] + covariance[1][1] + covariance[2][2] + 1e-20f);
    for (int c = 0; c < 3; c++) {
        for (int d = 0; d < 3; d++)
            covariance[c][d] *= factor;
        axis[c] =
            v_select(blue, covariance[c][2], v_select(green, covariance[c][1], covariance[c][0]));
    }
    for (int round = 0; round < 2; round++) {
        vfloat a[3] = {axis[0], axis[1], axis[2]};
        for (int c = 0; c < 3; c++)
            axis[c] = covariance[c][0] * a[0] + covariance[c][1] * a[1] + covariance[c][2] * a[2];
    }
    factor = 1.0f / v_sqrt(axis[0] * axis[0] + axis[1] * axis[1] + axis[2] * axis[2] + 1e-20f);
    for (int c = 0; c < 3; c++)
        axis[c] *= factor;
}

void KERNEL(fit_color_line)(const vfloat color[3][BLOCK_TEXELS], const vfloat weight[BLOCK_TEXELS],
                            const vmask seen[BLOCK_TEXELS], ramp ends[3])
{
    vfloat total = v_splat(1e-20f), mean[3] = {0}, covariance[3][3] = {0}, axis[3];
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        total += weight[i];
        for (int c = 0; c < 3; c++)
            mean[c] += weight[i] * color[c][i];
    }
    for (int c = 0; c < 3; c++)
        mean[c] /= total;
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        UNROLL
        for (int c = 0; c < 3; c++) {
            UNROLL
            for (int d = 0; d <= c; d++)
                covariance[c][d] += weight[i] * (color[c][i] - mean[c]) * (color[d][i] - mean[d]);
        }
    }
    covariance[0][1] = covariance[1][0];
    covariance[0][2] = covariance[2][0];
    covariance[1][2] = covariance[2][1];
    principal_axis(covariance, axis);

    vfloat low = v_splat(0), high = v_splat(0);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat along = (color[0][i] - mean[0]) * axis[0] + (color[1][i] - mean[1]) * axis[1] +
                       (color[2][i] - mean[2]) * axis[2];
        low = v_select(seen[i], v_min(low, along), low);
        high = v_select(seen[i], v_max(high, along), high);
    }
    for (int c = 0; c < 3; c++)
        ends[c] = (ramp){mean[c] + axis[c] * low, mean[c] + axis[c] * high};
}
