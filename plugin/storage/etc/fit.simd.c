#include "storage/etc/fit.h"

/* The colour that each texel wants while m is at the centre of its pull. */
typedef struct wanted_colors {
    vfloat byte[BLOCK_TEXELS][3], weight[BLOCK_TEXELS][3];
} wanted_colors;

static void find_wanted(const etc_target *target, const m_rule *rule, wanted_colors *wanted)
{
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat m = rule->pull->centre[t], inverse = 1.0f / m;
        for (int c = 0; c < 3; c++) {
            vfloat shade = v_min(target->block.value[t][c] * inverse, v_splat(255));
            wanted->byte[t][c] =
                rule->kind == M_ONE ? shade : byte_of_shade(target->context, shade);
            wanted->weight[t][c] = target->block.weight[t][c] * m * m;
        }
    }
}

static void mean_colors(const wanted_colors *wanted, const vmask second[BLOCK_TEXELS],
                        vfloat means[2][3])
{
    for (int c = 0; c < 3; c++) {
        vfloat sum[2] = {{0}, {0}}, total[2] = {v_splat(1e-30f), v_splat(1e-30f)};
        for (int t = 0; t < BLOCK_TEXELS; t++) {
            vfloat weight[2] = {v_select(second[t], v_splat(0), wanted->weight[t][c]),
                                v_select(second[t], wanted->weight[t][c], v_splat(0))};
            for (int side = 0; side < 2; side++) {
                total[side] += weight[side];
                sum[side] += weight[side] * wanted->byte[t][c];
            }
        }
        for (int side = 0; side < 2; side++)
            means[side][c] = sum[side] / total[side];
    }
}

static void set_whole_bytes(const small_system *system, vfloat color[3])
{
    for (int i = 0; i < 3; i++)
        color[CHANNEL_OF_UNKNOWN[i]] = v_round(v_clamp(system->ideal[i], 0, 255));
}

static vfloat round_to_bits(const small_system *system, int bits, int reach, vfloat color[3])
{
    code_range codes = codes_of_bits(bits), range[3] = {codes, codes, codes};
    return KERNEL(round_color)(system, range, reach, color);
}

/* Rounds to five bits, from `below` to `above` codes away from `other`. */
static vfloat round_near(const small_system *system, const vfloat other[3], float below,
                         float above, int reach, vfloat color[3])
{
    code_range range[3];
    for (int c = 0; c < 3; c++) {
        range[c] = codes_of_bits(5);
        vfloat code = nearest_code(&range[c], other[c]);
        range[c].low = v_max(code - below, range[c].low);
        range[c].high = v_min(code + above, range[c].high);
    }
    return KERNEL(round_color)(system, range, reach, color);
}

/* Either base leads and the other stays within its reach, or they meet halfway. */
static vfloat round_differential(const small_system systems[2], int reach, etc_color *color)
{
    vfloat cost[2];
    for (int side = 0; side < 2; side++)
        cost[side] = round_to_bits(&systems[side], 5, reach, color->base[side]);
    color->mode = i_splat(ETC_DIFFERENTIAL);
    vmask storable = KERNEL(is_storable)(color);
    vfloat least = v_select(storable, cost[0] + cost[1], v_splat(__builtin_inff())), middle[3];
    if (!mask_any(mask_not(storable)))
        return least;
    etc_color trials[3] = {*color, *color, *color};
    for (int c = 0; c < 3; c++)
        middle[c] = (color->base[0][c] + color->base[1][c]) * 0.5f;
    vfloat costs[3] = {
        cost[0] + round_near(&systems[1], color->base[0], 4, 3, reach, trials[0].base[1]),
        cost[1] + round_near(&systems[0], color->base[1], 3, 4, reach, trials[1].base[0]),
        round_near(&systems[0], middle, 2, 2, reach, trials[2].base[0])};
    costs[2] += round_near(&systems[1], trials[2].base[0], 4, 3, reach, trials[2].base[1]);
    for (int i = 0; i < 3; i++) {
        vmask better = mask_not(storable) & mask_not(v_less(least, costs[i]));
        keep_etc_color(better, &trials[i], color);
        least = v_select(better, costs[i], least);
    }
    return least;
}

static vfloat round_444(const small_system systems[2], int reach, etc_color *color)
{
    vfloat cost = round_to_bits(&systems[0], 4, reach, color->base[0]) +
                  round_to_bits(&systems[1], 4, reach, color->base[1]);
    color->table[0] |= i_select(KERNEL(is_storable)(color), i_splat(0), i_splat(1));
    return cost;
}

