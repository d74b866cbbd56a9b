/* Without a multiplier, rounding a base costs as much as all else, and the paints can make up for
 * it only along grey. So this walks the codes nearest to the grey line through each half's mean,
 * and gives each of them every table. It ignores clamping, which makes a table cheap to judge. */
#include "storage/etc/fit.h"

enum { HALF_TEXELS = 8, MOST_STOPS = 6 * MOST_SCAN_REACH };

typedef struct half_target {
    const vfloat *value[HALF_TEXELS], *weight[HALF_TEXELS];
    vfloat total_weight[HALF_TEXELS], mean[3];
} half_target;

typedef struct stop {
    vfloat code[3], error;
    vint table;
} stop;

static void gather_half(const etc_target *target, int flip, int side, half_target *half)
{
    int count = 0;
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        if ((quadrant_of(t) >> flip & 1) != side)
            continue;
        const vfloat *weight = target->block.weight[t];
        half->value[count] = target->block.value[t];
        half->total_weight[count] = weight[0] + weight[1] + weight[2];
        half->weight[count++] = weight;
    }
    for (int c = 0; c < 3; c++) {
        vfloat sum = {0}, total = v_splat(1e-30f);
        for (int i = 0; i < HALF_TEXELS; i++) {
            sum += half->total_weight[i] * half->value[i][c];
            total += half->total_weight[i];
        }
        half->mean[c] = sum / total;
    }
}

static void choose_table(const half_target *half, const code_range *range, stop *at)
{
    vfloat base[3], pull[HALF_TEXELS], squares = {0};
    for (int c = 0; c < 3; c++)
        base[c] = byte_of_code(range, at->code[c]);
    UNROLL
    for (int i = 0; i < HALF_TEXELS; i++) {
        vfloat sum = {0};
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat away = half->value[i][c] - base[c], weighted = half->weight[i][c] * away;
            sum += weighted;
            squares += weighted * away;
        }
        pull[i] = v_abs(sum + sum);
    }
    vfloat least = v_splat(__builtin_inff());
    vint best = {0};
    for (int table = 0; table < ETC_TABLES; table++) {
        float small = ETC_SMALL_MODIFIERS[table], large = ETC_LARGE_MODIFIERS[table];
        vfloat error = squares;
        UNROLL
        for (int i = 0; i < HALF_TEXELS; i++)
            error += v_min(small * (half->total_weight[i] * small - pull[i]),
                           large * (half->total_weight[i] * large - pull[i]));
        best = i_select(v_less(error, least), i_splat(table), best);
        least = v_min(error, least);
    }
    at->error = least;
    at->table = best;
}

/* Each stop raises the channel that lags most. */
static void walk_grey(const half_target *half, int bits, int reach, stop *stops)
{
    code_range range = codes_of_bits(bits);
    vfloat code[3], lead[3];
    for (int c = 0; c < 3; c++) {
        vfloat ideal = (half->mean[c] + 0.4f) / range.expansion;
        code[c] = v_ceil(ideal) - (float)reach;
        lead[c] = code[c] - ideal;
    }
    for (int i = 0; i < 6 * reach; i++) {
        for (int c = 0; c < 3; c++)
            stops[i].code[c] = v_min(v_max(code[c], range.low), range.high);
        choose_table(half, &range, &stops[i]);
        vmask red = v_less_equal(lead[0], v_min(lead[1], lead[2]));
        vmask green = mask_not(red) & v_less_equal(lead[1], lead[2]);
        vmask lags[3] = {red, green, mask_not(red | green)};
        for (int c = 0; c < 3; c++) {
            code[c] = v_select(lags[c], code[c] + 1.0f, code[c]);
            lead[c] = v_select(lags[c], lead[c] + 1.0f, lead[c]);
        }
    }
}

INLINE void keep_stop(vmask better, const stop *trial, stop *best)
{
    UNROLL
    for (int c = 0; c < 3; c++)
        best->code[c] = v_select(better, trial->code[c], best->code[c]);
    best->error = v_select(better, trial->error, best->error);
    best->table = i_select(better, trial->table, best->table);
}

/* The best stop from `below` to `above` codes away from `other`; its error is endless if none is.
 */
static stop best_near(const stop *stops, int count, const stop *other, float below, float above)
{
    stop best = {.error = v_splat(__builtin_inff())};
    for (int i = 0; i < count; i++) {
        vmask better = v_less(stops[i].error, best.error);
        UNROLL
        for (int c = 0; c < 3; c++)
            better &= v_less_equal(other->code[c] - below, stops[i].code[c]) &
                      v_less_equal(stops[i].code[c], other->code[c] + above);
        keep_stop(better, &stops[i], &best);
    }
    return best;
}

static void offer_pair(const stop pair[2], int mode, int flip, etc_color *best, vfloat *least)
{
    code_range range = codes_of_bits(mode == ETC_INDIVIDUAL ? 4 : 5);
    etc_color trial = {i_splat(mode), i_splat(flip), {{{0}}}, {pair[0].table, pair[1].table}};
    for (int side = 0; side < 2; side++)
        for (int c = 0; c < 3; c++)
            trial.base[side][c] = byte_of_code(&range, pair[side].code[c]);
    vfloat error = pair[0].error + pair[1].error;
    keep_etc_color(v_less(error, *least), &trial, best);
    *least = v_min(error, *least);
}

static void scan_mode(const half_target halves[2], int mode, int flip, int reach, etc_color *best,
                      vfloat *least)
{
    stop stops[2][MOST_STOPS], pair[2];
    for (int side = 0; side < 2; side++) {
        walk_grey(&halves[side], mode == ETC_INDIVIDUAL ? 4 : 5, reach, stops[side]);
        pair[side] = best_near(stops[side], 6 * reach, stops[side], 32, 32);
    }
    if (mode == ETC_INDIVIDUAL) {
        offer_pair(pair, mode, flip, best, least);
        return;
    }
    stop first_leads[2] = {pair[0], best_near(stops[1], 6 * reach, &pair[0], 4, 3)};
    stop second_leads[2] = {best_near(stops[0], 6 * reach, &pair[1], 3, 4), pair[1]};
    offer_pair(first_leads, mode, flip, best, least);
    offer_pair(second_leads, mode, flip, best, least);
}

void KERNEL(scan_halves)(const etc_target *target, int reach, etc_color *color)
{
    vfloat least = v_splat(__builtin_inff());
    *color = (etc_color){.mode = i_splat(ETC_INDIVIDUAL)};
    for (int flip = 0; flip < 2; flip++) {
        half_target halves[2];
        for (int side = 0; side < 2; side++)
            gather_half(target, flip, side, &halves[side]);
        scan_mode(halves, ETC_INDIVIDUAL, flip, (reach + 1) / 2, color, &least);
        scan_mode(halves, ETC_DIFFERENTIAL, flip, reach, color, &least);
    }
}
