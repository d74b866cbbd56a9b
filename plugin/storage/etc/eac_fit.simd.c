#include "storage/etc/eac_fit.h"

/* Each table, and the span of modifiers to lay over a block's range. Table 13 is six steps of one
 * between two far levels, so it comes twice: the steps alone serve the smoothest blocks. */
static const struct {
    int table;
    float span;
} STARTS[EAC_STARTS] = {{11, 19}, {13, 4.5f}, {3, 25},  {0, 29}, {13, 19}, {14, 17},
                        {7, 21},  {4, 23},    {15, 17}, {1, 25}, {2, 25},  {5, 21},
                        {10, 19}, {9, 19},    {8, 19},  {6, 21}, {12, 19}};

/* About what rounding costs one texel, as a share of the block's weighted squares. */
#define ROUNDING_SHARE 0.0005f

typedef struct weighted_values {
    const vfloat *value, *weight;
    vfloat total, mean;
} weighted_values;

static weighted_values with_mean(const vfloat *value, const vfloat *weight)
{
    vfloat total = v_splat(1e-30f), sum = {0};
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        total += weight[t];
        sum += weight[t] * value[t];
    }
    return (weighted_values){value, weight, total, sum / total};
}

/* The range that the levels should span. A texel may stay outside by as far as costs what the
 * others lose to rounding, so that one of little weight does not stretch it. */
static void useful_range(const weighted_values *v, vfloat *middle, vfloat *span)
{
    vfloat spread = {0};
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++)
        spread += v->weight[t] * (v->value[t] - v->mean) * (v->value[t] - v->mean);
    vfloat allowance = spread * ROUNDING_SHARE + v->total * 0.002f;
    vfloat low = v->mean, high = v->mean;
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat slack = v_sqrt(allowance / (v->weight[t] + 1e-30f));
        low = v_min(low, v->value[t] + slack);
        high = v_max(high, v->value[t] - slack);
    }
    *middle = (low + high) * 0.5f;
    *span = high - low;
}

INLINE vfloat table_span(vint table)
{
    return look_up_16(EAC_MODIFIERS[3], table) * 2.0f + 1.0f;
}

INLINE vfloat round_multiplier(const eac_format *format, vfloat multiplier)
{
    return v_round(v_clamp(multiplier, format->least_multiplier, 15));
}

/* Every table is symmetric about a modifier of -1/2. */
INLINE vfloat middle_of(const eac_format *format, const eac_code *code)
{
    return code->base + format->bias - 0.5f * eac_step(format, code->multiplier);
}

INLINE eac_code code_around(const eac_format *format, vfloat middle, vfloat multiplier, vint table)
{
    vfloat base = middle - format->bias + 0.5f * eac_step(format, multiplier);
    return (eac_code){v_round(v_clamp(base, 0, 255)), multiplier, table};
}

/* Returns the error of `code`, and moves it to the least-squares fit of the levels it chose. */
INLINE vfloat measure_and_refit(const eac_format *format, const weighted_values *v, int table,
                                eac_code *code)
{
    vfloat step = eac_step(format, code->multiplier), middle = middle_of(format, code);
    vfloat reach[4], border[3];
    for (int k = 0; k < 4; k++)
        reach[k] = step * (EAC_MODIFIERS[k][table] + 0.5f);
    for (int k = 0; k < 3; k++)
        border[k] = (reach[k] + reach[k + 1]) * 0.5f;
    vfloat error = {0}, sum = {0}, squares = {0}, product = {0};
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat away = v->value[t] - middle, distance = v_abs(away), offset = reach[0];
        UNROLL
        for (int k = 0; k < 3; k++)
            offset = v_select(v_less(border[k], distance), reach[k + 1], offset);
        offset = (vfloat)((vint)offset | ((vint)away & INT32_MIN));
        vfloat miss = v_clamp(middle + offset, 0, format->top) - v->value[t];
        vfloat weighted = v->weight[t] * offset;
        error += v->weight[t] * miss * miss;
        sum += weighted;
        squares += weighted * offset;
        product += weighted * (v->value[t] - v->mean);
    }
    vfloat mean_offset = sum / v->total, damping = squares * 1e-4f + 1e-30f;
    vfloat stretch = (product + damping) / (squares - sum * mean_offset + damping);
    vfloat multiplier = round_multiplier(format, step * stretch);
    *code = code_around(format, v->mean - mean_offset * eac_step(format, multiplier) / step,
                        multiplier, code->table);
    return error;
}

