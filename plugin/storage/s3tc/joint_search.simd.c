#include "storage/s3tc/joint.h"
#include "storage/s3tc/kernels.h"

typedef struct joint_pass {
    pass_rule rule;
    int first_start, starts, hops;
    int loose_rounds, rounds; /* of refitting, before and with rounding */
    int gauges;
    int polishes; /* rounds of choosing the best candidate's steps and ends for its corners */
} joint_pass;

/* Tuned for error against time on the maps of docs/performance.md, the magnified ones for `sampled`
 * and the others for `display`. tests/bench/tune_passes.py does that. */
/* clang-format off */
/*    above                       starts: first count  hops  rounds: loose rounded  gauges polishes */
static const joint_pass fast_passes[] = {
    {{0,       NO_NEIGHBOURS, 0},         0,    1,     0,            0,    1,       4,     0},
    {{0.0097f, GUIDED_NEIGHBOURS, 0},     1,    2,     0,            0,    1,       4,     0}};
static const joint_pass default_passes[] = {
    {{0,       GUIDED_NEIGHBOURS, 0},     0,    2,     0,            1,    2,       8,     0},
    {{0.0011f, GUIDED_NEIGHBOURS, 0},     2,    3,     0,            1,    2,       8,     0},
    {{0.0035f, GUIDED_NEIGHBOURS, 0},     5,    3,     3,            1,    2,       8,     0},
    {{0.0097f, GUIDED_NEIGHBOURS, 0},     8,    4,     8,            1,    2,       8,     0}};
static const joint_pass best_passes[] = {
    {{0,       GUIDED_NEIGHBOURS, 0},     0,    4,     2,            1,    2,       14,    0},
    {{0.0004f, GUIDED_NEIGHBOURS, 0},     4,    4,     8,            1,    3,       12,    0},
    {{0.0014f, GUIDED_NEIGHBOURS, 0},     8,    4,     24,           1,    3,       12,    0},
    {{0.0043f, GUIDED_NEIGHBOURS, 0},     0,    0,     48,           1,    3,       12,    0}};

static const joint_pass magnified_fast_passes[] = {
    {{0,       NO_NEIGHBOURS, 0},         0,    1,     0,            0,    1,       3,     0},
    {{0.016f,  GUIDED_NEIGHBOURS, 0},     1,    2,     0,            0,    1,       3,     0}};
static const joint_pass magnified_default_passes[] = {
    {{0,       GUIDED_NEIGHBOURS, 0},     0,    1,     0,            0,    2,       8,     0},
    {{0.0033f, CHOSEN_NEIGHBOURS, 0},     3,    2,     0,            1,    1,       4,     1},
    {{0.011f,  CHOSEN_NEIGHBOURS, 0},     5,    3,     0,            0,    1,       8,     1},
    {{0.03f,   CHOSEN_NEIGHBOURS, 0},     0,    3,     0,            0,    1,       8,     1}};
/* An sRGB sampler blends colour and m in different spaces, and clean edges take longer to find. */
static const joint_pass magnified_srgb_passes[] = {
    {{0,       GUIDED_NEIGHBOURS, 0},     0,    1,     1,            0,    2,       8,     0},
    {{0.0024f, CHOSEN_NEIGHBOURS, 0},     3,    2,     0,            1,    1,       6,     1},
    {{0.006f,  CHOSEN_NEIGHBOURS, 0},     5,    3,     1,            0,    1,       8,     1},
    {{0.012f,  CHOSEN_NEIGHBOURS, 0},     0,    3,     2,            0,    1,       8,     2}};
/* With a mesh: see storage_job.has_mesh. */
static const joint_pass surface_passes[] = {
    {{0,       GUIDED_NEIGHBOURS, 0},     0,    1,     0,            0,    2,       8,     0},
    {{0.001f,  CHOSEN_NEIGHBOURS, 0},     3,    3,     1,            1,    2,       8,     2},
    {{0.004f,  CHOSEN_NEIGHBOURS, 0},     6,    4,     4,            1,    2,       8,     2},
    {{0.002f,  CHOSEN_NEIGHBOURS, 0},     0,    0,     0,            0,    0,       0,     2}};
