/* Each pass searches afresh, and replaces the blocks that it beats. */
#include "storage/bc6h/search.h"

typedef struct search_pass {
    pass_rule rule;
    int regions;
    float darkness;   /* light below this share of the error so far is as good as black */
    int partitions;   /* how many of the most promising are tried */
    int modes;        /* for each partition: 1 or 2 */
    int shakes;       /* of each of those candidates, judged by the model */
    int exact_rounds; /* under the true error: the first only chooses indices, the rest refit */
    int exact_shakes; /* of the winner */
} search_pass;

/* Tuned for error against time on the maps of docs/performance.md, the magnified ones for `sampled`
 * and the others for `display`. tests/bench/tune_passes.py does that. */
/* clang-format off */
/*    above               regions darkness partitions modes shakes exact: rounds, shakes */
static const search_pass fast_passes[] = {
    {{.above = 0},        1,      0.5f,    1,         1,     0,           0,       0},
    {{.above = 0.016f},   2,      0.3f,    1,         1,     0,           0,       0}};
static const search_pass default_passes[] = {
    {{.above = 0},        1,      0.5f,    1,         1,     0,           0,       0},
    {{.above = 0.0002f},  1,      0.2f,    1,         1,    10,           2,       0},
    {{.above = 0.0004f},  2,      0.2f,    2,         1,     4,           2,       3},
    {{.above = 0.003f},   2,      0.1f,    4,         1,     8,           2,      10}};
static const search_pass best_passes[] = {
    {{.above = 0},        1,      0.5f,    1,         1,     0,           0,       0},
    {{.above = 0.0001f},  1,      0.2f,    1,         2,    16,           2,      12},
    {{.above = 0.0002f},  2,      0.2f,    4,         1,    12,           2,      12},
    {{.above = 0.0015f},  1,      0.05f,   1,         2,    32,           3,      32},
    {{.above = 0.0015f},  2,      0.1f,    10,        2,    32,           3,      64}};

static const search_pass magnified_fast_passes[] = {
    {{.above = 0},        1,      0.5f,    1,         1,     0,           0,       0},
    {{.above = 0.028f},   2,      0.3f,    1,         1,     0,           0,       0}};
static const search_pass magnified_default_passes[] = {
    {{.above = 0},        1,      0.5f,    1,         1,     0,           0,       0},
    {{.above = 0.0003f},  1,      0.2f,    1,         1,     6,           2,       0},
    {{.above = 0.0008f},  2,      0.2f,    2,         1,     8,           1,       0},
    {{.above = 0.0045f},  2,      0.1f,    6,         1,     6,           2,       6}};
/* Before the search for fewer bytes, which replaces the easy blocks and keeps the hard ones. */
static const search_pass thrifty_passes[] = {
    {{.above = 0},        1,      0.5f,    1,         1,     0,           0,       0},
    {{.above = 0.0004f},  1,      0.2f,    1,         1,     2,           2,       0},
    {{.above = 0.001f},   2,      0.2f,    2,         1,     6,           2,       0},
    {{.above = 0.0035f},  2,      0.1f,    6,         1,    10,           2,      16}};
/* With a mesh: see storage_job.has_mesh. */
static const search_pass surface_passes[] = {
    {{.above = 0},        1,      0.5f,    1,         1,    0,           0,       0},
    {{.above = 0.0003f},  1,      0.2f,    1,         1,    6,           2,       0},
    {{.above = 0.001f},   2,      0.2f,    2,         1,    8,           2,       0},
    {{.above = 0.004f},   1,      0.05f,   1,         2,   24,           3,      24},
    {{.above = 0.004f},   2,      0.1f,    10,        2,   16,           2,      32}};
/* clang-format on */

/* By storage_job.is_magnified, and by quality. */
static const pass_table presets[2][QUALITY_COUNT] = {
    {PASS_TABLE(fast_passes), PASS_TABLE(default_passes), PASS_TABLE(best_passes)},
    {PASS_TABLE(magnified_fast_passes), PASS_TABLE(magnified_default_passes),
     PASS_TABLE(best_passes)}};

