/* Tries BC7's modes of one and two subsets, and keeps the block of least weighted error. */
#include "storage/bc7/search.h"

typedef struct search_budget {
    int rounds, partitions;
    bool tries_mode_4;
} search_budget;

static const search_budget budgets[QUALITY_COUNT] = {
    [QUALITY_FAST] = {1, 0, false},
    [QUALITY_DEFAULT] = {2, 1, true},
    [QUALITY_BEST] = {4, BC7_MOST_RANKED, true},
};

typedef struct search {
    const search_budget *budget;
    bc7_texels texels;
    bool is_coupled, has_alpha;
    vfloat coupling[4][BLOCK_TEXELS];
    vfloat least;
    bc7_block best[LANES];
} search;

typedef struct candidate {
    int mode, rotation, selection;
    vint partition;
    vint second_subset; /* a bit for each texel */
    bc7_line_shape shapes[2];
    bc7_line lines[2];            /* one for each subset, or colour and then alpha */
    vfloat miss[4][BLOCK_TEXELS]; /* decoded less source */
} candidate;

/* For the block's channels `first` to `last`. */
static bc7_line_shape line_shape(const candidate *trial, int first, int last, int index_set)
{
    const bc7_mode *mode = &bc7_modes[trial->mode];
    bc7_line_shape shape = {.code_bits = first == 3 ? mode->alpha_bits : mode->color_bits,
                            .index_bits = mode->index_bits[index_set],
                            .low_bit = mode->low_bit};
    for (int c = first; c <= last; c++)
        shape.channels[shape.channel_count++] = bc7_rotated(trial->rotation, c);
    return shape;
}

/* Fits line n to `target`, and notes how far it is from the source at the texels in `members`. */
static void fit_line(const search *s, const bc7_texels *target, vint members, int n,
                     candidate *trial)
{
    const bc7_line_shape *shape = &trial->shapes[n];
    bc7_line *line = &trial->lines[n];
    KERNEL(bc7_fit_line)(target, shape, s->budget->rounds, line);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vmask is_outside = i_equal(members >> i & 1, i_splat(0));
        vfloat share = bc7_share(line->indices[i], shape->index_bits);
        for (int c = 0; c < shape->channel_count; c++) {
            int channel = shape->channels[c];
            vfloat miss =
                bc7_blend(line->ends[0][c], line->ends[1][c], share) - s->texels.value[channel][i];
            trial->miss[channel][i] = v_select(is_outside, trial->miss[channel][i], miss);
        }
    }
}

static vfloat coupled_miss(const search *s, const candidate *trial, int i)
{
    vfloat sum = {0};
    for (int c = 0; c < 4; c++)
        sum += s->coupling[c][i] * trial->miss[c][i];
    return sum;
}

static vfloat error_of(const search *s, const candidate *trial)
{
    vfloat error = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        for (int c = 0; c < 4; c++)
            error += s->texels.weight[c][i] * trial->miss[c][i] * trial->miss[c][i];
        if (!s->is_coupled)
            continue;
        /* The weights include each channel's own part of the square. */
        vfloat sum = coupled_miss(s, trial, i);
        error += sum * sum;
        for (int c = 0; c < 4; c++)
            error -=
                s->coupling[c][i] * trial->miss[c][i] * (s->coupling[c][i] * trial->miss[c][i]);
    }
    return error;
}

static void copy_lane(const candidate *trial, int lane, bc7_block *block)
{
    const bc7_mode *mode = &bc7_modes[trial->mode];
    bool has_own_alpha = mode->index_bits[1] > 0;
    *block = (bc7_block){.mode = (uint8_t)trial->mode,
                         .partition = (uint8_t)trial->partition[lane],
                         .rotation = (uint8_t)trial->rotation,
                         .selection = (uint8_t)trial->selection};
    for (int n = 0; n < mode->subsets + has_own_alpha; n++) {
        const bc7_line *line = &trial->lines[n];
        int subset = has_own_alpha ? 0 : n, set = has_own_alpha ? n ^ trial->selection : 0;
        for (int e = 0; e < 2; e++) {
            bc7_endpoint *end = &block->endpoints[subset][e];
            end->low_bit = (uint8_t)line->low_bits[e][lane];
            for (int c = 0; c < trial->shapes[n].channel_count; c++)
                end->codes[bc7_rotated(trial->rotation, trial->shapes[n].channels[c])] =
                    (uint8_t)line->codes[e][c][lane];
        }
        for (int i = 0; i < BLOCK_TEXELS; i++)
            if ((trial->second_subset[lane] >> i & 1) == subset)
                block->indices[set][i] = (uint8_t)line->indices[i][lane];
    }
}

static void keep_better_lanes(search *s, const candidate *trial)
{
    vfloat error = error_of(s, trial);
    for (uint32_t lanes = mask_bits(v_less(error, s->least)); lanes; lanes &= lanes - 1)
        copy_lane(trial, __builtin_ctz(lanes), &s->best[__builtin_ctz(lanes)]);
    s->least = v_min(error, s->least);
}