/* Alternates between paints and bases. `errors` are each side's at its system's ideal. */
static void settle_bases(const etc_target *target, const m_rule *rule, int rounds, etc_color *color,
                         small_system systems[2], vfloat errors[2])
{
    for (int round = 0; round < rounds; round++) {
        etc_texels texels;
        color_equations equations[2];
        KERNEL(choose_texels)(target, color, rule, &texels);
        KERNEL(base_equations)(target, &texels, rule, equations);
        for (int side = 0; side < 2; side++) {
            vfloat gain = KERNEL(solve_color)(&equations[side], color->base[side], &systems[side]);
            errors[side] = side_error(&texels, side) - gain;
            set_whole_bytes(&systems[side], color->base[side]);
        }
    }
}

/* The best of each half so far, for one width of code. */
typedef struct half_choices {
    small_system systems[2];
    vint table[2];
    vfloat ideal_error[2], rounded_error[2];
} half_choices;

static void offer_half(half_choices *best, int bits, int side, const small_system *system,
                       vfloat error, int table, int reach)
{
    vfloat unused[3], rounded = error + round_to_bits(system, bits, reach, unused);
    vmask better = v_less(rounded, best->rounded_error[side]);
    small_system *kept = &best->systems[side];
    for (int i = 0; i < 3; i++) {
        kept->ideal[i] = v_select(better, system->ideal[i], kept->ideal[i]);
        for (int j = 0; j <= i; j++)
            kept->matrix[i][j] = v_select(better, system->matrix[i][j], kept->matrix[i][j]);
    }
    best->table[side] = i_select(better, i_splat(table), best->table[side]);
    best->ideal_error[side] = v_select(better, error, best->ideal_error[side]);
    best->rounded_error[side] = v_min(rounded, best->rounded_error[side]);
}

/* A base away from the mean uses only some of its paints, which gives other steps and spans. */
static float grey_offset(int table, int start)
{
    static const float SHARES[][2] = {{0, 0},         {1, 0}, {-1, 0}, {0.5f, 0.5f},
                                      {-0.5f, -0.5f}, {0, 1}, {0, -1}};
    return SHARES[start][0] * ETC_SMALL_MODIFIERS[table] +
           SHARES[start][1] * ETC_LARGE_MODIFIERS[table];
}

static etc_color start_from(vfloat means[2][3], int mode, int flip, int table, float offset)
{
    etc_color color = {i_splat(mode), i_splat(flip), {{{0}}}, {i_splat(table), i_splat(table)}};
    for (int side = 0; side < 2; side++)
        for (int c = 0; c < 3; c++)
            color.base[side][c] = v_round(v_clamp(means[side][c] + offset, 0, 255));
    return color;
}

static void round_halves(const half_choices *coarse, const half_choices *fine, int flip, int reach,
                         etc_color *color)
{
    etc_color individual = {
        i_splat(ETC_INDIVIDUAL), i_splat(flip), {{{0}}}, {coarse->table[0], coarse->table[1]}};
    *color = individual;
    memcpy(color->table, fine->table, sizeof color->table);
    vfloat coarse_error = coarse->ideal_error[0] + coarse->ideal_error[1] +
                          round_444(coarse->systems, reach, &individual);
    vfloat fine_error = fine->ideal_error[0] + fine->ideal_error[1] +
                        round_differential(fine->systems, reach, color);
    keep_etc_color(v_less(coarse_error, fine_error), &individual, color);
}

void KERNEL(fit_halves)(const etc_target *target, const m_rule *rule, const fit_budget *budget,
                        int flip, etc_color *color)
{
    wanted_colors wanted;
    vmask second[BLOCK_TEXELS];
    vfloat means[2][3], endless = v_splat(__builtin_inff());
    find_wanted(target, rule, &wanted);
    for (int t = 0; t < BLOCK_TEXELS; t++)
        second[t] = i_equal(i_splat(quadrant_of(t) >> flip & 1), i_splat(1));
    mean_colors(&wanted, second, means);
    half_choices coarse = {.rounded_error = {endless, endless}}, fine = coarse;
    for (int table = 0; table < ETC_TABLES; table++) {
        for (int start = 0; start < budget->offsets && (budget->tables >> table & 1); start++) {
            etc_color trial =
                start_from(means, ETC_INDIVIDUAL, flip, table, grey_offset(table, start));
            small_system systems[2];
            vfloat errors[2];
            settle_bases(target, rule, budget->rounds, &trial, systems, errors);
            for (int side = 0; side < 2; side++) {
                offer_half(&coarse, 4, side, &systems[side], errors[side], table, budget->reach);
                offer_half(&fine, 5, side, &systems[side], errors[side], table, budget->reach);
            }
        }
    }
    round_halves(&coarse, &fine, flip, budget->reach, color);
}

/* Paints differ along grey, so a difference in that direction counts for less. */
#define GREY_DISCOUNT 0.9f

