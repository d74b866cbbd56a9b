/* With the steps fixed, the error is close to a quadratic in the eight ends. */
#include "storage/s3tc/joint.h"

#define GAUGE_SHARE 0.25f

typedef struct joint_model {
    ramp_model color[3], m;
    /* What moving a channel's first and its last end by 1 takes from the pull on m. */
    ramp by_first[3], by_last[3];
    vfloat energy, to_guide;
} joint_model;

typedef struct texel_places {
    vfloat color[BLOCK_TEXELS], m[BLOCK_TEXELS];
    vfloat m_is_free[BLOCK_TEXELS]; /* 0 for a texel that has the fixed least m, and else 1 */
} texel_places;

INLINE void model_channel(const joint_target *target, const joint_block *block,
                          const texel_places *places, int c, bool is_curved, joint_model *model,
                          vfloat m_weight[BLOCK_TEXELS], vfloat m_residual[BLOCK_TEXELS])
{
    moments weights = {0}, residuals = {0}, shared = {0}, shared_by_m = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat place = places->color[i], m = block->m[i], weight = target->light.weight[c][i];
        vfloat shade = ramp_at(block->ends.color[c], place);
        shade = is_curved ? shade_of_stored(&target->transfer, shade) : shade;
        vfloat residual = target->light.value[c][i] - shade * m;
        add_moments(&weights, weight * m * m, place);
        add_moments(&residuals, weight * m * residual, place);
        vfloat along = weight * shade * places->m_is_free[i];
        m_weight[i] += along * shade;
        m_residual[i] += along * residual;
        add_moments(&shared, along * m, place);
        add_moments(&shared_by_m, along * m * places->m[i], place);
    }
    model->color[c] = model_ramp(&weights, &residuals);
    ramp all = pull_of(&shared), on_last = pull_of(&shared_by_m);
    model->by_first[c] = (ramp){all.first - on_last.first, on_last.first};
    model->by_last[c] = (ramp){all.last - on_last.last, on_last.last};
}

static void model_block(const joint_target *target, const joint_block *block, joint_model *model)
{
    texel_places places;
    vfloat m_weight[BLOCK_TEXELS], m_residual[BLOCK_TEXELS];
    vfloat per_step = 1.0f / block->ends.m_steps;
    vfloat energy = v_splat(0), m_sum = v_splat(1e-20f), guide_sum = v_splat(1e-20f);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        places.color[i] = block->color_step[i] * (1 / 3.0f);
        places.m[i] = block->m_step[i] * per_step;
        places.m_is_free[i] = v_min(block->m_step[i] + 1.0f, v_splat(1));
        m_weight[i] = m_residual[i] = v_splat(0);
        energy += target->energy[i];
        m_sum += target->energy[i] * block->m[i];
        guide_sum += target->energy[i] * target->guide[i];
    }
    model->energy = energy;
    model->to_guide = v_clamp(m_sum / guide_sum, 0.25f, 4);
    for (int c = 0; c < 3; c++) {
        if (target->transfer.curve == CURVE_POWER)
            model_channel(target, block, &places, c, false, model, m_weight, m_residual);
        else
            model_channel(target, block, &places, c, true, model, m_weight, m_residual);
    }
    moments weights = {0}, residuals = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        add_moments(&weights, m_weight[i], places.m[i]);
        add_moments(&residuals, m_residual[i], places.m[i]);
    }
    model->m = model_ramp(&weights, &residuals);
}

INLINE ramp pull_on_m_after(const joint_model *model, int c, ramp move, ramp pull)
{
    ramp by_first = model->by_first[c], by_last = model->by_last[c];
    return (ramp){pull.first - by_first.first * move.first - by_last.first * move.last,
                  pull.last - by_first.last * move.first - by_last.last * move.last};
}

INLINE ramp pull_on_color_after(const joint_model *model, int c, ramp move)
{
    ramp by_first = model->by_first[c], by_last = model->by_last[c], pull = model->color[c].pull;
    return (ramp){pull.first - by_first.first * move.first - by_first.last * move.last,
                  pull.last - by_last.first * move.first - by_last.last * move.last};
}

