#include "storage/astc/search.h"
#include "storage/codecs.h"

enum { MAX_AIMS = 5 };

/* The first aim suits every block. */
typedef struct search_budget {
    int polish_rounds;
    int aim_count;
    astc_aim aims[MAX_AIMS];
} search_budget;

static const search_budget hdr_budgets[QUALITY_COUNT] = {
    {1, 1, {{.floor = 0.004f}}},
    {3, 3, {{.floor = 0.004f}, {.as_ldr = true}, {.floor = 0.015f, .skips_gutter = true}}},
    {8,
     5,
     {{.floor = 0.004f},
      {.as_ldr = true},
      {.floor = 0.015f, .skips_gutter = true},
      {.floor = 0},
      {.floor = 0.05f}}},
};

static const search_budget rgbm_budgets[QUALITY_COUNT] = {
    {1, 1, {{.contrast = 0}}},
    {3, 2, {{.contrast = 0}, {.contrast = 0.7f, .skips_gutter = true}}},
    {8,
     4,
     {{.contrast = 0},
      {.contrast = 0, .skips_gutter = true},
      {.contrast = 0.5f},
      {.contrast = 1, .skips_gutter = true}}},
};

static const search_budget color_budgets[QUALITY_COUNT] = {
    {1, 1, {{.skips_gutter = false}}},
    {3, 2, {{.skips_gutter = false}, {.skips_gutter = true}}},
    {8, 2, {{.skips_gutter = false}, {.skips_gutter = true}}},
};

static search_budget budget_of(const storage_job *job)
{
    if (job->storage->info.flags & LM_STORAGE_FLOAT)
        return hdr_budgets[job->quality];
    if (job->transfer.alpha != ALPHA_MULTIPLIER)
        return color_budgets[job->quality];
    search_budget budget = rgbm_budgets[job->quality];
    if (job->method == METHOD_JOINT)
        return budget;
    return (search_budget){
        job->method == METHOD_REFIT ? budget.polish_rounds : 0, 1, {{.contrast = 1}}};
}

static astc_tool tool_of(const astc_aim *aim)
{
    return aim->as_ldr ? ASTC_TOOL_LDR : ASTC_TOOL_ENCODER;
}

/* Returns whether any texel is seen. If none is, all count alike. */
static bool load_block(astc_search *search, const patch *source, int column, int row)
{
    int channels = search->job->transfer.alpha == ALPHA_DATA ? 4 : 3;
    bool is_seen = false;
    for (int n = 0; n < search->texel_count; n++) {
        int at = (row * search->height + n / search->width) * source->stride +
                 column * search->width + n % search->width;
        for (int c = 0; c < channels; c++)
            search->source[c][n] = source->channel[c][at];
        search->weight[n] = source->weight[at] > UNSEEN_WEIGHT ? source->weight[at] : 0;
        is_seen |= search->weight[n] > 0;
    }
    for (int n = 0; n < search->texel_count && !is_seen; n++)
        search->weight[n] = 1;
    for (int c = 0; c < 3; c++)
        for (int first = 0; first < search->texel_count; first += LANES)
            v_store(search->seen[c] + first,
                    display_of_light(&search->job->curve, v_load(search->source[c] + first)));
    return is_seen;
}

/* In most blocks several aims come to the same thing. */
static bool repeats_an_aim(const astc_search *search, const astc_aim *aims,
                           const astc_texels *stored, int last)
{
    const size_t bytes = (size_t)search->texel_count * sizeof stored->texel[0];
    for (int n = 0; n < last; n++)
        if (aims[n].as_ldr == aims[last].as_ldr &&
            memcmp((const void *)&stored[n], (const void *)&stored[last], bytes) == 0)
            return true;
    return false;
}

