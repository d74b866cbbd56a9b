/* With the steps fixed, the error is close to a quadratic in the eight ends. */
#include "storage/s3tc/joint.h"

/* What straying from the guide costs, by the fourth power. */
#define GAUGE_SHARE 0.25f

typedef struct joint_model {
    ramp_model color[3], m;
    /* What moving a channel's first and its last end by 1 takes from the pull on m. */
    ramp by_first[3], by_last[3];
    vfloat energy, to_guide;
} joint_model;

/* The points whose errors a fit counts: texels, and after them perhaps corners. */
enum { MOST_POINTS = BLOCK_TEXELS + BLOCK_CORNERS };

typedef struct fit_points {
    int count;
    vfloat color_place[MOST_POINTS], m_place[MOST_POINTS];
    vfloat color_gain[MOST_POINTS]; /* of the value, as both ends of a channel move */
    vfloat m_share[MOST_POINTS];    /* the same for m, over the shade; the fixed least m has none */
    vfloat m_weight[MOST_POINTS], m_residual[MOST_POINTS];
    corner_state corners[BLOCK_CORNERS];
} fit_points;

typedef struct channel_sums {
    moments weights, residuals, shared, shared_by_m;
} channel_sums;

INLINE void add_point(fit_points *p, int i, vfloat weight, vfloat shade, vfloat residual,
                      channel_sums *sums)
{
    vfloat place = p->color_place[i], gain = p->color_gain[i], m_gain = shade * p->m_share[i];
    vfloat by_color = weight * gain, by_m = weight * m_gain;
    add_moments(&sums->weights, by_color * gain, place);
    add_moments(&sums->residuals, by_color * residual, place);
    p->m_weight[i] += by_m * m_gain;
    p->m_residual[i] += by_m * residual;
    add_moments(&sums->shared, by_m * gain, place);
    add_moments(&sums->shared_by_m, by_m * gain * p->m_place[i], place);
}

static void model_channel(const joint_target *target, const joint_block *block, fit_points *p,
                          int c, joint_model *model)
{
    channel_sums sums = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat shade = block->texels.shade[i][c];
        add_point(p, i, target->weight[c][i], shade,
                  target->light->value[i][c] - shade * p->color_gain[i], &sums);
    }
    vfloat per_unit = 1.0f / target->weight_unit;
    for (int n = 0; n < p->count - BLOCK_TEXELS; n++)
        add_point(p, BLOCK_TEXELS + n,
                  v_min(target->light->corners[n].weight[c] * per_unit, v_splat(1e4f)),
                  p->corners[n].shade[c], p->corners[n].lack[c], &sums);
    model->color[c] = model_ramp(&sums.weights, &sums.residuals);
    ramp all = pull_of(&sums.shared), on_last = pull_of(&sums.shared_by_m);
    model->by_first[c] = (ramp){all.first - on_last.first, on_last.first};
    model->by_last[c] = (ramp){all.last - on_last.last, on_last.last};
}

/* A corner moves with the ends as a texel at the mean of its texels' places would. */
static void add_corners(const joint_target *target, const joint_block *block, fit_points *p)
{
    p->count = MOST_POINTS;
    KERNEL(find_corner_states)(target->light, &block->texels, p->corners);
    KERNEL(sum_at_corners)(p->color_place, p->color_place + BLOCK_TEXELS);
    KERNEL(sum_at_corners)(p->m_place, p->m_place + BLOCK_TEXELS);
    KERNEL(sum_at_corners)(p->m_share, p->m_share + BLOCK_TEXELS);
    for (int n = 0, i = BLOCK_TEXELS; n < BLOCK_CORNERS; n++, i++) {
        float inside = texels_at_corner(n);
        p->color_place[i] *= 1 / inside;
        p->color_gain[i] = p->corners[n].m * inside;
        p->m_place[i] /= v_max(p->m_share[i], v_splat(1));
        p->m_weight[i] = p->m_residual[i] = v_splat(0);
    }
}

static void model_block(const joint_target *target, const joint_block *block, bool counts_corners,
                        joint_model *model)
{
    fit_points p;
    p.count = BLOCK_TEXELS;
    vfloat per_step = 1.0f / block->ends.m_steps;
    vfloat energy = v_splat(0), m_sum = v_splat(1e-20f), guide_sum = v_splat(1e-20f);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        p.color_place[i] = block->color_step[i] * (1 / 3.0f);
        p.color_gain[i] = block->texels.m[i];
        p.m_place[i] = v_max(block->m_step[i], v_splat(0)) * per_step;
        p.m_share[i] = v_min(block->m_step[i] + 1.0f, v_splat(1));
        p.m_weight[i] = p.m_residual[i] = v_splat(0);
        energy += target->energy[i];
        m_sum += target->energy[i] * block->texels.m[i];
        guide_sum += target->energy[i] * target->light->guide[i];
    }
    model->energy = energy;
    model->to_guide = counts_corners ? v_splat(1) : v_clamp(m_sum / guide_sum, 0.25f, 4);
    if (counts_corners)
        add_corners(target, block, &p);
    for (int c = 0; c < 3; c++)
        model_channel(target, block, &p, c, model);
    moments weights = {0}, residuals = {0};
    for (int i = 0; i < p.count; i++) {
        add_moments(&weights, p.m_weight[i], p.m_place[i]);
        add_moments(&residuals, p.m_residual[i], p.m_place[i]);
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
    model_block(target, block, sweep.counts_corners, &model);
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
