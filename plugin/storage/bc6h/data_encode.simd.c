/* The search for data. Each pass starts from another model, and replaces the blocks that it beats.
 */
#include "storage/bc6h/data.h"

typedef struct data_pass {
    pass_rule rule;
    int regions;
    float floor; /* these two are for bc6h_model_data */
    bool takes_one_side;
    int partitions, modes, rounds, shakes;
    bool is_for_signed; /* it is of use only where a line may cross 0 */
} data_pass;

/* clang-format off */
/*    above              regions floor  one side partitions modes rounds shakes signed only */
static const data_pass fast_passes[] = {
    {{.above = 0},       1,      0.05f, true,    1,         1,    1,     0,     false},
    {{.above = 0.004f},  2,      0.05f, true,    1,         1,    1,     0,     false},
    {{.above = 0.004f},  2,      0.02f, false,   2,         1,    2,     0,     true}};
static const data_pass default_passes[] = {
    {{.above = 0},       1,      0.05f, true,    1,         1,    1,     0,     false},
    {{.above = 0.0004f}, 1,      0.02f, false,   1,         2,    1,     8,     false},
    {{.above = 0.0006f}, 2,      0.05f, true,    3,         1,    1,     6,     false},
    {{.above = 0.002f},  2,      0.02f, false,   5,         2,    1,     12,    false},
    {{.above = 0.004f},  2,      0.3f,  false,   8,         1,    3,     16,    true},
    {{.above = 0.004f},  1,      0.3f,  false,   1,         1,    3,     24,    true}};
static const data_pass best_passes[] = {
    {{.above = 0},       1,      0.05f, true,    1,         1,    1,     0,     false},
    {{.above = 0.0001f}, 1,      0.02f, false,   1,         2,    3,     24,    false},
    {{.above = 0.0002f}, 2,      0.05f, true,    6,         2,    2,     24,    false},
    {{.above = 0.001f},  2,      0.02f, false,   16,        2,    2,     48,    false},
    {{.above = 0.002f},  2,      0.3f,  false,   32,        1,    3,     64,    true},
    {{.above = 0.002f},  1,      0.3f,  false,   1,         1,    3,     64,    true}};
/* clang-format on */

static const pass_table presets[QUALITY_COUNT] = {
    PASS_TABLE(fast_passes), PASS_TABLE(default_passes), PASS_TABLE(best_passes)};

typedef struct data_search {
    const data_pass *pass;
    uint32_t random;
    data_texels data;
    error_model model;
    region_map map; /* of the candidate at hand */
} data_search;

static void judge(const data_search *s, candidate *block, endpoints *levels, vfloat *positions)
{
    KERNEL(bc6h_data_levels_of)(&s->data, block, levels);
    KERNEL(bc6h_place_data)(&s->map, &s->data, levels, positions, block->error);
}

/* One Gauss-Newton step from these levels and positions, which it then updates. */
static void step_from(const data_search *s, endpoints *levels, vfloat *positions, candidate *block)
{
    error_model local;
    line_fit fit;
    KERNEL(bc6h_model_decoded_data)(&s->map, &s->data, levels, positions, &local);
    KERNEL(bc6h_fit_lines)(&s->map, &local, levels, positions, &fit);
    KERNEL(bc6h_quantise_data)(s->map.regions, &s->data, &fit, block);
    judge(s, block, levels, positions);
}

static void try_partition(data_search *s, vfloat partition, candidate *best)
{
    const int regions = s->pass->regions;
    vfloat positions[BLOCK_TEXELS];
    endpoints levels = {0};
    line_fit fit = {0};
    KERNEL(bc6h_map_regions)(regions, partition, &s->map);
    KERNEL(bc6h_guess_lines)(&s->map, &s->model, s->data.outline.leeway, &levels);
    KERNEL(bc6h_place)(&s->map, &s->model, &levels, positions, NULL);
    KERNEL(bc6h_fit_lines)(&s->map, &s->model, &levels, positions, &fit);

    candidate trial = {.partition = partition};
    for (int m = 0; m < s->pass->modes; m++) {
        KERNEL(bc6h_choose_grid)(regions, &fit, &s->data.outline, trial.grid.step, &trial.grid);
        KERNEL(bc6h_quantise_data)(regions, &s->data, &fit, &trial);
        judge(s, &trial, &levels, positions);
        candidate own = trial;
        for (int n = 0; n < s->pass->rounds; n++) {
            step_from(s, &levels, positions, &trial);
            keep_better_regions(regions, &trial, &own);
        }
        vmask is_first = v_equal(best->grid.step, v_splat(0));
        keep_lanes(is_first | v_less(total_error(&own), total_error(best)), &own, best, sizeof own);
    }
}

