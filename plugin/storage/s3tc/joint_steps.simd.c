#include "storage/s3tc/joint.h"

/* NVIDIA's green weighs 80/256 where a third is meant, and AMD's every channel 21/64. */
#define VENDOR_MISS (1 / 3.0f - 80 / 256.0f)
#define VENDOR_SHARE 0.3f

static void find_shades(const joint_target *target, const joint_ends *ends, vfloat shade[4][3])
{
    for (int k = 0; k < 4; k++)
        for (int c = 0; c < 3; c++)
            shade[k][c] =
                shade_of_stored(&target->transfer, ramp_at(ends->color[c], v_splat((float)k / 3)));
}

INLINE vfloat per_stride_of(vfloat stride)
{
    return 1.0f / v_select(v_equal(stride, v_splat(0)), v_splat(1), stride);
}

static void shade_texels(const joint_target *target, vfloat shade[4][3], joint_block *block)
{
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat step = block->color_step[i];
        vmask is_low = v_less(step, v_splat(2)), is_end = v_less(v_splat(1), v_abs(step - 1.5f));
        UNROLL
        for (int c = 0; c < 3; c++)
            block->texels.shade[i][c] =
                target->transfer.curve == CURVE_POWER
                    ? ramp_at(block->ends.color[c], step * (1 / 3.0f))
                    : v_select(is_low, v_select(is_end, shade[0][c], shade[1][c]),
                               v_select(is_end, shade[3][c], shade[2][c]));
    }
}

INLINE vfloat choose_steps(const joint_target *target, joint_block *block, bool may_spare_black)
{
    const joint_ends *ends = &block->ends;
    vfloat shade[4][3], square[4][3];
    find_shades(target, ends, shade);
    for (int k = 0; k < 4; k++)
        for (int c = 0; c < 3; c++)
            square[k][c] = shade[k][c] * shade[k][c] + 1e-12f;
    vfloat first = ends->m.first, steps = ends->m_steps, stride = (ends->m.last - first) / steps;
    vfloat per_stride = per_stride_of(stride);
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
            vfloat length = target->weight[0][i] * square[k][0] +
                            target->weight[1][i] * square[k][1] +
                            target->weight[2][i] * square[k][2];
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
        block->texels.m[i] = v_select(v_less(m_step, v_splat(0)), least_m, first + m_step * stride);
        total += target->energy[i] - most_gain;
    }
    shade_texels(target, shade, block);
    return total * target->weight_unit;
}

vfloat KERNEL(choose_joint_steps)(const joint_target *target, joint_block *block)
{
    if (mask_any(v_less(block->ends.m_steps, v_splat(7))))
        return choose_steps(target, block, true);
    return choose_steps(target, block, false);
}

void KERNEL(follow_joint_ends)(const joint_target *target, joint_block *block)
{
    const joint_ends *ends = &block->ends;
    vfloat shade[4][3], stride = (ends->m.last - ends->m.first) / ends->m_steps;
    find_shades(target, ends, shade);
    shade_texels(target, shade, block);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        block->texels.m[i] =
            v_select(v_less(block->m_step[i], v_splat(0)), v_splat(target->transfer.threshold),
                     ends->m.first + block->m_step[i] * stride);
}

void KERNEL(blend_joint_steps)(const joint_target *target, joint_block *block)
{
    const joint_ends *ends = &block->ends;
    shade_palette palette;
    palette.count = 4;
    find_shades(target, ends, palette.shade[0]);
    for (int quadrant = 1; quadrant < 4; quadrant++)
        memcpy(palette.shade[quadrant], palette.shade[0], sizeof palette.shade[0]);

    vmask spares_black = v_less(ends->m_steps, v_splat(7));
    vfloat stride = (ends->m.last - ends->m.first) / ends->m_steps,
           low = v_min(ends->m.first, ends->m.last);
    ladder levels;
    for (int k = 0; k < LADDER_LEVELS; k++)
        levels.level[k] =
            low + v_abs(stride) * v_min((float)k - v_keep(spares_black, v_splat(1)), ends->m_steps);
    levels.level[0] = v_select(spares_black, v_splat(target->transfer.threshold), low);
    set_borders(&levels);

    vint choices[BLOCK_TEXELS];
    KERNEL(rechoose_texels)(target->light, &palette, &levels, &block->texels, choices);
    vfloat per_stride = per_stride_of(stride);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat m = block->texels.m[i],
               step = v_round(v_clamp((m - ends->m.first) * per_stride, 0, 7));
        block->color_step[i] = i_to_float(choices[i]);
        block->m_step[i] = v_select(v_less(m, low), v_splat(STEP_OF_ZERO), step);
    }
}

vfloat KERNEL(vendor_error)(const joint_target *target, const joint_block *block)
{
    vfloat sum = v_splat(0);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vmask is_between = v_less(v_abs(block->color_step[i] - 1.5f), v_splat(1));
        sum = v_select(is_between,
                       sum + target->weight[1][i] * block->texels.m[i] * block->texels.m[i], sum);
    }
    vfloat miss = (block->ends.color[1].last - block->ends.color[1].first) * VENDOR_MISS;
    return sum * miss * miss * target->weight_unit * VENDOR_SHARE;
}
