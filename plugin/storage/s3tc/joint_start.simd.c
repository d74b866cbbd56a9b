#include "storage/s3tc/joint.h"

/* The guide leaves colour this far up its range: high for precision, with room to move. */
#define GUIDED_COLOR 0.9f

void KERNEL(load_joint_target)(const storage_job *job, const patch *source, const batch *b,
                               joint_target *target)
{
    const block_target *light = &target->light;
    target->transfer = job->transfer;
    target->curve = job->curve;
    KERNEL(load_target)(job, source, b, 3, &target->light);
    KERNEL(find_seen)(light->coverage, target->seen);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat energy = v_splat(0);
        for (int c = 0; c < 3; c++) {
            target->weighted_value[c][i] = light->weight[c][i] * light->value[c][i];
            energy += target->weighted_value[c][i] * light->value[c][i];
        }
        target->energy[i] = energy;
        vfloat peak = v_max3(light->value[0][i], light->value[1][i], light->value[2][i]);
        target->brightness[i] = peak * (1 / GUIDED_COLOR) + 1e-6f;
        target->guide[i] = v_clamp(target->brightness[i], job->transfer.threshold, 1);
    }
}

joint_ends KERNEL(split_brightness)(const joint_target *target, float share, bool spares_black)
{
    const block_target *light = &target->light;
    vfloat top = v_splat(1e-6f), bottom = v_splat(2);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        top = v_select(target->seen[i], v_max(top, target->brightness[i]), top);
    vmask seen[BLOCK_TEXELS];
    vfloat black = top * (spares_black ? 0.08f : 0);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        seen[i] = target->seen[i] & v_less_equal(black, target->brightness[i]);
        bottom = v_select(seen[i], v_min(bottom, target->brightness[i]), bottom);
    }

    /* m stays within its range by giving colour more of the work. */
    float least = target->transfer.threshold + 1e-3f;
    joint_ends ends = {.m_steps = v_splat(spares_black ? 5 : 7)};
    ends.m.last = v_clamp(top, least, 1);
    ends.m.first = v_clamp(ends.m.last * (1 - share + share * bottom / top), least, 1);
    vfloat slope = (ends.m.last - ends.m.first) / (top - bottom + 1e-6f);

    vfloat color[3][BLOCK_TEXELS], weight[BLOCK_TEXELS];
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat m = v_max(ends.m.first + (target->brightness[i] - bottom) * slope, v_splat(1e-3f));
        vfloat per_m = 1.0f / m;
        for (int c = 0; c < 3; c++)
            color[c][i] = light->value[c][i] * per_m;
        weight[i] = (light->weight[0][i] + light->weight[1][i] + light->weight[2][i]) * m * m;
        weight[i] = v_select(seen[i], weight[i], v_splat(0));
        /* The hue of a texel far darker than the rest is not worth stretching the line for. */
        seen[i] &= v_less(ends.m.last * 0.2f, m);
    }
    KERNEL(fit_color_line)(color, weight, seen, ends.color);
    for (int c = 0; c < 3; c++)
        ends.color[c] =
            (ramp){stored_of_shade(&target->transfer, v_max(ends.color[c].first, v_splat(0))),
                   stored_of_shade(&target->transfer, v_max(ends.color[c].last, v_splat(0)))};
    return ends;
}