static void try_one_line(search *s)
{
    candidate trial = {.mode = 6};
    trial.shapes[0] = line_shape(&trial, 0, 3, 0);
    fit_line(s, &s->texels, i_splat(-1), 0, &trial);
    keep_better_lanes(s, &trial);
}

/* The channel with its own indices comes last, so it can cancel the others' coupled error. */
static void try_color_and_alpha(search *s, int mode, int rotation, int selection)
{
    candidate trial = {.mode = mode, .rotation = rotation, .selection = selection};
    trial.shapes[0] = line_shape(&trial, 0, 2, selection);
    trial.shapes[1] = line_shape(&trial, 3, 3, !selection);
    fit_line(s, &s->texels, i_splat(-1), 0, &trial);

    int own = trial.shapes[1].channels[0];
    bc7_texels target;
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        target.weight[own][i] = s->texels.weight[own][i];
        target.value[own][i] = s->texels.value[own][i];
        if (s->is_coupled)
            target.value[own][i] -=
                coupled_miss(s, &trial, i) * s->coupling[own][i] / (target.weight[own][i] + 1e-20f);
    }
    fit_line(s, &target, i_splat(-1), 1, &trial);
    keep_better_lanes(s, &trial);
}

static void try_two_subsets(search *s, int mode, vint partition)
{
    candidate trial = {.mode = mode, .partition = partition};
    for (int lane = 0; lane < LANES; lane++)
        trial.second_subset[lane] = bptc_halves[partition[lane]].second_region;
    bc7_texels half = s->texels;
    for (int n = 0; n < 2; n++) {
        vint members = n ? trial.second_subset : ~trial.second_subset;
        for (int i = 0; i < BLOCK_TEXELS; i++)
            for (int c = 0; c < 4; c++)
                half.weight[c][i] = v_select(i_equal(members >> i & 1, i_splat(0)), v_splat(0),
                                             s->texels.weight[c][i]);
        trial.shapes[n] = line_shape(&trial, 0, bc7_modes[mode].alpha_bits ? 3 : 2, 0);
        fit_line(s, &half, members, n, &trial);
    }
    keep_better_lanes(s, &trial);
}

static void search_blocks(search *s)
{
    s->least = v_splat(__builtin_inff());
    try_one_line(s);
    for (int rotation = s->has_alpha ? 0 : 1; rotation < 4; rotation++) {
        try_color_and_alpha(s, 5, rotation, 0);
        for (int selection = 0; selection < 2 && s->budget->tries_mode_4; selection++)
            try_color_and_alpha(s, 4, rotation, selection);
    }
    if (s->budget->partitions == 0)
        return;
    vint ranked[BC7_MOST_RANKED];
    KERNEL(bc7_rank_partitions)(&s->texels, ranked);
    for (int rank = 0; rank < s->budget->partitions; rank++) {
        try_two_subsets(s, s->has_alpha ? 7 : 3, ranked[rank]);
        if (!s->has_alpha)
            try_two_subsets(s, 1, ranked[rank]);
    }
}

static void load_blocks(const batch *b, const patch *source, const data_metric *metric, search *s)
{
    for (int c = 0; c < 4; c++) {
        vfloat *value = s->texels.value[c], *weight = s->texels.weight[c];
        if (c == 3 && !s->has_alpha) {
            /* Just enough weight to come out opaque. */
            for (int i = 0; i < BLOCK_TEXELS; i++) {
                value[i] = v_splat(255);
                weight[i] = s->texels.weight[0][i] * 0x1p-12f;
                s->coupling[c][i] = v_splat(0);
            }
            continue;
        }
        load_texels(b, source->channel[c], source->stride, value);
        load_texels(b, metric->weight[c], source->stride, weight);
        if (s->is_coupled)
            load_texels(b, metric->coupling[c], source->stride, s->coupling[c]);
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            value[i] *= 255.0f;
            if (s->is_coupled)
                weight[i] += s->coupling[c][i] * s->coupling[c][i];
        }
    }
}

lm_status KERNEL(bc7_encode_weighted)(const storage_job *job, const patch *source,
                                      const data_metric *metric, const block_window *blocks,
                                      workspace *space)
{
    search *s = workspace_take(space, sizeof *s);
    if (!s)
        return LM_ERROR_MEMORY;
    s->budget = &budgets[job->quality];
    s->is_coupled = metric->coupling[0] != NULL;
    s->has_alpha = job->transfer.alpha == ALPHA_DATA;
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(source, blocks, NULL, first, block_count(blocks));
        load_blocks(&b, source, metric, s);
        search_blocks(s);
        for (int lane = 0; lane < b.count; lane++)
            write_bc7_block(&s->best[lane], b.blocks[lane]);
    }
    return LM_OK;
}