INLINE vfloat cluster_distance(const wanted_colors *wanted, int t, const vfloat centre[3])
{
    vfloat squares = {0}, sum = {0}, total = v_splat(1e-30f);
    UNROLL
    for (int c = 0; c < 3; c++) {
        vfloat away = wanted->byte[t][c] - centre[c], weighted = wanted->weight[t][c] * away;
        squares += weighted * away;
        sum += weighted;
        total += wanted->weight[t][c];
    }
    return squares - sum / total * sum * GREY_DISCOUNT;
}

static void find_farthest(const wanted_colors *wanted, const vfloat from[3], vfloat farthest[3])
{
    vfloat most = v_splat(-1);
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat distance = cluster_distance(wanted, t, from);
        for (int c = 0; c < 3; c++)
            farthest[c] = v_select(v_less(most, distance), wanted->byte[t][c], farthest[c]);
        most = v_max(distance, most);
    }
}

static void find_two_means(const wanted_colors *wanted, vfloat means[2][3])
{
    vmask second[BLOCK_TEXELS] = {0};
    mean_colors(wanted, second, means);
    find_farthest(wanted, means[0], means[1]);
    find_farthest(wanted, means[1], means[0]);
    for (int round = 0; round < 2; round++) {
        for (int t = 0; t < BLOCK_TEXELS; t++)
            second[t] = v_less(cluster_distance(wanted, t, means[1]),
                               cluster_distance(wanted, t, means[0]));
        mean_colors(wanted, second, means);
    }
}

void KERNEL(fit_clusters)(const etc_target *target, const m_rule *rule, const fit_budget *budget,
                          etc_color *color)
{
    wanted_colors wanted;
    vfloat means[2][2][3], least = v_splat(__builtin_inff());
    find_wanted(target, rule, &wanted);
    find_two_means(&wanted, means[0]);
    for (int side = 0; side < 2; side++)
        memcpy(means[1][side], means[0][1 - side], sizeof means[1][side]);
    *color = (etc_color){.mode = i_splat(ETC_T)};
    for (int table = 0; table < ETC_TABLES; table++) {
        /* T with either cluster as its lone colour, then H. */
        for (int shape = 0; shape < 3 && (budget->tables >> table & 1); shape++) {
            etc_color trial = start_from(means[shape & 1], shape < 2 ? ETC_T : ETC_H, 0, table, 0);
            small_system systems[2];
            vfloat errors[2];
            settle_bases(target, rule, budget->rounds, &trial, systems, errors);
            vfloat error = errors[0] + errors[1] + round_444(systems, budget->reach, &trial);
            keep_etc_color(v_less(error, least), &trial, color);
            least = v_min(error, least);
        }
    }
}

void KERNEL(fit_plane)(const etc_target *target, const m_rule *rule, const fit_budget *budget,
                       etc_color *color)
{
    wanted_colors wanted;
    color_equations equations[BLOCK_TEXELS] = {0};
    plane_system system;
    find_wanted(target, rule, &wanted);
    *color = (etc_color){.mode = i_splat(ETC_PLANAR)};
    for (int c = 0; c < 3; c++) {
        color->base[0][c] = color->base[1][c] = color->base[2][c] = wanted.byte[5][c];
        for (int t = 0; t < BLOCK_TEXELS; t++) {
            equations[t].curvature[c][c] = wanted.weight[t][c];
            equations[t].descent[c] = wanted.weight[t][c] * (wanted.byte[t][c] - wanted.byte[5][c]);
        }
    }
    KERNEL(solve_plane)(equations, color, &system);
    for (int round = 0; round < budget->rounds; round++) {
        etc_texels texels;
        for (int i = 0; i < 9; i++)
            color->base[i / 3][CHANNEL_OF_UNKNOWN[i % 3]] = v_clamp(system.ideal[i], 0, 255);
        KERNEL(choose_texels)(target, color, rule, &texels);
        KERNEL(texel_equations)(target, &texels, rule, equations);
        KERNEL(solve_plane)(equations, color, &system);
    }
    KERNEL(round_plane)(&system, budget->reach, color);
}

void KERNEL(refit_color)(const etc_target *target, const m_rule *rule, const etc_texels *texels,
                         int reach, etc_color *color)
{
    color_equations equations[BLOCK_TEXELS];
    if (is_planar(color)) {
        plane_system system;
        KERNEL(texel_equations)(target, texels, rule, equations);
        KERNEL(solve_plane)(equations, color, &system);
        KERNEL(round_plane)(&system, reach, color);
        return;
    }
    small_system systems[2];
    KERNEL(base_equations)(target, texels, rule, equations);
    for (int side = 0; side < 2; side++)
        KERNEL(solve_color)(&equations[side], color->base[side], &systems[side]);
    vmask halves = has_halves(color);
    etc_color differential = *color;
    color->mode = i_select(halves, i_splat(ETC_INDIVIDUAL), color->mode);
    vfloat cost = round_444(systems, reach, color);
    if (mask_any(halves))
        keep_etc_color(halves & v_less(round_differential(systems, reach, &differential), cost),
                       &differential, color);
}
