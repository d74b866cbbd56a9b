/* A preset is a list of passes. Each takes the blocks whose error is still above its threshold,
 * searches afresh, and replaces those that it beats. */
#include "storage/bc6h/search.h"

enum { MOST_FINALISTS = 8, MOST_PASSES = 12 };

typedef struct search_pass {
    int regions;      /* 0 ends the list */
    float threshold;  /* the root of a block's mean weighted squared error, over its texels */
    float darkness;   /* below this share of the error so far, light is as good as black */
    int partitions;   /* how many of the most promising are fitted */
    int modes;        /* tried for each: 1 or 2 */
    int finalists;    /* how many of those fits go on to be improved */
    int shakes;       /* restarts from shaken ends, judged by the model */
    int exact_rounds; /* refits under the true error */
    int exact_shakes;
} search_pass;

static const search_pass presets[QUALITY_COUNT][MOST_PASSES] = {
    [QUALITY_FAST] = {{1, 0, 0.5f, 1, 1, 1, 0, 0, 0}, {2, 0.012f, 0.3f, 1, 1, 1, 0, 1, 0}},
    [QUALITY_DEFAULT] = {{1, 0, 0.5f, 1, 1, 1, 6, 2, 0}, {2, 0.0004f, 0.3f, 6, 2, 2, 8, 2, 0}},
    [QUALITY_BEST] = {{1, 0, 0.5f, 1, 2, 2, 24, 2, 8}, {2, 0.0002f, 0.3f, 16, 2, 6, 32, 2, 8}},
};

typedef struct search {
    const search_pass *pass;
    source_texels source;
    error_model model;
    region_map map; /* of the candidate at hand */
} search;

INLINE vfloat total_error(const candidate *block)
{
    return block->error[0] + block->error[1];
}

static void copy_lanes(vmask lanes, const candidate *from, candidate *to)
{
    for (size_t n = 0; n < sizeof *to / sizeof(vfloat); n++)
        ((vfloat *)to)[n] = v_select(lanes, ((const vfloat *)from)[n], ((vfloat *)to)[n]);
}

/* Inserts into a list that is sorted by error in every lane. Returns its new length. */
static int rank_candidate(const candidate *trial, candidate *list, int length, int capacity)
{
    if (length < capacity)
        list[length] = *trial;
    for (int n = length - 1; n >= 0; n--) {
        vmask better = v_less(total_error(trial), total_error(&list[n]));
        if (!mask_any(better))
            break;
        if (n + 1 < capacity)
            copy_lanes(better, &list[n], &list[n + 1]);
        copy_lanes(better, trial, &list[n]);
    }
    return length < capacity ? length + 1 : length;
}

