/* A preset is a list of passes. Each takes the blocks whose error is still above its threshold,
 * searches afresh, and replaces those that it beats. */
#include "storage/bc6h/search.h"

enum { MOST_PASSES = 8 };

typedef struct search_pass {
    int regions;      /* 0 ends the list */
    float threshold;  /* in the root mean square error of a block's texels */
    float darkness;   /* light below this share of the error so far is as good as black */
    int partitions;   /* how many of the most promising are tried */
    int modes;        /* for each partition: 1 or 2 */
    int shakes;       /* of each of those candidates, judged by the model */
    int exact_rounds; /* under the true error: the first only chooses indices, the rest refit */
    int exact_shakes; /* of the winner */
} search_pass;

// clang-format off
static const search_pass presets[QUALITY_COUNT][MOST_PASSES] = {
    [QUALITY_FAST] = {
        {1, 0,       0.5f,  1, 1,  0, 0,  0},
        {2, 0.016f,  0.3f,  1, 1,  0, 0,  0}},
    [QUALITY_DEFAULT] = {
        {1, 0,       0.5f,  1, 1,  0, 0,  0},
        {1, 0.0002f, 0.2f,  1, 1, 10, 2,  0},
        {2, 0.0004f, 0.2f,  2, 1,  4, 2,  3},
        {2, 0.003f,  0.1f,  4, 1,  8, 2, 10}},
    [QUALITY_BEST] = {
        {1, 0,       0.5f,  1, 1,  0, 0,  0},
        {1, 0.0001f, 0.2f,  1, 2, 16, 2, 12},
        {2, 0.0002f, 0.2f,  4, 1, 12, 2, 12},
        {1, 0.0015f, 0.05f, 1, 2, 32, 3, 32},
        {2, 0.0015f, 0.1f,  8, 2, 32, 3, 48}},
};
// clang-format on

typedef struct search {
    const search_pass *pass;
    uint32_t random; /* restarts with each batch, so a block's neighbours play no part */
    source_texels source;
    error_model model;
    region_map map; /* of the candidate at hand */
} search;

typedef struct block_state {
    float error;      /* squared, and summed over the texels */
    float brightness; /* of the brightest sample, as shown */
} block_state;

INLINE vfloat total_error(const candidate *block)
{
    return block->error[0] + block->error[1];
}

static void keep_better_lanes(const candidate *trial, candidate *best)
{
    vmask better = v_less(total_error(trial), total_error(best));
    for (size_t n = 0; n < sizeof *best / sizeof(vfloat); n++)
        ((vfloat *)best)[n] = v_select(better, ((const vfloat *)trial)[n], ((vfloat *)best)[n]);
}

/* Whether the second region of one candidate can be stored with the first of another. */
static vmask can_join(const candidate *first, const candidate *second)
{
    vmask fits = mask_not((vmask){0});
    for (int c = 0; c < 3; c++)
        for (int end = 0; end < 2; end++) {
            vfloat delta = second->codes.at[1][end][c] - first->codes.at[0][0][c];
            fits &= v_less(v_abs(delta + 0.5f), first->grid.reach[c]);
        }
    return fits;
}

/* Both have one partition and mode, so each region can improve on its own. */
static void keep_better_regions(int regions, const candidate *trial, candidate *best)
{
    vmask whole = v_less(total_error(trial), total_error(best)), take[2] = {whole, whole};
    if (regions == 2) {
        vmask first = v_less(trial->error[0], best->error[0]);
        vmask second = v_less(trial->error[1], best->error[1]);
        vmask first_only = first & mask_not(second) & can_join(trial, best);
        vmask second_only = second & mask_not(first) & can_join(best, trial);
        take[0] = (whole | first_only) & mask_not(second_only);
        take[1] = (whole | second_only) & mask_not(first_only);
    }
    for (int r = 0; r < 2; r++) {
        best->error[r] = v_select(take[r], trial->error[r], best->error[r]);
        for (int end = 0; end < 2; end++)
            for (int c = 0; c < 3; c++)
                best->codes.at[r][end][c] =
                    v_select(take[r], trial->codes.at[r][end][c], best->codes.at[r][end][c]);
    }
}