/* Slides the ends along their line, so that texels fall on other indices, and moves them about the
 * grid. On a line that crosses 0, an index is octaves from the next, so the slide is bounded. */
static void shake_ends(data_search *s, const candidate *block, endpoints *levels)
{
    const float index_step = 1 / last_index(s->map.regions);
    KERNEL(bc6h_data_levels_of)(&s->data, block, levels);
    for (int n = 0; n < 2 * s->map.regions; n++) {
        vfloat(*ends)[3] = levels->at[n / 2];
        float slide = (next_random(&s->random) * 1.2f + 0.4f) * index_step;
        float lift = next_random(&s->random);
        for (int c = 0; c < 3; c++) {
            vfloat outward = v_clamp(ends[n % 2][c] - ends[1 - n % 2][c], -4, 4);
            vfloat level = ends[n % 2][c] + outward * slide +
                           block->grid.step * (lift + 0.5f * next_random(&s->random));
            ends[n % 2][c] = v_min(v_max(level, s->data.lowest[c]), s->data.highest[c]);
        }
    }
}

static void shake(data_search *s, candidate *best)
{
    candidate trial = *best;
    for (int n = 0; n < s->pass->shakes; n++) {
        endpoints levels;
        vfloat positions[BLOCK_TEXELS];
        shake_ends(s, best, &levels);
        KERNEL(bc6h_place_data)(&s->map, &s->data, &levels, positions, trial.error);
        step_from(s, &levels, positions, &trial);
        keep_better_regions(s->map.regions, &trial, best);
    }
}

static void improve_batch(data_search *s, block_visit *visit)
{
    const data_pass *pass = s->pass;
    KERNEL(bc6h_model_data)(&s->data, pass->floor, pass->takes_one_side, &s->model);
    candidate best = {0};
    vint keys[BC6H_PARTITIONS];
    if (pass->regions == 2)
        KERNEL(bc6h_rate_partitions)(&s->model, s->data.outline.leeway, keys);
    for (int n = 0; n < pass->partitions; n++)
        try_partition(s, pass->regions == 2 ? KERNEL(bc6h_take_partition)(keys) : v_splat(0),
                      &best);
    KERNEL(bc6h_map_regions)(pass->regions, best.partition, &s->map);
    shake(s, &best);

    endpoints levels;
    vfloat positions[BLOCK_TEXELS];
    judge(s, &best, &levels, positions);
    KERNEL(bc6h_finish_data_codes)(&s->data, &best);
    vuint words[4];
    KERNEL(bc6h_pack)(lanes_improved(visit, total_error(&best)), &s->map, &best, positions, words);
    offer_blocks(visit, total_error(&best), 0, 4, words);
}

/* It reads no coupling. */
lm_status KERNEL(encode_bc6h_weighted)(const storage_job *job, const patch *source,
                                       const data_metric *metric, const block_window *blocks,
                                       workspace *space)
{
    data_search *s = workspace_take(space, sizeof *s);
    if (!s)
        return LM_ERROR_MEMORY;
    s->data.is_signed = is_signed_bc6h(job);
    pass_run run = start_passes(blocks, presets[job->quality], job->cancelled, space);
    while (next_pass(&run)) {
        s->pass = (const data_pass *)run.pass;
        if (s->pass->is_for_signed && !s->data.is_signed)
            continue;
        for (int first = 0; first < run.count; first += LANES) {
            block_visit visit = visit_blocks(&run, source, first);
            s->random = (uint32_t)run.number;
            KERNEL(bc6h_load_data)(&visit.batch, source, metric, &s->data);
            improve_batch(s, &visit);
        }
    }
    return run.status;
}

lm_status KERNEL(encode_bc6h_data)(const storage_job *job, const patch *source,
                                   const block_window *blocks, workspace *space)
{
    const data_metric even = {.weight = {source->weight, source->weight, source->weight}};
    return KERNEL(encode_bc6h_weighted)(job, source, &even, blocks, space);
}