static const joint_pass magnified_best_passes[] = {
    {{0,       GUIDED_NEIGHBOURS, 0},     0,    3,     0,            1,    2,       12,    0},
    {{0.0005f, CHOSEN_NEIGHBOURS, 0},     3,    4,     2,            1,    2,       12,    2},
    {{0.0018f, CHOSEN_NEIGHBOURS, 0},     7,    5,     8,            1,    2,       12,    2},
    {{0.005f,  CHOSEN_NEIGHBOURS, 0},     0,    6,     16,           1,    2,       12,    3},
    {{0.001f,  CHOSEN_NEIGHBOURS, 0},     0,    0,     0,            0,    0,       0,     2}};
/* clang-format on */

/* By storage_job.is_magnified, and by quality. */
static const pass_table presets[2][QUALITY_COUNT] = {
    {PASS_TABLE(fast_passes), PASS_TABLE(default_passes), PASS_TABLE(best_passes)},
    {PASS_TABLE(magnified_fast_passes), PASS_TABLE(magnified_default_passes),
     PASS_TABLE(magnified_best_passes)}};

/* The most fruitful come first. */
static const struct {
    float share;
    bool spares_black;
} starts[] = {{0.9f, false}, {1.1f, false}, {1, true},     {0.6f, false},
              {1, false},    {0.8f, false}, {0.3f, false}, {1.3f, false},
              {0.85f, true}, {0, false},    {0.7f, false}, {0.45f, false}};

typedef struct joint_search {
    block_target light;
    joint_target target;
    const joint_pass *pass;
    joint_block best, trial;
    vfloat least_error; /* with the vendors' */
    uint32_t random;
} joint_search;

/* `estimate` serves a pass without neighbours. */
static void keep_if_better(joint_search *s, vfloat estimate)
{
    vfloat error = s->pass->rule.neighbours == NO_NEIGHBOURS
                       ? estimate
                       : KERNEL(split_error)(&s->light, &s->trial.texels) +
                             KERNEL(vendor_error)(&s->target, &s->trial);
    keep_lanes(v_less(error, s->least_error), &s->trial, &s->best, sizeof s->best);
    s->least_error = v_min(error, s->least_error);
}

static void descend(joint_search *s, joint_ends from)
{
    joint_block *trial = &s->trial;
    trial->ends = from;
    (void)KERNEL(choose_joint_steps)(&s->target, trial);
    for (int round = -s->pass->loose_rounds; round < s->pass->rounds; round++) {
        gauge_sweep sweep = {round < 0 ? 0 : s->pass->gauges, 0.026f,
                             0.5f * next_random(&s->random), false};
        trial->ends = KERNEL(refit_joint_ends)(&s->target, trial, sweep);
        vfloat estimate = KERNEL(choose_joint_steps)(&s->target, trial);
        if (round >= 0)
            keep_if_better(s, estimate);
    }
}

/* Moves the best ends by about a step of m, far enough for texels to take other steps. */
static joint_ends hop(joint_search *s)
{
    joint_ends ends = s->best.ends;
    vfloat stride = (ends.m.last - ends.m.first) / ends.m_steps;
    vfloat relative = stride / (ends.m.last + ends.m.first + 1e-6f);
    ends.m.first += stride * (0.6f * next_random(&s->random));
    ends.m.last += stride * (0.8f * next_random(&s->random));
    vfloat tilt = relative * (1.2f * next_random(&s->random));
    for (int c = 0; c < 3; c++)
        ends.color[c] =
            (ramp){ends.color[c].first * (1.0f - tilt), ends.color[c].last * (1.0f + tilt)};
    return ends;
}

/* A halo needs both ramps to be long. This is only to send such blocks to a pass that sees it. */
static vfloat likely_halo(const joint_search *s)
{
    const joint_ends *ends = &s->best.ends;
    vfloat color = {0}, weight = {0}, m = ends->m.last - ends->m.first;
    for (int c = 0; c < 3; c++)
        color += (ends->color[c].last - ends->color[c].first) *
                 (ends->color[c].last - ends->color[c].first);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        weight += s->light.weight[i][1];
    return s->light.rules->is_magnified ? color * m * m * weight * 0.004f : v_splat(0);
}

static void offer_best(const joint_search *s, block_visit *visit)
{
    const joint_ends *ends = &s->best.ends;
    const transfer *t = &s->target.transfer;
    color_block color = {{ends->color[0], ends->color[1], ends->color[2]}, v_splat(3), {{0}}};
    channel_block alpha = {
        {alpha_of_multiplier(t, ends->m.first), alpha_of_multiplier(t, ends->m.last)},
        ends->m_steps,
        {{0}}};
    memcpy(color.step, s->best.color_step, sizeof color.step);
    memcpy(alpha.step, s->best.m_step, sizeof alpha.step);
    vuint words[4];
    KERNEL(pack_channel)(&alpha, words);
    KERNEL(pack_color)(&color, words + 2);
    vfloat error = s->pass->rule.neighbours == NO_NEIGHBOURS
                       ? s->least_error + likely_halo(s)
                       : s->least_error - KERNEL(vendor_error)(&s->target, &s->best);
    offer_blocks(visit, error, 0, 4, words);
}