typedef struct search {
    const search_pass *pass;
    bool is_magnified;
    bool aims_low; /* not before the search for fewer bytes, which judges texel centres */
    uint32_t random;
    source_texels source;
    error_model model;
    region_map map; /* of the candidate at hand */
} search;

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
            float slide =
                (next_random(&s->random) * 1.3f + 0.6f) * (end ? index_step : -index_step);
            vfloat lift = step * (next_random(&s->random) * 1.8f);
            for (int c = 0; c < 3; c++)
                levels->at[r][end][c] += run[c] * slide + lift + tint * next_random(&s->random);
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
            keep_lanes(v_less(total_error(&trial), total_error(best)), &trial, best, sizeof trial);
    }
}

/* Leaves the map of the best block in `s`, and returns its error: the true one, or without exact
 * rounds the model's. */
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
    return total_error(best);
}

/* Thresholds fall for very dark blocks, so that they still look right when the exposure is raised.
 */
static void set_tolerances(const search *s, const block_visit *visit)
{
    const float dark = 0.05f;
    vfloat share = v_min(s->source.brightness * (1 / dark), v_splat(1));
    for (int lane = 0; lane < visit->batch.count; lane++)
        score_of(visit, lane)->tolerance = share[lane] * share[lane];
}

static void improve_batch(search *s, block_visit *visit)
{
    bool is_first = visit->run->number == 0;
    vfloat sample_error =
        is_first ? s->source.contrast * 0.015f : v_sqrt(visit->error * (1.0f / (3 * BLOCK_TEXELS)));
    KERNEL(bc6h_model_source)
    (&s->source, sample_error * s->pass->darkness, is_first && s->is_magnified, &s->model);
    if (s->pass->exact_rounds)
        KERNEL(bc6h_show_source)(s->aims_low, &s->source);
    /* A true error cannot be held against a model's, and a pass that finds it searches longer. */
    if (!is_first && s->pass->exact_rounds && !s->pass[-1].exact_rounds)
        visit->error = v_splat(__builtin_inff());
    if (is_first)
        set_tolerances(s, visit);

    candidate best;
    vfloat positions[BLOCK_TEXELS], error = search_batch(s, &best, positions);
    error = v_keep(mask_not(s->source.flat), error);
    vuint words[4];
    KERNEL(bc6h_pack)(lanes_improved(visit, error), &s->map, &best, positions, words);
    offer_blocks(visit, error, 0, 4, words);
}

static pass_table passes_for(const storage_job *job)
{
    if (job->quality == QUALITY_DEFAULT && job->has_mesh && job->is_magnified)
        return (pass_table)PASS_TABLE(surface_passes);
    if (job->quality == QUALITY_DEFAULT && job->extra_error > 0)
        return (pass_table)PASS_TABLE(thrifty_passes);
    return presets[job->is_magnified][job->quality];
}

lm_status KERNEL(encode_bc6h)(const storage_job *job, const patch *source,
                              const block_window *blocks, workspace *space)
{
    search *s = workspace_take(space, sizeof *s);
    if (!s)
        return LM_ERROR_MEMORY;
    s->is_magnified = job->is_magnified;
    s->aims_low = job->is_magnified && job->extra_error == 0;
    s->source.is_blended = job->has_mesh && job->is_magnified;
    pass_run run = start_passes(blocks, passes_for(job), job->cancelled, space);
    while (next_pass(&run))
        for (int first = 0; first < run.count; first += LANES) {
            block_visit visit = visit_blocks(&run, source, first);
            s->pass = (const search_pass *)run.pass;
            s->random = (uint32_t)run.number;
            KERNEL(bc6h_load_source)(&visit.batch, source, &job->curve, &s->source);
            improve_batch(s, &visit);
        }
    return run.status;
}
