#include "storage/etc/search.h"

/* Inlined, the stages' large frames would add up on the stack. */
#define STAGE static __attribute__((noinline))

typedef struct etc_trial {
    etc_color color;
    eac_code alpha;
    vfloat error;
} etc_trial;

static m_rule rule_of(const etc_target *target, const etc_trial *trial)
{
    if (target->context->has_multiplier)
        return KERNEL(levels_rule)(target, &trial->alpha);
    return (m_rule){.kind = M_ONE, .pull = &target->guide};
}

static void measure(const etc_target *target, etc_trial *trial, etc_texels *texels)
{
    m_rule rule = rule_of(target, trial);
    KERNEL(choose_texels)(target, &trial->color, &rule, texels);
    trial->error = target->context->has_multiplier
                       ? KERNEL(split_error)(&target->block, &texels->split)
                       : total_error(texels);
}

static void keep_better(const etc_trial *trial, etc_trial *best)
{
    keep_lanes(v_less(trial->error, best->error) & KERNEL(is_storable)(&trial->color), trial, best,
               sizeof *best);
}

STAGE void offer(const etc_target *target, etc_trial *trial, etc_trial *best)
{
    etc_texels texels;
    measure(target, trial, &texels);
    keep_better(trial, best);
}

/* Rounding m to eight levels costs in proportion to its variance over the block. A pull towards
 * the mean stands for that cost while m is free. */
static void set_start_pull(const etc_target *target, const etc_pass *pass, m_pull *pull)
{
    const m_pull *guide = &target->guide;
    vfloat energy[BLOCK_TEXELS], total = {0}, sum = {0};
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        energy[t] = v_splat(1e-20f);
        for (int c = 0; c < 3; c++)
            energy[t] +=
                target->block.weight[t][c] * target->block.value[t][c] * target->block.value[t][c];
        energy[t] /= guide->centre[t] * guide->centre[t];
        total += energy[t];
        sum += energy[t] * guide->centre[t];
    }
    vfloat mean = sum / total;
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat flat = energy[t] * pass->flatness;
        pull->strength[t] = guide->strength[t] + flat;
        vfloat centre = (guide->strength[t] * guide->centre[t] + flat * mean) / pull->strength[t];
        pull->centre[t] = v_clamp(centre * pass->split, target->context->least_m, 1);
    }
}

static void fit_alpha(const etc_target *target, const etc_texels *texels,
                      const corner_pulls *corners, eac_budget budget, eac_code *alpha)
{
    vfloat wanted[BLOCK_TEXELS], weight[BLOCK_TEXELS];
    KERNEL(wanted_levels)(target, texels, corners, wanted, weight);
    KERNEL(fit_eac)(&EAC_ALPHA, wanted, weight, budget, alpha);
}

/* Gives a start its levels, and offers it. */
STAGE void complete(const etc_target *target, const etc_pass *pass, const m_rule *rule,
                    etc_trial *trial, etc_trial *best)
{
    if (target->context->has_multiplier) {
        etc_texels texels;
        KERNEL(choose_texels)(target, &trial->color, rule, &texels);
        fit_alpha(target, &texels, NULL, pass->alpha, &trial->alpha);
    }
    offer(target, trial, best);
}

static void start_afresh(const etc_target *target, const etc_pass *pass, etc_trial *best)
{
    m_pull pull;
    m_rule rule = {.kind = M_ONE, .pull = &target->guide};
    if (target->context->has_multiplier) {
        set_start_pull(target, pass, &pull);
        rule = (m_rule){.kind = M_FREE, .pull = &pull};
    }
    etc_trial trial = {.error = v_splat(__builtin_inff())};
    if (pass->start == START_PLANE)
        KERNEL(fit_plane)(target, &rule, &pass->fit, &trial.color);
    else if (pass->start == START_SCAN)
        KERNEL(scan_halves)(target, pass->fit.reach, &trial.color);
    else if (pass->start == START_CLUSTERS)
        KERNEL(fit_clusters)(target, &rule, &pass->fit, &trial.color);
    else
        KERNEL(fit_halves)(target, &rule, &pass->fit, 0, &trial.color);
    *best = trial;
    complete(target, pass, &rule, &trial, best);
    if (pass->start == START_HALVES) {
        KERNEL(fit_halves)(target, &rule, &pass->fit, 1, &trial.color);
        complete(target, pass, &rule, &trial, best);
    }
}

STAGE void refit(const etc_target *target, const etc_pass *pass, etc_trial *best)
{
    etc_trial trial = *best;
    etc_texels texels;
    m_rule rule = rule_of(target, &trial);
    KERNEL(choose_texels)(target, &trial.color, &rule, &texels);
    KERNEL(refit_color)(target, &rule, &texels, 0, &trial.color);
    measure(target, &trial, &texels);
    keep_better(&trial, best);
    if (target->context->has_multiplier) {
        fit_alpha(target, &texels, NULL, pass->alpha, &trial.alpha);
        offer(target, &trial, best);
    }
}

STAGE void polish_alpha(const etc_target *target, eac_budget budget, etc_trial *best)
{
    eac_options options;
    etc_trial trial = *best;
    KERNEL(level_options)(target, &trial.color, &options);
    KERNEL(polish_eac)(&EAC_ALPHA, &options, budget, &trial.alpha);
    offer(target, &trial, best);
}