/* Takes up the blocks that an earlier pass stored. */
static void resume(joint_search *s, const batch *b)
{
    const transfer *t = &s->target.transfer;
    vuint words[4];
    load_words(b, 0, 4, words);
    channel_block alpha;
    color_block color;
    KERNEL(unpack_channel_ends)(words, &alpha);
    KERNEL(unpack_color_ends)(words + 2, false, &color);
    s->trial.ends = (joint_ends){
        {color.ends[0], color.ends[1], color.ends[2]},
        {multiplier_of_alpha(t, alpha.ends.first), multiplier_of_alpha(t, alpha.ends.last)},
        alpha.steps};
    keep_if_better(s, KERNEL(choose_joint_steps)(&s->target, &s->trial));
}

/* Steps and ends in turn, both counting the corners. */
static void polish(joint_search *s, int rounds)
{
    joint_block *trial = &s->trial;
    *trial = s->best;
    for (int round = 0; round < rounds; round++) {
        KERNEL(blend_joint_steps)(&s->target, trial);
        if (round == 0)
            keep_if_better(s, s->least_error);
        gauge_sweep sweep = {4, 0.026f, 0.5f * next_random(&s->random), true};
        trial->ends = KERNEL(refit_joint_ends)(&s->target, trial, sweep);
        KERNEL(follow_joint_ends)(&s->target, trial);
        if (round == rounds - 1)
            KERNEL(blend_joint_steps)(&s->target, trial);
        keep_if_better(s, s->least_error);
    }
}

static void improve(void *state, block_visit *visit)
{
    joint_search *s = state;
    const joint_pass *pass = s->pass = (const joint_pass *)visit->run->pass;
    s->least_error = v_splat(NO_ERROR_YET);
    s->random = (uint32_t)visit->run->number;
    KERNEL(load_joint_target)(&s->light, &s->target);
    if (visit->run->number > 0)
        resume(s, &visit->batch);
    for (int i = pass->first_start; i < pass->first_start + pass->starts; i++)
        descend(s, KERNEL(split_brightness)(&s->target, starts[i].share, starts[i].spares_black));
    for (int i = 0; i < pass->hops; i++)
        descend(s, hop(s));
    if (pass->polishes)
        polish(s, pass->polishes);
    offer_best(s, visit);
}

static void unpack(void *state, const batch *b, split_texels *texels)
{
    const transfer *t = &((const joint_search *)state)->light.rules->transfer;
    vuint words[4];
    vfloat stored[3][BLOCK_TEXELS];
    load_words(b, 0, 4, words);
    KERNEL(unpack_channel)(words, texels->m);
    KERNEL(unpack_color)(words + 2, false, stored);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        texels->m[i] = multiplier_of_alpha(t, texels->m[i]);
        for (int c = 0; c < 3; c++)
            texels->shade[i][c] = shade_of_stored(t, stored[c][i]);
    }
}

static pass_table passes_for(const storage_job *job)
{
    if (job->is_magnified && job->quality == QUALITY_DEFAULT && job->has_mesh)
        return (pass_table)PASS_TABLE(surface_passes);
    if (job->is_magnified && job->quality == QUALITY_DEFAULT && job->transfer.curve == CURVE_SRGB)
        return (pass_table)PASS_TABLE(magnified_srgb_passes);
    return presets[job->is_magnified][job->quality];
}

lm_status KERNEL(encode_bc3_jointly)(const storage_job *job, const patch *source,
                                     const block_window *blocks, workspace *space)
{
    joint_search *s = workspace_take(space, sizeof *s);
    if (!s)
        return LM_ERROR_MEMORY;
    const split_search search = {.rules = {job->transfer, job->curve, job->is_magnified, 1,
                                           1 / GUIDED_COLOR, job->transfer.threshold + 1e-4f},
                                 .passes = passes_for(job),
                                 .state = s,
                                 .target = &s->light,
                                 .improve = improve,
                                 .unpack = unpack};
    return KERNEL(search_splits)(&search, source, blocks, job->cancelled, space);
}