static void refit(const search *s, const endpoints *levels, line_fit *fit)
{
    vfloat positions[BLOCK_TEXELS];
    KERNEL(bc6h_place)(&s->map, &s->model, levels, positions, NULL);
    KERNEL(bc6h_fit_lines)(&s->map, &s->model, levels, positions, fit);
}

static void judge(const search *s, bool exactly, candidate *block, vfloat *positions)
{
    endpoints levels;
    KERNEL(bc6h_levels_of)(block, &levels);
    if (exactly)
        KERNEL(bc6h_place_exactly)(&s->map, &s->source, &levels, positions, block->error);
    else
        KERNEL(bc6h_place)(&s->map, &s->model, &levels, positions, block->error);
}

/* From -1 to 1. */
static float next_random(search *s)
{
    s->random = s->random * 747796405u + 2891336453u;
    return (float)(s->random >> 16) * 0x1p-15f - 1;
}

/* Slides the ends along their line, so that texels fall on other indices, and moves them about
 * the grid, so that they round another way. Sliding favours longer lines, which a fit never
 * finds by itself. */
static void shake_ends(search *s, const candidate *block, endpoints *levels)
{
    const float index_step = 1 / last_index(s->map.regions);
    const vfloat step = block->grid.step, tint = v_select(s->source.grey, v_splat(0), step * 0.5f);
    KERNEL(bc6h_levels_of)(block, levels);
    for (int r = 0; r < s->map.regions; r++) {
        vfloat run[3];
        for (int c = 0; c < 3; c++)
            run[c] = levels->at[r][1][c] - levels->at[r][0][c];
        for (int end = 0; end < 2; end++) {
            float slide = (next_random(s) * 1.3f + 0.6f) * (end ? index_step : -index_step);
            vfloat lift = step * (next_random(s) * 1.8f);
            for (int c = 0; c < 3; c++)
                levels->at[r][end][c] += run[c] * slide + lift + tint * next_random(s);
        }
    }
}

static void shake(search *s, int count, bool exactly, candidate *best)
{
    candidate trial = *best;
    for (int n = 0; n < count; n++) {
        endpoints levels;
        line_fit fit;
        vfloat positions[BLOCK_TEXELS];
        shake_ends(s, best, &levels);
        refit(s, &levels, &fit);
        KERNEL(bc6h_quantise)(s->map.regions, &fit, &trial.grid, &trial.codes);
        judge(s, exactly, &trial, positions);
        keep_better_regions(s->map.regions, &trial, best);
    }
}

/* Gauss-Newton steps. Leaves the true error in `best`. */
static void refine_exactly(const search *s, int rounds, candidate *best)
{
    vfloat positions[BLOCK_TEXELS];
    judge(s, true, best, positions);
    candidate trial = *best;
    for (int n = 1; n < rounds; n++) {
        endpoints levels;
        error_model local;
        line_fit fit;
        KERNEL(bc6h_levels_of)(&trial, &levels);
        KERNEL(bc6h_model_decoded)(&s->map, &s->source, &levels, positions, &local);
        KERNEL(bc6h_fit_lines)(&s->map, &local, &levels, positions, &fit);
        KERNEL(bc6h_quantise)(s->map.regions, &fit, &trial.grid, &trial.codes);
        judge(s, true, &trial, positions);
        keep_better_regions(s->map.regions, &trial, best);
    }
}

static void improve_candidate(search *s, candidate *block)
{
    const search_pass *pass = s->pass;
    if (pass->shakes) {
        vfloat positions[BLOCK_TEXELS];
        judge(s, false, block, positions);
        shake(s, pass->shakes, false, block);
    }
    if (pass->exact_rounds)
        refine_exactly(s, pass->exact_rounds, block);
}

static void try_partition(search *s, vfloat partition, bool is_first, candidate *best)
{
    const int regions = s->pass->regions;
    endpoints levels;
    line_fit fit;
    KERNEL(bc6h_map_regions)(regions, partition, &s->map);
    KERNEL(bc6h_guess_lines)(&s->map, &s->model, s->source.leeway, &levels);
    refit(s, &levels, &fit);

    candidate trial = {.partition = partition};
    for (int m = 0; m < s->pass->modes; m++) {
        KERNEL(bc6h_choose_grid)(regions, &fit, &s->source, trial.grid.step, &trial.grid);
        KERNEL(bc6h_quantise)(regions, &fit, &trial.grid, &trial.codes);
        improve_candidate(s, &trial);
        if (is_first && m == 0)
            *best = trial;
        else
            keep_better_lanes(&trial, best);
    }
}

