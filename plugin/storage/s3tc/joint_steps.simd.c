#include "storage/s3tc/joint.h"

/* NVIDIA's green weighs 80/256 where a third is meant, and AMD's every channel 21/64. */
#define VENDOR_MISS (1 / 3.0f - 80 / 256.0f)
#define VENDOR_SHARE 0.3f
/* How much the error between texels counts, inside a block and at its edge. */
#define INNER_BLEND_SHARE 0.25f
#define EDGE_BLEND_SHARE 0.25f

INLINE vfloat choose_steps(const joint_target *target, joint_block *block, bool may_spare_black)
{
    const joint_ends *ends = &block->ends;
    vfloat shade[4][3], square[4][3];
    for (int k = 0; k < 4; k++)
        for (int c = 0; c < 3; c++) {
            shade[k][c] =
                shade_of_stored(&target->transfer, ramp_at(ends->color[c], v_splat((float)k / 3)));
            square[k][c] = shade[k][c] * shade[k][c] + 1e-12f;
        }
    vfloat first = ends->m.first, steps = ends->m_steps, stride = (ends->m.last - first) / steps;
    vfloat per_stride = 1.0f / v_select(v_equal(stride, v_splat(0)), v_splat(1), stride);
    vfloat least_m = v_splat(target->transfer.threshold), total = v_splat(0);
    vfloat black_below = v_select(v_less(steps, v_splat(7)),
                                  0.5f * (least_m + v_min(first, ends->m.last)), v_splat(-1));

    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat most_gain = v_splat(-NO_ERROR_YET), color_step = {0}, m_step = {0};
        UNROLL
        for (int k = 0; k < 4; k++) {
            /* The error is energy - 2 m along + m^2 length. */
            vfloat along = target->weighted_value[0][i] * shade[k][0] +
                           target->weighted_value[1][i] * shade[k][1] +
                           target->weighted_value[2][i] * shade[k][2];
            vfloat length = target->light.weight[0][i] * square[k][0] +
                            target->light.weight[1][i] * square[k][1] +
                            target->light.weight[2][i] * square[k][2];
            vfloat ideal = along / length;
            vfloat step = v_round(v_min(v_max((ideal - first) * per_stride, v_splat(0)), steps));
            vfloat m = first + step * stride;
            if (may_spare_black) {
                vmask is_black = v_less(ideal, black_below);
                m = v_select(is_black, least_m, m);
                step = v_select(is_black, v_splat(STEP_OF_ZERO), step);
            }
            vfloat gain = m * (along + along - m * length);
            vmask is_better = v_less(most_gain, gain);
            most_gain = v_max(gain, most_gain);
            color_step = v_select(is_better, v_splat((float)k), color_step);
            m_step = v_select(is_better, step, m_step);
        }
        block->color_step[i] = color_step;
        block->m_step[i] = m_step;
        block->m[i] = v_select(v_less(m_step, v_splat(0)), least_m, first + m_step * stride);
        total += target->energy[i] - most_gain;
    }
    return total;
}

vfloat KERNEL(choose_joint_steps)(const joint_target *target, joint_block *block)
{
    if (mask_any(v_less(block->ends.m_steps, v_splat(7))))
        return choose_steps(target, block, true);
    return choose_steps(target, block, false);
}

/* Halfway between two texels the sampler errs by a quarter of (change in colour * change in m).
 * Inside a block both are known. Past its edge, m is taken to be the guide. */
static vfloat blend_error(const joint_target *target, const joint_block *block)
{
    const joint_ends *ends = &block->ends;
    const block_target *light = &target->light;
    vfloat per_step = v_splat(0), inner = v_splat(0), edge = v_splat(0);
    for (int c = 0; c < 3; c++) {
        vfloat span = ends->color[c].last - ends->color[c].first;
        per_step += span * span * (1 / 9.0f);
    }
    UNROLL
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        for (int next = i + 1; next <= i + 4 && next < BLOCK_TEXELS; next += 3) {
            if (next == i + 1 && next % 4 == 0)
                continue;
            vfloat both =
                (block->color_step[next] - block->color_step[i]) * (block->m[next] - block->m[i]);
            inner += both * both * v_min(light->weight[1][i], light->weight[1][next]);
        }
        int sides = (i % 4 == 0 || i % 4 == 3) + (i < 4 || i >= 12);
        if (sides) {
            vfloat off =
                (block->m[i] - target->guide[i]) / (block->m[i] + target->guide[i] + 1e-6f);
            edge += target->energy[i] * (off * off) * (off * off) * (float)sides;
        }
    }
    return inner * per_step * (INNER_BLEND_SHARE / 16) + edge * EDGE_BLEND_SHARE;
}

static vfloat vendor_error(const joint_target *target, const joint_block *block)
{
    vfloat sum = v_splat(0);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vmask is_between = v_less(v_abs(block->color_step[i] - 1.5f), v_splat(1));
        sum =
            v_select(is_between, sum + target->light.weight[1][i] * block->m[i] * block->m[i], sum);
    }
    vfloat miss = (block->ends.color[1].last - block->ends.color[1].first) * VENDOR_MISS;
    return sum * miss * miss * VENDOR_SHARE;
}

vfloat KERNEL(judge_joint_block)(const joint_target *target, const joint_block *block)
{
    const transfer t = target->transfer;
    const display_curve curve = target->curve;
    const block_target *light = &target->light;
    vfloat total = v_splat(0);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat sum = v_splat(0), place = block->color_step[i] * (1 / 3.0f);
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat value = shade_of_stored(&t, ramp_at(block->ends.color[c], place)) * block->m[i];
            vfloat miss = display_of_value(&t, &curve, value) - light->shown[c][i];
            sum += miss * miss;
        }
        total += sum * light->coverage[i];
    }
    return total + (blend_error(target, block) + vendor_error(target, block)) * light->weight_unit;
}
