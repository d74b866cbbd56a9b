#include "storage/s3tc/fit.h"
#include "storage/s3tc/kernels.h"

/* A start moves the ends in from the extremes, by these shares of a step. */
static const float insets[][2] = {{0, 0},         {0.4f, 0.4f}, {-0.5f, 0.2f}, {0.2f, -0.5f},
                                  {0.7f, 0},      {0, 0.7f},    {-1, 0},       {0, -1},
                                  {-0.6f, -0.6f}, {1.2f, 0.3f}, {0.3f, 1.2f},  {-1, -1}};

static const struct {
    int starts, starts_with_limits, rounds, reach;
} budgets[QUALITY_COUNT] = {[QUALITY_FAST] = {1, 0, 1, 0},
                            [QUALITY_DEFAULT] = {4, 1, 2, 1},
                            [QUALITY_BEST] = {12, 4, 3, 1}};

typedef struct channel_search {
    const vfloat *value, *weight;
    channel_block best;
    vfloat least_error;
} channel_search;

/* Gives each texel its nearest step, keeps the block where it is the best yet, and models it. */
static ramp_model try_ends(channel_search *s, ramp ends, float steps)
{
    channel_block trial = {.ends = ends, .steps = v_splat(steps)};
    vfloat span = ends.last - ends.first, error = v_splat(0);
    vfloat per_value = steps / v_select(v_equal(span, v_splat(0)), v_splat(1), span);
    moments weights = {0}, residuals = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat value = s->value[i], weight = s->weight[i];
        vfloat step = v_round(v_clamp((value - ends.first) * per_value, 0, steps));
        vfloat place = step * (1 / steps), residual = value - ramp_at(ends, place);
        if (steps < 7) {
            vfloat limit = v_round(v_clamp(value, 0, 1));
            vmask takes_limit = v_less(v_abs(value - limit), v_abs(residual));
            step = v_select(takes_limit, STEP_OF_ZERO - limit, step);
            residual = v_select(takes_limit, value - limit, residual);
            weight = v_select(takes_limit, v_splat(0), weight);
        }
        trial.step[i] = step;
        error += s->weight[i] * residual * residual;
        add_moments(&weights, weight, place);
        add_moments(&residuals, weight * residual, place);
    }
    keep_lanes(v_less(error, s->least_error), &trial, &s->best, sizeof trial);
    s->least_error = v_min(error, s->least_error);
    return model_ramp(&weights, &residuals);
}

/* Of the values that matter and lie more than `clearance` from 0 and 1. */
static ramp extremes(const channel_search *s, float clearance)
{
    vmask seen[BLOCK_TEXELS];
    KERNEL(find_seen)(s->weight, seen);
    ramp range = {v_splat(1), v_splat(0)};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vmask counts = seen[i] & v_less(v_abs(s->value[i] - 0.5f), v_splat(0.5f - clearance));
        ramp wider = {v_min(range.first, s->value[i]), v_max(range.last, s->value[i])};
        range = ramp_select(counts, wider, range);
    }
    return range;
}

static void search_steps(channel_search *s, float steps, int starts, quality effort)
{
    ramp range = extremes(s, steps < 7 ? 0.02f : -1);
    vfloat step = (range.last - range.first) * (1 / steps);
    for (int n = 0; n < starts; n++) {
        /* Two different ends, whose steps are finer than a byte, even for a flat block. */
        ramp ends = {nearest_value(BYTE_LATTICE, range.first + step * insets[n][0] - 0.5f / 255),
                     nearest_value(BYTE_LATTICE, range.last - step * insets[n][1] + 0.5f / 255)};
        for (int round = 0; round <= budgets[effort].rounds; round++) {
            ramp_model model = try_ends(s, ends, steps);
            ends = search_ramp(&model, ends, BYTE_LATTICE, budgets[effort].reach);
        }
    }
}

void KERNEL(fit_channel)(const vfloat value[BLOCK_TEXELS], const vfloat weight[BLOCK_TEXELS],
                         quality effort, vuint words[2])
{
    channel_search s = {.value = value, .weight = weight, .least_error = v_splat(NO_ERROR_YET)};
    search_steps(&s, 7, budgets[effort].starts, effort);
    search_steps(&s, 5, budgets[effort].starts_with_limits, effort);
    KERNEL(pack_channel)(&s.best, words);
}

/* BC5 too: a half for each channel. */
lm_status KERNEL(encode_bc4)(const storage_job *job, const patch *source,
                             const block_window *blocks, workspace *space)
{
    (void)space;
    int channels = (int)job->storage->info.channels;
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(source, blocks, NULL, first, block_count(blocks));
        stored_target target;
        KERNEL(load_target)(job, source, &b, channels, &target);
        for (int c = 0; c < channels; c++) {
            vuint words[2];
            KERNEL(fit_channel)(target.value[c], target.weight[c], job->quality, words);
            store_words(&b, 8 * c, 2, words);
        }
    }
    return LM_OK;
}