static astc_block search_block(const astc_search *search, const search_budget *budget)
{
    astc_candidate best = {0}, trial;
    astc_texels stored[MAX_AIMS];
    for (int n = 0; n < budget->aim_count && (n == 0 || best.error > 0); n++) {
        const astc_aim *aim = &budget->aims[n];
        if (!aim_astc(search, aim, &stored[n]) || repeats_an_aim(search, budget->aims, stored, n))
            continue;
        astc_compress(search->tools[tool_of(aim)], search->width, search->height, &stored[n],
                      &trial.block);
        judge_astc(search, &trial);
        if (n == 0 || trial.error < best.error)
            best = trial;
    }
    polish_astc(search, budget->polish_rounds, &best);
    return best.block;
}

static lm_status encode_blocks(astc_search *search, const search_budget *budget,
                               const patch *source, const block_window *blocks)
{
    search_budget least = {.aim_count = 1, .aims = {budget->aims[0]}};
    for (int row = 0; row < blocks->rows; row++)
        for (int column = 0; column < blocks->columns; column++) {
            if (search->job->cancelled && atomic_load(search->job->cancelled))
                return LM_ERROR_CANCELLED;
            bool is_seen = load_block(search, source, column, row);
            if (search->job->transfer.alpha == ALPHA_MULTIPLIER)
                set_usual_split(search);
            astc_block block = search_block(search, is_seen ? budget : &least);
            memcpy(block_at(blocks, column, row), &block, sizeof block);
        }
    return LM_OK;
}

static bool borrow_tools(astc_search *search, const search_budget *budget)
{
    for (int n = 0; n < budget->aim_count; n++) {
        astc_tool tool = tool_of(&budget->aims[n]);
        if (!search->tools[tool])
            search->tools[tool] = borrow_astc_context(search->job, tool);
        if (!search->tools[tool])
            return false;
    }
    return true;
}

static lm_status encode_astc(const storage_job *job, const patch *source,
                             const block_window *blocks, workspace *space)
{
    (void)space;
    astc_search search = {.job = job,
                          .width = (int)job->storage->info.block_width,
                          .height = (int)job->storage->info.block_height};
    search.texel_count = search.width * search.height;
    search_budget budget = budget_of(job);
    lm_status status = borrow_tools(&search, &budget)
                           ? encode_blocks(&search, &budget, source, blocks)
                           : LM_ERROR_MEMORY;
    for (astc_tool tool = 0; tool < ASTC_TOOL_COUNT; tool++)
        return_astc_context(job, tool, search.tools[tool]);
    return status;
}

/* The library marks an invalid block with NaN. GPUs show it as magenta. */
static float defined_sample(float sample, int channel)
{
    if (__builtin_isnan(sample))
        return channel == 1 ? 0.0f : 1.0f;
    return sample < LARGEST_HALF ? sample : LARGEST_HALF;
}

static lm_status decode_astc(const storage_job *job, const block_window *blocks,
                             const patch *stored, workspace *space)
{
    (void)space;
    int width = (int)job->storage->info.block_width, height = (int)job->storage->info.block_height;
    astc_context *decoder = borrow_astc_context(job, ASTC_TOOL_DECODER);
    if (!decoder)
        return LM_ERROR_MEMORY;
    for (int row = 0; row < blocks->rows; row++)
        for (int column = 0; column < blocks->columns; column++) {
            astc_block block;
            astc_texels texels;
            memcpy(&block, block_at(blocks, column, row), sizeof block);
            astc_decompress(decoder, width, height, &block, &texels);
            for (int n = 0; n < width * height; n++) {
                int at = (row * height + n / width) * stored->stride + column * width + n % width;
                for (int c = 0; c < 4; c++)
                    stored->channel[c][at] = defined_sample(texels.texel[n][c], c);
            }
        }
    return_astc_context(job, ASTC_TOOL_DECODER, decoder);
    return LM_OK;
}

const storage_codec astc_codec = {
    .takes = TAKES_ANY_TRANSFER,
    .encode = {EVERY_TIER(encode_astc)},
    .decode = {EVERY_TIER(decode_astc)},
    .open = open_astc_pool,
    .close = close_astc_pool,
};