/* Solves for colour and for m in turn. */
static joint_ends ideal_ends(const joint_model *model, const joint_ends *ends)
{
    joint_ends ideal = *ends;
    for (int round = 0; round < 3; round++) {
        ramp pull = model->m.pull, m_move = ramp_minus(ideal.m, ends->m);
        UNROLL
        for (int c = 0; c < 3; c++) {
            ideal.color[c] =
                ideal_ramp(&model->color[c], ends->color[c], pull_on_color_after(model, c, m_move));
            pull = pull_on_m_after(model, c, ramp_minus(ideal.color[c], ends->color[c]), pull);
        }
        ideal.m = ideal_ramp(&model->m, ends->m, pull);
    }
    return ideal;
}

/* Rounds colour at `gauge` times its ideal, then m to suit. Returns the change in error. */
INLINE vfloat round_at_gauge(const joint_model *model, const joint_ends *ends,
                             const joint_ends *ideal, lattice m_lattice, vfloat gauge,
                             joint_ends *rounded)
{
    vfloat inverse = 1.0f / gauge, change = v_splat(0);
    ramp pull = model->m.pull;
    UNROLL
    for (int c = 0; c < 3; c++) {
        const ramp_model *color = &model->color[c];
        rounded->color[c] = round_ramp(color, ramp_times(ideal->color[c], gauge), COLOR_LATTICE(c));
        ramp move = ramp_minus(ramp_times(rounded->color[c], inverse), ends->color[c]);
        change += error_change(color, move, color->pull);
        pull = pull_on_m_after(model, c, move, pull);
    }
    ramp m = ramp_times(ideal_ramp(&model->m, ends->m, pull), inverse);
    rounded->m = round_ramp(&model->m, m, m_lattice);
    return change +
           error_change(&model->m, ramp_minus(ramp_times(rounded->m, gauge), ends->m), pull);
}

joint_ends KERNEL(refit_joint_ends)(const joint_target *target, const joint_block *block,
                                    gauge_sweep sweep)
{
    joint_model model;
    model_block(target, block, &model);
    joint_ends ideal = ideal_ends(&model, &block->ends), best = ideal, trial;

    /* Keep the sweep where colour and m both stay in their ranges, as far as they can. */
    vfloat top_color = v_splat(1e-3f);
    for (int c = 0; c < 3; c++)
        top_color = v_max3(top_color, ideal.color[c].first, ideal.color[c].last);
    float reach = 0.5f * sweep.spacing * (float)(sweep.count > 0 ? sweep.count - 1 : 0);
    vfloat low_m = v_max(v_min(ideal.m.first, ideal.m.last), v_splat(1e-3f));
    vfloat highest =
        v_min(1.0f / top_color, low_m * (1.02f / (target->transfer.threshold + 1e-4f)));
    vfloat centre =
        v_min(model.to_guide, v_max(highest, model.to_guide * 0.5f) * (1 / (1 + reach)));
    centre = v_max(centre, v_max(ideal.m.first, ideal.m.last) * (1 / (1 - reach)));
    centre = v_clamp(centre, 0.2f, 5);

    lattice m_lattice = multiplier_lattice(&target->transfer);
    vfloat least = v_splat(NO_ERROR_YET), per_guide = 1.0f / model.to_guide;
    for (int n = 0; n < sweep.count; n++) {
        vfloat gauge = centre * (1 - reach + sweep.spacing * ((float)n + sweep.offset));
        vfloat change = round_at_gauge(&model, &block->ends, &ideal, m_lattice, gauge, &trial);
        vfloat off = (gauge * per_guide - 1.0f) * 0.5f;
        change += model.energy * (off * off) * (off * off) * GAUGE_SHARE;
        vmask is_better = v_less(change, least);
        least = v_min(change, least);
        for (int c = 0; c < 3; c++)
            best.color[c] = ramp_select(is_better, trial.color[c], best.color[c]);
        best.m = ramp_select(is_better, trial.m, best.m);
    }
    return best;
}