/* Whether the second region of one candidate can be stored with the first of another. */
static vmask can_join(const candidate *first, const candidate *second)
{
    vmask fits = mask_not((vmask){0});
    for (int c = 0; c < 3; c++)
        for (int end = 0; end < 2; end++) {
            vfloat delta = second->codes.at[1][end][c] - first->codes.at[0][0][c];
            /* One short of the reach below, as the ends of the second region may yet swap. */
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

/* From -1 to 1, and the same for every block. */
static float next_shake(uint32_t *state)
{
    *state = *state * 747796405u + 2891336453u;
    return (float)(*state >> 16) * 0x1p-15f - 1;
}

/* Slides the ends along their line, so that texels fall on other indices, and moves them about
 * the grid, so that they round another way. */
static void shake_ends(const search *s, const candidate *block, uint32_t *state, endpoints *levels)
{
    KERNEL(bc6h_levels_of)(block, levels);
    for (int r = 0; r < s->map.regions; r++) {
        vfloat run[3];
        for (int c = 0; c < 3; c++)
            run[c] = levels->at[r][1][c] - levels->at[r][0][c];
        for (int end = 0; end < 2; end++) {
            float slide = (next_shake(state) * 1.0f + (end ? 1.0f : -1.0f) * 0.4f) /
                          last_index(s->map.regions);
            float lift = next_shake(state) * 1.0f;
            for (int c = 0; c < 3; c++)
                levels->at[r][end][c] +=
                    run[c] * slide + block->grid.step * (lift + next_shake(state) * 0.5f);
        }
    }
}

static void shake(const search *s, int count, bool exactly, uint32_t seed, candidate *best)
{
    candidate trial = *best;
    for (int n = 0; n < count; n++) {
        endpoints levels;
        line_fit fit;
        vfloat positions[BLOCK_TEXELS];
        shake_ends(s, best, &seed, &levels);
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

static int find_finalists(search *s, candidate finalists[MOST_FINALISTS])
{
    const search_pass *pass = s->pass;
    vint keys[BC6H_PARTITIONS];
    if (pass->regions == 2)
        KERNEL(bc6h_rate_partitions)(&s->model, s->source.leeway, keys);
    int count = 0;
    for (int p = 0; p < pass->partitions; p++) {
        candidate trial;
        trial.partition = pass->regions == 2 ? KERNEL(bc6h_take_partition)(keys) : v_splat(0);
        trial.error[0] = trial.error[1] = trial.grid.step = v_splat(0);
        KERNEL(bc6h_map_regions)(pass->regions, trial.partition, &s->map);
        endpoints levels;
        line_fit fit;
        KERNEL(bc6h_guess_lines)(&s->map, &s->model, s->source.leeway, &levels);
        refit(s, &levels, &fit);
        for (int m = 0; m < pass->modes; m++) {
            vfloat positions[BLOCK_TEXELS];
            KERNEL(bc6h_choose_grid)(pass->regions, &fit, trial.grid.step, &trial.grid);
            KERNEL(bc6h_quantise)(pass->regions, &fit, &trial.grid, &trial.codes);
            if (pass->partitions * pass->modes > pass->finalists)
                judge(s, false, &trial, positions);
            count = rank_candidate(&trial, finalists, count, pass->finalists);
        }
    }
    return count;
}

/* Leaves the map of the best block in `s`, and returns its true error. */
static vfloat search_batch(search *s, candidate *best, vfloat *positions)
{
    const search_pass *pass = s->pass;
    candidate finalists[MOST_FINALISTS];
    int count = find_finalists(s, finalists);
    for (int n = 0; n < count; n++) {
        candidate *block = &finalists[n];
        KERNEL(bc6h_map_regions)(pass->regions, block->partition, &s->map);
        if (pass->shakes) {
            judge(s, false, block, positions);
            shake(s, pass->shakes, false, 1, block);
        }
        if (pass->exact_rounds)
            refine_exactly(s, pass->exact_rounds, block);
        rank_candidate(block, best, n > 0, 1);
    }
    KERNEL(bc6h_map_regions)(pass->regions, best->partition, &s->map);
    if (pass->exact_shakes) {
        shake(s, pass->exact_shakes, true, 2, best);
        refine_exactly(s, pass->exact_rounds, best);
    }
    judge(s, pass->exact_rounds > 0, best, positions);
    if (pass->exact_rounds)
        return total_error(best);
    endpoints levels;
    KERNEL(bc6h_levels_of)(best, &levels);
    return KERNEL(bc6h_true_error)(&s->map, &s->source, &levels, positions);
}

/* `errors` holds the squared error of each block that `list` names, or is yet to be filled. */
static void improve_batch(search *s, const batch *b, const int *list, bool first_pass,
                          float *errors)
{
    vfloat so_far = v_splat(__builtin_inff()), positions[BLOCK_TEXELS];
    for (int lane = 0; lane < LANES && !first_pass; lane++)
        so_far[lane] = errors[list[lane < b->count ? lane : b->count - 1]];
    vfloat sample_error = first_pass ? KERNEL(bc6h_expected_error)(&s->source)
                                     : v_sqrt(so_far * (1.0f / (3 * BLOCK_TEXELS)));
    KERNEL(bc6h_model_source)(&s->source, sample_error * s->pass->darkness, &s->model);

    candidate best;
    vfloat error = search_batch(s, &best, positions);
    uint32_t improved = mask_bits(v_less(error, so_far)) & ((1u << b->count) - 1);
    KERNEL(bc6h_store)(b, improved, &s->map, &best, positions);
    for (; improved; improved &= improved - 1)
        errors[list[__builtin_ctz(improved)]] = error[__builtin_ctz(improved)];
}

/* Returns how many blocks stay in the list. */
static int drop_finished(const float *errors, float threshold, int *list, int count)
{
    int kept = 0;
    for (int n = 0; n < count; n++) {
        list[kept] = list[n];
        kept += errors[list[n]] > threshold * threshold * BLOCK_TEXELS;
    }
    return kept;
}

lm_status KERNEL(encode_bc6h)(const storage_job *job, const patch *source,
                              const block_window *blocks, workspace *space)
{
    int count = block_count(blocks);
    int *list = workspace_take(space, (size_t)count * sizeof *list);
    float *errors = workspace_take(space, (size_t)count * sizeof *errors);
    search *s = workspace_take(space, sizeof *s);
    if (!list || !errors || !s)
        return LM_ERROR_MEMORY;
    for (int n = 0; n < count; n++)
        list[n] = n;

    const search_pass *passes = presets[job->quality];
    for (s->pass = passes; s->pass->regions; s->pass++) {
        bool first_pass = s->pass == passes;
        if (!first_pass)
            count = drop_finished(errors, s->pass->threshold, list, count);
        for (int first = 0; first < count; first += LANES) {
            batch b = batch_at(source, blocks, first_pass ? NULL : list, first, count);
            KERNEL(bc6h_load_source)(&b, source, &job->curve, &s->source);
            improve_batch(s, &b, list + first, first_pass, errors);
        }
    }
    return LM_OK;
}
