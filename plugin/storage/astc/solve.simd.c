/* Finds endpoints and weights for trials of one recipe. */
#include <assert.h>

#include "search/ramp.h"
#include "storage/astc/rounding.h"

/* UASTC is judged as a mix of itself and of the BC6H that is made of it. */
#define BC6H_SHARE 0.87f

typedef struct solver {
    const astc_search *s;
    const astc_recipe *recipe;
    const astc_effort *effort;
    bool follows_m;
    bool is_exact;     /* candidates are compared by the true error, and not by the view */
    bool is_separable; /* regions share no weights, so each can keep its own best */
    vint copy;
    vuint seed;
    astc_solution *best, *trial;
} solver;

INLINE void fit_channel(const astc_search *s, int region, int c, bool is_divided, int planes,
                        const astc_ends *ends, astc_quadratic *q)
{
    const astc_lanes *lanes = s->lanes;
    ramp now = {ends->end[DARK][c], ends->end[BRIGHT][c]};
    moments stiffnesses = {0}, residuals = {0};
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat place = weight_at(lanes, planes, texel, c) * (1.0f / 64);
        vfloat stiffness = lanes->stiffness[texel][c];
        if (is_divided)
            stiffness = v_keep(lanes->in_region[region][texel], stiffness);
        add_moments(&stiffnesses, stiffness, place);
        add_moments(&residuals, stiffness * (lanes->aim[texel][c] - ramp_at(now, place)), place);
    }
    ramp_model model = model_ramp(&stiffnesses, &residuals);
    ramp ideal = ideal_ramp(&model, now, model.pull);
    *q = (astc_quadratic){.ideal = {ideal.first, ideal.last},
                          .own = {model.h_first, model.h_last},
                          .shared = model.h_both,
                          .lean = {model.h_both / model.h_first, model.follow}};
}

static void fit_region(const astc_search *s, int region, const astc_ends *ends, astc_quadratic q[4])
{
    for (int c = 0; c < s->lanes->channels; c++)
        if (s->lanes->regions > 1)
            fit_channel(s, region, c, true, 1, ends, &q[c]);
        else
            fit_channel(s, region, c, false, s->lanes->planes, ends, &q[c]);
}

/* From -1 to 1. */
static vfloat next_jolt(solver *v)
{
    v->seed = v->seed * 1664525u + 1013904223u;
    return i_to_float((vint)v->seed) * 0x1p-31f;
}

/* A tint's values are bound up with each other, so rounding them one by one misses much. Starts
 * from further along the line find some of that. */
static vfloat round_region(solver *v, int mode, const astc_quadratic q[4], astc_ends *out)
{
    const astc_recipe *recipe = v->recipe;
    round_ends_fn *round_ends =
        recipe->family == FAMILY_LOG ? KERNEL(round_log_ends) : KERNEL(round_byte_ends);
    vfloat least = round_ends(v->s->plan, recipe, mode, q, out);
    if (mode != ENDS_TINT && mode != ENDS_LOG_TINT)
        return least;
    vfloat longest = v_splat(1e-3f), direction[3];
    for (int c = 0; c < 3; c++)
        longest = v_max(longest, v_abs(direction[c] = q[c].ideal[BRIGHT] - q[c].ideal[DARK]));
    vfloat unit = mode == ENDS_TINT ? v_splat(1) : v_clamp(longest * (1.0f / 80), 2, 32);
    vfloat reach = unit * recipe->color_gap / longest;
    for (int n = 0; n < v->effort->slides; n++) {
        astc_quadratic slid[4] = {q[0], q[1], q[2]};
        for (int end = 0; end < 2; end++) {
            vfloat amount = reach * next_jolt(v);
            for (int c = 0; c < 3; c++)
                slid[c].ideal[end] += direction[c] * amount;
        }
        astc_ends trial;
        (void)round_ends(v->s->plan, recipe, mode, slid, &trial);
        keep_cheaper(cost_of_ends(q, 3, &trial), &trial, &least, out);
    }
    return least;
}

/* Offsets are finer than plain values, but reach less far. Unless the recipe is mixed, all regions
 * take them or none. */