/* Changes of red, green and blue in codes, and of the table. */
static const int STEPS[][4] = {{1, 1, 1, 0}, {-1, -1, -1, 0}, {0, 0, 0, 1},  {0, 0, 0, -1},
                               {1, 1, 1, 1}, {-1, -1, -1, 1}, {1, 1, 1, -1}, {-1, -1, -1, -1},
                               {1, 0, 0, 0}, {-1, 0, 0, 0},   {0, 1, 0, 0},  {0, -1, 0, 0},
                               {0, 0, 1, 0}, {0, 0, -1, 0}};

static void step_base(const int step[4], int k, etc_color *color)
{
    for (int c = 0; c < 3; c++) {
        code_range range = codes_of_bits(is_planar(color) ? ETC_PLANAR_BITS[c] : 4);
        code_range fine = codes_of_bits(5);
        range.high = v_select(is_mode(color, ETC_DIFFERENTIAL), fine.high, range.high);
        range.expansion =
            v_select(is_mode(color, ETC_DIFFERENTIAL), fine.expansion, range.expansion);
        color->base[k][c] =
            byte_of_code(&range, nearest_code(&range, color->base[k][c]) + (float)step[c]);
    }
    if (k < 2)
        color->table[k] = i_clamp(color->table[k] + step[3], 0, ETC_TABLES - 1);
}

static void try_steps(const etc_target *target, etc_trial *best)
{
    bool planar = is_planar(&best->color);
    for (size_t i = 0; i < sizeof STEPS / sizeof *STEPS; i++) {
        for (int k = 0; k < (planar ? 3 : 2) && !(planar && STEPS[i][3]); k++) {
            etc_trial trial = *best;
            step_base(STEPS[i], k, &trial.color);
            offer(target, &trial, best);
        }
    }
}

static void offer_texels(const etc_target *target, const etc_trial *trial, const etc_texels *texels,
                         block_visit *visit)
{
    if (!lanes_improved(visit, trial->error))
        return;
    etc_blocks packed;
    packed.alpha = packed.color = KERNEL(pack_etc)(&trial->color, texels->paints);
    if (target->context->has_multiplier) {
        vfloat levels[BLOCK_TEXELS];
        for (int t = 0; t < BLOCK_TEXELS; t++)
            levels[t] = level_of_m(target->context, texels->split.m[t]);
        packed.alpha = KERNEL(pack_eac)(&EAC_ALPHA, &trial->alpha, levels);
    }
    offer_etc_blocks(visit, trial->error, is_planar(&trial->color) ? KIND_PLANAR : KIND_PAINTED,
                     target->context->has_multiplier, &packed);
}

static void blend_and_offer(const etc_target *target, etc_trial *trial, etc_texels *texels,
                            block_visit *visit)
{
    m_rule rule = rule_of(target, trial);
    KERNEL(blend_texels)(target, &trial->color, &rule, texels);
    trial->error = KERNEL(split_error)(&target->block, &texels->split);
    offer_texels(target, trial, texels, visit);
}

/* New colours, and then new levels, for the texels' paints and their corners. */
STAGE void refit_for_corners(const etc_target *target, const etc_pass *pass, etc_trial *trial,
                             etc_texels *texels)
{
    corner_pulls pulls;
    m_rule rule = rule_of(target, trial);
    rule.corners = &pulls;
    etc_color before = trial->color;
    KERNEL(repaint_texels)(target->context, &before, texels);
    KERNEL(find_corner_pulls)(target, texels, &pulls);
    KERNEL(refit_color)(target, &rule, texels, 0, &trial->color);
    keep_etc_color(mask_not(KERNEL(is_storable)(&trial->color)), &before, &trial->color);
    KERNEL(repaint_texels)(target->context, &trial->color, texels);
    KERNEL(find_corner_pulls)(target, texels, &pulls);
    fit_alpha(target, texels, &pulls, pass->alpha, &trial->alpha);
}

STAGE void offer_trial(const etc_target *target, const etc_pass *pass, etc_trial *trial,
                       block_visit *visit)
{
    if (pass->blends == 0 && !lanes_improved(visit, trial->error))
        return;
    etc_texels texels;
    m_rule rule = rule_of(target, trial);
    KERNEL(choose_texels)(target, &trial->color, &rule, &texels);
    offer_texels(target, trial, &texels, visit);
    for (int i = 0; i < pass->blends; i++) {
        if (i > 0)
            refit_for_corners(target, pass, trial, &texels);
        blend_and_offer(target, trial, &texels, visit);
    }
}

STAGE void resume(const etc_target *target, const block_visit *visit, etc_trial *trial)
{
    etc_texels texels;
    KERNEL(unpack_etc)
    (load_etc_bits(&visit->batch, visit->run->blocks->block_bytes - ETC_BYTES), &trial->color);
    trial->alpha = unpack_eac_code(load_etc_bits(&visit->batch, 0));
    measure(target, trial, &texels);
}

void KERNEL(run_etc_pass)(const etc_target *target, block_visit *visit)
{
    const etc_pass *pass = (const etc_pass *)visit->run->pass;
    bool polishes = target->context->has_multiplier && pass->polish.tables + pass->polish.rounds;
    etc_trial trial;
    if (pass->start < START_KEPT_PLANE)
        start_afresh(target, pass, &trial);
    else
        resume(target, visit, &trial);
    for (int i = 0; i < pass->refits; i++)
        refit(target, pass, &trial);
    if (polishes)
        polish_alpha(target, pass->polish, &trial);
    for (int i = 0; i < pass->steps; i++) {
        try_steps(target, &trial);
        if (polishes)
            polish_alpha(target, pass->polish, &trial);
    }
    offer_trial(target, pass, &trial, visit);
}
