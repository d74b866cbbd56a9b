#include "storage/s3tc/joint.h"

void KERNEL(load_joint_target)(const block_target *light, joint_target *target)
{
    target->light = light;
    target->transfer = light->rules->transfer;
    KERNEL(find_seen)(light->coverage, target->seen);
    vfloat largest = v_splat(1e-30f);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        largest =
            v_max(largest, v_max3(light->weight[i][0], light->weight[i][1], light->weight[i][2]));
    target->weight_unit = largest;
    vfloat factor = 1.0f / largest;
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        const vfloat *value = light->value[i];
        vfloat energy = v_splat(0);
        for (int c = 0; c < 3; c++) {
            target->weight[c][i] = light->weight[i][c] * factor + 1e-7f;
            target->weighted_value[c][i] = target->weight[c][i] * value[c];
            energy += target->weighted_value[c][i] * value[c];
        }
        target->energy[i] = energy;
        target->brightness[i] = v_max3(value[0], value[1], value[2]) * (1 / GUIDED_COLOR) + 1e-6f;
    }
}

joint_ends KERNEL(split_brightness)(const joint_target *target, float share, bool spares_black)
{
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
            color[c][i] = target->light->value[i][c] * per_m;
        weight[i] = (target->weight[0][i] + target->weight[1][i] + target->weight[2][i]) * m * m;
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