static void try_offsets(solver *v, astc_quadratic q[][4], const vfloat *plain_costs)
{
    const astc_recipe *recipe = v->recipe;
    astc_ends offsets[SEARCHED_REGIONS];
    vfloat total_gain = {0};
    for (int r = 0; r < recipe->regions; r++) {
        if (recipe->forms[r] != FORM_FREE)
            continue;
        vfloat gain =
            plain_costs[r] - round_region(v, recipe->endpoint_modes[r] + 1, q[r], &offsets[r]);
        total_gain += gain;
        if (recipe->is_mixed)
            take_ends(v_less(v_splat(0), gain), &offsets[r], &v->trial->regions[r]);
    }
    for (int r = 0; r < recipe->regions && !recipe->is_mixed && recipe->forms[r] == FORM_FREE; r++)
        take_ends(v_less(v_splat(0), total_gain), &offsets[r], &v->trial->regions[r]);
}

static void find_ends(solver *v)
{
    const astc_recipe *recipe = v->recipe;
    astc_quadratic q[SEARCHED_REGIONS][4];
    vfloat costs[SEARCHED_REGIONS];
    for (int r = 0; r < recipe->regions; r++) {
        fit_region(v->s, r, &v->trial->regions[r], q[r]);
        costs[r] = round_region(v, recipe->endpoint_modes[r], q[r], &v->trial->regions[r]);
    }
    if (recipe->family != FAMILY_LOG && recipe->color_range != ASTC_BYTE_RANGE)
        try_offsets(v, q, costs);
}

static vfloat true_error(solver *v, const astc_ends *regions, vfloat *by_texel)
{
    vfloat error = KERNEL(judge_astc)(v->s, regions, by_texel);
    if (is_uastc(v->s->job))
        error += BC6H_SHARE * (KERNEL(judge_as_bc6h)(v->s, v->recipe, regions) - error);
    return error;
}

/* The lanes must hold its weights. */
static void judge(solver *v, astc_solution *solution)
{
    vfloat *by_texel = v->s->system->pull;
    solution->error = v->is_exact ? true_error(v, solution->regions, by_texel)
                                  : KERNEL(judge_by_view)(v->s, solution->regions, by_texel);
    for (int r = 0; r < v->recipe->regions && v->is_separable; r++) {
        vfloat sum = {0};
        for (int texel = 0; texel < v->s->texels; texel++)
            sum = v_select(v->s->lanes->in_region[r][texel], sum + by_texel[texel], sum);
        solution->region_errors[r] = sum;
    }
}

static void keep_better_regions(solver *v, vmask is_better)
{
    astc_solution *best = v->best, *trial = v->trial;
    vmask can_mix = v->recipe->is_mixed ? first_lanes(LANES)
                                        : i_equal(trial->regions[0].mode, best->regions[0].mode);
    can_mix &= v_less(best->error, v_splat(NO_FIT));
    best->error = v_splat(0);
    for (int r = 0; r < v->recipe->regions; r++) {
        vmask takes = (can_mix & v_less(trial->region_errors[r], best->region_errors[r])) |
                      (mask_not(can_mix) & is_better);
        take_ends(takes, &trial->regions[r], &best->regions[r]);
        best->region_errors[r] = v_select(takes, trial->region_errors[r], best->region_errors[r]);
        best->error += best->region_errors[r];
        for (int n = 0; n < v->s->texels; n++)
            best->grid[n] =
                v_select(takes & v->s->lanes->in_region[r][n], trial->grid[n], best->grid[n]);
    }
}

static void keep_if_better(solver *v)
{
    astc_solution *best = v->best, *trial = v->trial;
    judge(v, trial);
    vmask is_better = v_less(trial->error, best->error);
    if (v->is_separable) {
        keep_better_regions(v, is_better);
    } else if (mask_any(is_better)) {
        best->error = v_min(trial->error, best->error);
        for (int r = 0; r < v->recipe->regions; r++)
            take_ends(is_better, &trial->regions[r], &best->regions[r]);
        for (int n = 0; n < grid_of(v->s, v->recipe)->points * v->recipe->planes; n++)
            best->grid[n] = v_select(is_better, trial->grid[n], best->grid[n]);
    }
}

static void resume_best(solver *v)
{
    memcpy(v->trial->regions, v->best->regions, (size_t)v->recipe->regions * sizeof(astc_ends));
    memcpy(v->trial->grid, v->best->grid,
           (size_t)(grid_of(v->s, v->recipe)->points * v->recipe->planes) * sizeof(vfloat));
}

static void find_weights(solver *v, astc_start start)
{
    KERNEL(find_weights)(v->s, v->recipe, start, v->trial);
}

