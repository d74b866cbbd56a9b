#include "storage/s3tc/joint.h"
#include "storage/s3tc/kernels.h"

typedef struct search_stage {
    float above_error; /* only blocks that are still worse than this take part */
    int starts, hops;
    int loose_rounds, rounds; /* of refitting, before and with rounding */
    int gauges;
} search_stage;

enum { MOST_STAGES = 6 };

static const search_stage presets[QUALITY_COUNT][MOST_STAGES] = {
    [QUALITY_FAST] = {{0, 1, 0, 0, 1, 4}, {1.5e-3f, 2, 0, 0, 1, 4}},
    [QUALITY_DEFAULT] = {{0, 2, 0, 1, 2, 8},
                         {2e-5f, 3, 0, 1, 2, 8},
                         {2e-4f, 3, 3, 1, 2, 8},
                         {1.5e-3f, 4, 8, 1, 2, 8}},
    [QUALITY_BEST] = {{0, 4, 2, 1, 2, 14},
                      {3e-6f, 4, 8, 1, 3, 12},
                      {3e-5f, 4, 24, 1, 3, 12},
                      {3e-4f, 0, 48, 1, 3, 12}},
};

/* The most fruitful come first. Stages take them in turn. */
static const struct {
    float share;
    bool spares_black;
} starts[] = {{0.9f, false}, {1.1f, false}, {1, true},     {0.6f, false},
              {1, false},    {0.8f, false}, {0.3f, false}, {1.3f, false},
              {0.85f, true}, {0, false},    {0.7f, false}, {0.45f, false}};

typedef struct joint_search {
    joint_target target;
    joint_block best;
    vfloat least_error;
    uint32_t random;
} joint_search;

/* The same numbers for every block, so that its neighbours in the batch play no part. */
static float next_signed_unit(joint_search *s)
{
    s->random = s->random * 1664525u + 1013904223u;
    return (float)(s->random >> 8) * 0x1p-23f - 1;
}

static void keep_if_better(joint_search *s, const joint_block *trial)
{
    vfloat error = KERNEL(judge_joint_block)(&s->target, trial);
    vmask is_better = v_less(error, s->least_error);
    if (!mask_any(is_better))
        return;
    s->least_error = v_min(error, s->least_error);
    joint_ends *ends = &s->best.ends;
    for (int c = 0; c < 3; c++)
        ends->color[c] = ramp_select(is_better, trial->ends.color[c], ends->color[c]);
    ends->m = ramp_select(is_better, trial->ends.m, ends->m);
    ends->m_steps = v_select(is_better, trial->ends.m_steps, ends->m_steps);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        s->best.color_step[i] = v_select(is_better, trial->color_step[i], s->best.color_step[i]);
        s->best.m_step[i] = v_select(is_better, trial->m_step[i], s->best.m_step[i]);
    }
}

static void descend(joint_search *s, joint_ends from, const search_stage *stage)
{
    joint_block trial;
    trial.ends = from;
    (void)KERNEL(choose_joint_steps)(&s->target, &trial);
    for (int round = -stage->loose_rounds; round < stage->rounds; round++) {
        gauge_sweep sweep = {round < 0 ? 0 : stage->gauges, 0.026f, 0.5f * next_signed_unit(s)};
        trial.ends = KERNEL(refit_joint_ends)(&s->target, &trial, sweep);
        (void)KERNEL(choose_joint_steps)(&s->target, &trial);
        if (round >= 0)
            keep_if_better(s, &trial);
    }
}

/* Moves the best ends by about a step of m, far enough for texels to take other steps. */
static joint_ends hop(joint_search *s)
{
    joint_ends ends = s->best.ends;
    vfloat stride = (ends.m.last - ends.m.first) / ends.m_steps;
    vfloat relative = stride / (ends.m.last + ends.m.first + 1e-6f);
    ends.m.first += stride * (0.6f * next_signed_unit(s));
    ends.m.last += stride * (0.8f * next_signed_unit(s));
    vfloat tilt = relative * (1.2f * next_signed_unit(s));
    for (int c = 0; c < 3; c++)
        ends.color[c] =
            (ramp){ends.color[c].first * (1.0f - tilt), ends.color[c].last * (1.0f + tilt)};
    return ends;
}

static void store_best(const joint_search *s, const batch *b)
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
    store_words(b, 0, 4, words);
}

/* Takes up the blocks that an earlier stage stored. */
static void resume(joint_search *s, const batch *b)
{
    const transfer *t = &s->target.transfer;
    vuint words[4];
    load_words(b, 0, 4, words);
    channel_block alpha;
    color_block color;
    KERNEL(unpack_channel_ends)(words, &alpha);
    KERNEL(unpack_color_ends)(words + 2, false, &color);
    joint_block trial;
    trial.ends = (joint_ends){
        {color.ends[0], color.ends[1], color.ends[2]},
        {multiplier_of_alpha(t, alpha.ends.first), multiplier_of_alpha(t, alpha.ends.last)},
        alpha.steps};
    (void)KERNEL(choose_joint_steps)(&s->target, &trial);
    keep_if_better(s, &trial);
}

lm_status KERNEL(encode_bc3_jointly)(const storage_job *job, const patch *source,
                                     const block_window *blocks, workspace *space)
{
    int count = block_count(blocks), first_start = 0;
    int *list = workspace_take(space, (size_t)count * sizeof *list);
    if (!list)
        return LM_ERROR_MEMORY;
    const search_stage *stages = presets[job->quality];
    for (int n = 0; n < MOST_STAGES && stages[n].rounds > 0; n++) {
        const search_stage *stage = &stages[n];
        float next_above = n + 1 < MOST_STAGES ? stage[1].above_error : 0;
        int kept = 0;
        for (int first = 0; first < count; first += LANES) {
            batch b = batch_at(source, blocks, n ? list : NULL, first, count);
            joint_search s;
            s.best = (joint_block){0};
            s.least_error = v_splat(NO_ERROR_YET);
            s.random = (uint32_t)n * 2654435761u;
            KERNEL(load_joint_target)(job, source, &b, &s.target);
            if (n > 0)
                resume(&s, &b);
            for (int i = first_start; i < first_start + stage->starts; i++)
                descend(
                    &s,
                    KERNEL(split_brightness)(&s.target, starts[i].share, starts[i].spares_black),
                    stage);
            for (int i = 0; i < stage->hops; i++)
                descend(&s, hop(&s), stage);
            store_best(&s, &b);
            for (int lane = 0; lane < b.count; lane++)
                if (s.least_error[lane] > next_above)
                    list[kept++] = n ? list[first + lane] : first + lane;
        }
        count = kept;
        first_start += stage->starts;
    }
    return LM_OK;
}
