#include "storage/s3tc/fit.h"
#include "storage/s3tc/kernels.h"

/* A start moves the ends in from the line's extremes, by these shares of its length. */
static const float insets[][2] = {{0.04f, 0.04f}, {-0.25f, 0}, {0, -0.25f},   {0.15f, 0.15f},
                                  {-0.5f, 0},     {0, -0.5f},  {0.25f, 0},    {0, 0.25f},
                                  {-0.2f, -0.2f}, {-1, -1},    {-0.1f, 0.1f}, {0.1f, -0.1f}};

static const struct {
    int starts, starts_with_zero, rounds, reach;
} budgets[QUALITY_COUNT] = {[QUALITY_FAST] = {1, 0, 2, 1},
                            [QUALITY_DEFAULT] = {4, 1, 3, 1},
                            [QUALITY_BEST] = {12, 6, 4, 2}};

typedef struct color_search {
    const stored_target *target;
    const storage_job *judge;
    color_block best;
    vfloat least_error;
} color_search;

/* The places where a texel's error is taken: its stored values, or what they show. */
static vfloat judged(const color_search *s, vfloat stored)
{
    if (!s->judge)
        return stored;
    const transfer *t = &s->judge->transfer;
    return display_of_light(&s->judge->curve, apply_curve(t, stored) * t->scale);
}

static vfloat choose_steps(const color_search *s, color_block *block, int steps)
{
    const stored_target *target = s->target;
    vfloat palette[4][3] = {0}, total = v_splat(0);
    for (int k = 0; k <= steps; k++)
        for (int c = 0; c < 3; c++)
            palette[k][c] = judged(s, ramp_at(block->ends[c], v_splat((float)k / (float)steps)));
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat least = v_splat(NO_ERROR_YET), step = v_splat(0);
        UNROLL
        for (int k = 0; k < 4; k++) {
            vfloat error = v_splat(0);
            UNROLL
            for (int c = 0; c < 3; c++) {
                vfloat miss = (s->judge ? target->shown : target->value)[c][i] - palette[k][c];
                error += miss * miss * (s->judge ? target->coverage[i] : target->weight[c][i]);
            }
            step =
                v_select(v_less(error, least), v_splat(k > steps ? STEP_OF_ZERO : (float)k), step);
            least = v_min(error, least);
        }
        block->step[i] = step;
        total += least;
    }
    return total;
}

static void keep_if_better(color_search *s, const color_block *trial, vfloat error)
{
    keep_lanes(v_less(error, s->least_error), trial, &s->best, sizeof *trial);
    s->least_error = v_min(error, s->least_error);
}

static void refit_ends(const stored_target *target, color_block *block, int steps, int reach)
{
    for (int c = 0; c < 3; c++) {
        moments weights = {0}, residuals = {0};
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            vfloat place = block->step[i] * (1 / (float)steps);
            vfloat weight = v_select(v_less(place, v_splat(0)), v_splat(0), target->weight[c][i]);
            add_moments(&weights, weight, place);
            add_moments(&residuals, weight * (target->value[c][i] - ramp_at(block->ends[c], place)),
                        place);
        }
        ramp_model model = model_ramp(&weights, &residuals);
        block->ends[c] = search_ramp(&model, block->ends[c], COLOR_LATTICE(c), reach);
    }
}

/* With 2 steps, what is far darker than the rest of its block is left to the zero. */
static void fit_lit_texels(const stored_target *target, int steps, ramp line[3])
{
    vmask seen[BLOCK_TEXELS];
    vfloat weight[BLOCK_TEXELS], sum[BLOCK_TEXELS], dark = v_splat(0);
    KERNEL(find_seen)(target->coverage, seen);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        sum[i] = target->value[0][i] + target->value[1][i] + target->value[2][i];
        dark = v_max(dark, sum[i] * (steps == 2 ? 0.1f : 0));
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vmask is_lit = v_less_equal(dark, sum[i]);
        seen[i] &= is_lit;
        weight[i] = target->weight[0][i] + target->weight[1][i] + target->weight[2][i];
        weight[i] = v_select(is_lit, weight[i], v_splat(0));
    }
    KERNEL(fit_color_line)(target->value, weight, seen, line);
}

static void search_steps(color_search *s, int steps, int starts, quality effort)
{
    ramp line[3];
    if (starts > 0)
        fit_lit_texels(s->target, steps, line);
    for (int n = 0; n < starts; n++) {
        color_block trial = {.steps = v_splat((float)steps)};
        for (int c = 0; c < 3; c++)
            trial.ends[c] = (ramp){ramp_at(line[c], v_splat(insets[n][0])),
                                   ramp_at(line[c], v_splat(1 - insets[n][1]))};
        (void)choose_steps(s, &trial, steps);
        for (int round = 0; round < budgets[effort].rounds; round++) {
            refit_ends(s->target, &trial, steps, budgets[effort].reach);
            keep_if_better(s, &trial, choose_steps(s, &trial, steps));
        }
    }
}

void KERNEL(fit_color)(const stored_target *target, const storage_job *judge, bool is_bc1,
                       quality effort, vuint words[2])
{
    color_search s = {.target = target, .judge = judge, .least_error = v_splat(NO_ERROR_YET)};
    search_steps(&s, 3, budgets[effort].starts, effort);
    search_steps(&s, 2, is_bc1 ? budgets[effort].starts_with_zero : 0, effort);
    KERNEL(pack_color)(&s.best, words);
}

lm_status KERNEL(encode_bc1)(const storage_job *job, const patch *source,
                             const block_window *blocks, workspace *space)
{
    (void)space;
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(source, blocks, NULL, first, block_count(blocks));
        stored_target target;
        vuint words[2];
        KERNEL(load_target)(job, source, &b, 3, &target);
        KERNEL(fit_color)(&target, job, true, job->quality, words);
        store_words(&b, 0, 2, words);
    }
    return LM_OK;
}