/* From the trial's endpoints, which need not be ones that the block can hold. */
static void descend(solver *v, astc_start start, int rounds)
{
    find_weights(v, start);
    for (int round = 0; round < rounds; round++) {
        if (v->follows_m && (round > 0 || start != START_STRETCHED))
            KERNEL(follow_multiplier)(v->s, v->trial);
        find_ends(v);
        if (v->follows_m)
            KERNEL(follow_multiplier)(v->s, v->trial);
        find_weights(v, START_FROM_GRID);
        keep_if_better(v);
    }
}

/* Slides each end along its line by about a step of the weights or of its own values, so that
 * they round another way. Regions that share weights take turns. */
static void jolt_ends(solver *v, int turn, vmask moves)
{
    const astc_lanes *lanes = v->s->lanes;
    float reach = 1 / (float)(astc_levels(v->recipe->weight_range) - 1) + 0.03f;
    for (int r = 0; r < lanes->regions; r++) {
        vmask is_turn = v->is_separable ? first_lanes(LANES)
                                        : i_equal((v->copy + turn) % lanes->regions, i_splat(r));
        vfloat(*end)[4] = v->trial->regions[r].end;
        vfloat slides[2][2];
        for (int n = 0; n < 2 * lanes->planes; n++)
            slides[n / 2][n % 2] = next_jolt(v);
        vfloat longest = v_splat(1);
        for (int c = 0; c < 3; c++)
            longest = v_max(longest, v_abs(end[BRIGHT][c] - end[DARK][c]));
        vfloat share = reach + v_min((v->recipe->family == FAMILY_LOG ? 1.5f : 0.5f) *
                                         v->recipe->color_gap / longest,
                                     v_splat(0.5f));
        for (int c = 0; c < lanes->channels; c++) {
            vfloat span =
                v_select(moves & is_turn, (end[BRIGHT][c] - end[DARK][c]) * share, v_splat(0));
            for (int n = 0; n < 2; n++)
                end[n][c] += span * v_select(lanes->is_second[c], slides[lanes->planes - 1][n],
                                             slides[0][n]);
        }
    }
}

/* Trades brightness between colour and M, which no fit would do. */
static void jolt_split(solver *v)
{
    const float reach = 0.2f;
    for (int r = 0; r < v->recipe->regions; r++) {
        vfloat both = next_jolt(v);
        for (int n = 0; n < 2; n++) {
            vfloat *end = v->trial->regions[r].end[n], alpha = v_max(end[3], v_splat(1));
            end[3] = v_clamp(alpha * (1.0f + reach * (both + 0.5f * next_jolt(v))), 1, 255);
            for (int c = 0; c < 3; c++)
                end[c] *= alpha / end[3];
        }
    }
    KERNEL(spread_weights)(v->s, grid_of(v->s, v->recipe), v->trial->grid);
    KERNEL(follow_multiplier)(v->s, v->trial);
}

static void follow_best(solver *v)
{
    resume_best(v);
    KERNEL(spread_weights)(v->s, grid_of(v->s, v->recipe), v->trial->grid);
    if (v->s->job->transfer.alpha != ALPHA_MULTIPLIER || v->s->lanes->channels == 3)
        KERNEL(follow_curve)(v->s, v->trial);
    if (!v->is_exact)
        judge(v, v->best);
}

static void refine(solver *v, const astc_effort *effort)
{
    jolt_ends(v, 0, i_less(i_splat(0), v->copy));
    descend(v, START_ANEW, 1);
    for (int n = 0; n <= effort->restarts; n++) {
        if (n % 4 == 0) {
            follow_best(v);
            descend(v, START_FROM_GRID, 1);
        }
        if (n == effort->restarts)
            break;
        resume_best(v);
        if (v->s->corners && v->follows_m && n % 2 == 0)
            jolt_split(v);
        else
            jolt_ends(v, n + 1, first_lanes(LANES));
        descend(v, START_ANEW, effort->rounds);
    }
}

/* Leaves the best solution with its true error, or in a rough search with the view's. */
static void finish(solver *v, int polishes)
{
    if (v->s->is_rough) {
        v->best->error *= v->s->lanes->unit;
    } else if (!v->is_exact) {
        v->is_exact = true;
        KERNEL(spread_weights)(v->s, grid_of(v->s, v->recipe), v->best->grid);
        judge(v, v->best);
    }
    for (int n = 0; n < polishes; n++) {
        resume_best(v);
        KERNEL(polish_weights)(v->s, v->recipe, v->trial);
        keep_if_better(v);
    }
}