/* Leaves the map of the best block in `s`, and returns its true error. */
static vfloat search_batch(search *s, candidate *best, vfloat *positions)
{
    const search_pass *pass = s->pass;
    if (pass->regions == 1) {
        try_partition(s, v_splat(0), true, best);
    } else {
        vint keys[BC6H_PARTITIONS];
        KERNEL(bc6h_rate_partitions)(&s->model, s->source.leeway, keys);
        for (int n = 0; n < pass->partitions; n++)
            try_partition(s, KERNEL(bc6h_take_partition)(keys), n == 0, best);
        KERNEL(bc6h_map_regions)(2, best->partition, &s->map);
    }
    if (pass->exact_shakes) {
        shake(s, pass->exact_shakes, true, best);
        refine_exactly(s, pass->exact_rounds, best);
    }
    judge(s, pass->exact_rounds > 0, best, positions);
    if (pass->exact_rounds)
        return total_error(best);
    endpoints levels;
    KERNEL(bc6h_levels_of)(best, &levels);
    return KERNEL(bc6h_true_error)(&s->map, &s->source, &levels, positions);
}

/* `numbers` are the batch's blocks. */
static void improve_batch(search *s, const batch *b, const int *numbers, bool is_first_pass,
                          block_state *states)
{
    vfloat so_far = v_splat(__builtin_inff()), positions[BLOCK_TEXELS];
    for (int lane = 0; lane < LANES && !is_first_pass; lane++)
        so_far[lane] = states[numbers[lane < b->count ? lane : b->count - 1]].error;
    vfloat sample_error = is_first_pass ? KERNEL(bc6h_expected_error)(&s->source)
                                        : v_sqrt(so_far * (1.0f / (3 * BLOCK_TEXELS)));
    KERNEL(bc6h_model_source)(&s->source, sample_error * s->pass->darkness, &s->model);

    candidate best;
    vfloat error = search_batch(s, &best, positions);
    uint32_t improved = mask_bits(v_less(error, so_far)) & ((1u << b->count) - 1);
    KERNEL(bc6h_store)(b, improved, &s->map, &best, positions);
    for (; improved; improved &= improved - 1) {
        int lane = __builtin_ctz(improved);
        states[numbers[lane]] = (block_state){error[lane], s->source.brightness[lane]};
    }
}

/* Returns how many blocks stay in the list. The threshold falls for very dark blocks, so that a
 * dim map still looks right when its exposure is raised. */
static int drop_finished(const block_state *states, float threshold, int *list, int count)
{
    const float dark = 0.05f;
    int kept = 0;
    for (int n = 0; n < count; n++) {
        block_state state = states[list[n]];
        float limit = threshold * (state.brightness < dark ? state.brightness / dark : 1);
        list[kept] = list[n];
        kept += state.error > limit * limit * BLOCK_TEXELS;
    }
    return kept;
}

lm_status KERNEL(encode_bc6h)(const storage_job *job, const patch *source,
                              const block_window *blocks, workspace *space)
{
    int count = block_count(blocks);
    int *list = workspace_take(space, (size_t)count * sizeof *list);
    block_state *states = workspace_take(space, (size_t)count * sizeof *states);
    search *s = workspace_take(space, sizeof *s);
    if (!list || !states || !s)
        return LM_ERROR_MEMORY;
    for (int n = 0; n < count; n++)
        list[n] = n;

    const search_pass *passes = presets[job->quality];
    for (s->pass = passes; s->pass->regions; s->pass++) {
        bool first_pass = s->pass == passes;
        if (!first_pass)
            count = drop_finished(states, s->pass->threshold, list, count);
        for (int first = 0; first < count; first += LANES) {
            batch b = batch_at(source, blocks, first_pass ? NULL : list, first, count);
            KERNEL(bc6h_load_source)(&b, source, &job->curve, &s->source);
            s->random = (uint32_t)(s->pass - passes);
            improve_batch(s, &b, list + first, first_pass, states);
        }
    }
    return LM_OK;
}