vfloat KERNEL(fit_eac)(const eac_format *format, const vfloat wanted[BLOCK_TEXELS],
                       const vfloat weight[BLOCK_TEXELS], eac_budget budget, eac_code *best)
{
    weighted_values values = with_mean(wanted, weight);
    vfloat middle, span, least = v_splat(__builtin_inff());
    useful_range(&values, &middle, &span);
    *best = (eac_code){v_splat(255), v_splat(1), i_splat(0)};
    for (int i = 0; i < budget.tables; i++) {
        vint table = i_splat(STARTS[i].table);
        eac_code next =
            code_around(format, middle, round_multiplier(format, span / STARTS[i].span), table);
        for (int round = 0; round < budget.rounds; round++) {
            eac_code trial = next;
            vfloat error = measure_and_refit(format, &values, STARTS[i].table, &next);
            keep_eac_code(v_less(error, least), &trial, best);
            least = v_min(error, least);
        }
    }
    return least;
}

typedef struct eac_search {
    const eac_format *format;
    const eac_options *options;
    eac_code best;
    vfloat least;
} eac_search;

INLINE vfloat options_error(const eac_options *options, int count, const ladder *levels)
{
    vfloat total = {0};
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat least = v_splat(__builtin_inff());
        UNROLL
        for (int k = 0; k < count; k++) {
            const eac_option *option = &options->of[t][k];
            vfloat miss = nearest_level(levels, option->wanted) - option->wanted;
            least = v_min(least, option->least + option->weight * miss * miss);
        }
        total += least;
    }
    return total;
}

static void try_code(eac_search *search, const eac_code *trial)
{
    ladder levels;
    eac_levels(search->format, trial, levels.level);
    set_borders(&levels);
    vfloat error = search->options->count == 1
                       ? options_error(search->options, 1, &levels)
                       : options_error(search->options, EAC_MOST_OPTIONS, &levels);
    keep_eac_code(v_less(error, search->least), trial, &search->best);
    search->least = v_min(error, search->least);
}

static void try_tables(eac_search *search, int count)
{
    const eac_format *format = search->format;
    vfloat middle = middle_of(format, &search->best);
    vfloat span = table_span(search->best.table) * eac_step(format, search->best.multiplier);
    for (int i = 0; i < count; i++) {
        vint table = i_splat(STARTS[i].table);
        eac_code trial =
            code_around(format, middle, round_multiplier(format, span / STARTS[i].span), table);
        try_code(search, &trial);
    }
}

static void try_steps(eac_search *search)
{
    /* A shift of the middle in levels, the same in multipliers, and a change of multiplier. */
    static const float STEPS[][3] = {{1, 0, 0},  {-1, 0, 0}, {1, 1, 0},  {-1, -1, 0}, {0, 0, 1},
                                     {0, 0, -1}, {7, 0, 1},  {-7, 0, 1}, {7, 0, -1},  {-7, 0, -1}};
    const eac_format *format = search->format;
    for (size_t i = 0; i < sizeof STEPS / sizeof *STEPS; i++) {
        const eac_code *from = &search->best;
        vfloat middle = middle_of(format, from) + STEPS[i][0] + STEPS[i][1] * from->multiplier;
        eac_code trial = code_around(
            format, middle, round_multiplier(format, from->multiplier + STEPS[i][2]), from->table);
        try_code(search, &trial);
    }
}

void KERNEL(polish_eac)(const eac_format *format, const eac_options *options, eac_budget budget,
                        eac_code *code)
{
    eac_search search = {format, options, *code, v_splat(__builtin_inff())};
    try_code(&search, code);
    try_tables(&search, budget.tables);
    for (int round = 0; round < budget.rounds; round++)
        try_steps(&search);
    *code = search.best;
}