#ifndef NDEBUG
static bool decodes_as_judged(const astc_ends *ends, int lane, const uint8_t *values)
{
    int decoded[2][4];
    unpack_astc_endpoints(ends->mode[lane], values, decoded);
    for (int n = 0; n < 8; n++)
        if ((n % 4 < 3 || has_alpha_values(ends->mode[lane])) &&
            (float)decoded[n / 4][n % 4] != ends->end[n / 4][n % 4][lane])
            return false;
    return true;
}
#endif

static void write_block(solver *v, const astc_trial *trial, int lane, astc_block *block)
{
    const astc_recipe *recipe = v->recipe;
    const astc_plan *plan = v->s->plan;
    bool is_swapped = recipe->regions == 2 && (trial->variant & 1);
    block->kind = ASTC_WEIGHTED;
    block->block_mode = recipe->block_mode;
    block->regions = recipe->regions;
    block->seed =
        (recipe->regions == 2 ? &plan->halves : &plan->thirds)->patterns[trial->variant >> 1].seed;
    block->is_mixed = recipe->is_mixed;
    block->second_channel = trial->variant;
    block->color_range = recipe->color_range;
    for (int r = 0, count = 0; r < recipe->regions; r++) {
        const astc_ends *ends = &v->best->regions[is_swapped ? 1 - r : r];
        block->endpoint_modes[r] = (uint8_t)ends->mode[lane];
        for (int n = 0, values = astc_value_count(ends->mode[lane]); n < values; n++)
            block->values[count++] = (uint8_t)ends->values[n][lane];
        assert(decodes_as_judged(ends, lane,
                                 block->values + count - astc_value_count(ends->mode[lane])));
    }
    for (int plane = 0, planes = recipe->planes, points = grid_of(v->s, recipe)->points;
         plane < planes; plane++)
        for (int n = 0; n < points; n++)
            block->weights[n * planes + plane] = (uint8_t)v->best->grid[plane * points + n][lane];
}

static void load_trials(solver *v, astc_trial *const *trials, int count)
{
    int blocks[LANES], views[LANES];
    int32_t offsets[LANES];
    vint variant = {0};
    for (int lane = 0; lane < LANES; lane++) {
        const astc_trial *trial = trials[lane < count ? lane : 0];
        blocks[lane] = trial->block;
        views[lane] = trial->view;
        variant[lane] = trial->variant;
        v->copy[lane] = trial->copy;
        offsets[lane] = (int32_t)((const char *)trial - (const char *)trials[0]);
    }
    KERNEL(load_views)(v->s, blocks, views);
    if (!v->s->is_rough)
        KERNEL(load_truth)(v->s, blocks);
    KERNEL(set_shape)(v->s, v->recipe->shape, variant);
    for (int r = 0; r < v->recipe->regions; r++)
        for (int end = 0; end < 2; end++)
            gather_quads(trials[0]->ends[r][end], offsets, v->trial->regions[r].end[end]);
    v->seed = ((vuint)v->copy * 64 + v->effort->seed) * 0x9e3779b9u;
    v->best->error = v_splat(3e38f);
}

void KERNEL(solve_trials)(const astc_search *s, const astc_effort *effort,
                          astc_trial *const *trials, int count)
{
    const storage_job *job = s->job;
    const astc_recipe *recipe = &s->book->recipes[trials[0]->recipe];
    bool follows_m = recipe->family == FAMILY_ALPHA && job->transfer.alpha == ALPHA_MULTIPLIER &&
                     job->method != METHOD_NAIVE;
    solver v = {s, recipe, effort, follows_m, .best = &s->solutions[0], .trial = &s->solutions[1]};
    load_trials(&v, trials, count);
    v.is_exact = s->corners || is_uastc(job) || s->lanes->channels == 4 ||
                 s->lanes->decoding == DECODE_BYTE || s->lanes->decoding == DECODE_SRGB;
    v.is_separable =
        recipe->regions > 1 && grid_of(s, recipe)->is_full && !is_uastc(job) && !s->corners;
    if (effort->seed == 0)
        descend(&v, START_STRETCHED, effort->rounds + follows_m);
    else
        refine(&v, effort);
    finish(&v, effort->polishes);
    for (int lane = 0; lane < count; lane++) {
        astc_trial *trial = trials[lane];
        trial->error = v.best->error[lane];
        for (int r = 0; r < recipe->regions; r++)
            for (int n = 0; n < 8; n++)
                trial->ends[r][n / 4][n % 4] = v.best->regions[r].end[n / 4][n % 4][lane];
        if (trial->error < s->scores[trial->block].error) {
            s->scores[trial->block].error = trial->error;
            write_block(&v, trial, lane, &s->results[trial->block].best);
        }
    }
}
