/* Normalised integers, laid out as the storage's samples say. */
#include "metric/neighbours.h"
#include "storage/packed.h"

enum { CHANNEL_ID_BITS = 15, ALPHA_CHANNEL_ID = 15 };

/* How many codes of M are tried above the starting one. */
static const int search_reach[QUALITY_COUNT] = {4, 16, 16};

/* How many codes are tried on the way from the naive M to the highest around it. */
enum { RAISED_TRIALS = 4 };

/* What the error between two texels weighs against that at a texel's centre. */
#define FILTERING_WEIGHT 0.03f

typedef struct unorm_layout {
    int offset[4];
    float top[4]; /* the code of 1, or 0 for a channel that the storage lacks */
} unorm_layout;

/* Whole numbers. */
typedef struct unorm_codes {
    vfloat channel[4];
} unorm_codes;

static unorm_layout layout_of(const lm_storage_info *info)
{
    unorm_layout layout = {0};
    for (uint32_t n = 0; n < info->sample_count; n++) {
        int id = info->samples[n].channel_type & CHANNEL_ID_BITS;
        int c = id == ALPHA_CHANNEL_ID ? 3 : id;
        layout.offset[c] = info->samples[n].bit_offset;
        layout.top[c] = (float)info->samples[n].upper;
    }
    return layout;
}

INLINE vfloat nearest_code(vfloat stored, float top)
{
    return v_round(v_clamp(stored, 0, 1) * top);
}

static unorm_codes round_channels(const transfer *t, const unorm_layout *layout,
                                  const patch *source, int at)
{
    unorm_codes codes = {.channel[3] = v_splat(layout->top[3])};
    for (int c = 0; c < 3; c++)
        if (layout->top[c] > 0) {
            vfloat linear = v_load(source->channel[c] + at) / t->scale;
            codes.channel[c] = nearest_code(invert_curve(t, linear), layout->top[c]);
        }
    if (t->alpha == ALPHA_DATA)
        codes.channel[3] = nearest_code(v_load(source->channel[3] + at), layout->top[3]);
    return codes;
}

typedef struct rgbm_search {
    const storage_job *job;
    const unorm_layout *layout;
    vfloat light[3], seen[3];
    neighbourhood texels; /* of the joint method */
    unorm_codes best;
    vfloat least_error;
} rgbm_search;

/* Rounded up: rounding down would push RGB past 1 and shift the hue. */
INLINE vfloat code_of_multiplier(const rgbm_search *search, vfloat m)
{
    vfloat alpha = alpha_of_multiplier(&search->job->transfer, m);
    return v_ceil(v_clamp(alpha, 0, 1) * search->layout->top[3]);
}

/* Rounds RGB under a code of M, and keeps the result if it is the best so far. */
static void try_multiplier(rgbm_search *search, vfloat m_code)
{
    const storage_job *job = search->job;
    const transfer *t = &job->transfer;
    const float *top = search->layout->top;
    unorm_codes trial = {.channel[3] = v_clamp(m_code, 0, top[3])};
    vfloat m = multiplier_of_alpha(t, trial.channel[3] * (1 / top[3]));
    vfloat range = v_pow(m, t->gamma) * t->scale;
    vfloat inverse = 1.0f / v_max(range, v_splat(1e-30f));
    vfloat error = {0};
    if (job->method == METHOD_JOINT)
        error = FILTERING_WEIGHT * filtering_error(&search->texels, m);
    for (int c = 0; c < 3; c++) {
        vfloat code = nearest_code(invert_curve(t, search->light[c] * inverse), top[c]);
        vfloat light = apply_curve(t, code * (1 / top[c])) * range;
        vfloat difference = display_of_light(&job->curve, light) - search->seen[c];
        error += difference * difference;
        trial.channel[c] = code;
    }
    vmask is_better = v_less(error, search->least_error);
    search->least_error = v_min(error, search->least_error);
    for (int c = 0; c < 4; c++)
        search->best.channel[c] = v_select(is_better, trial.channel[c], search->best.channel[c]);
}

/* From the naive M up: a dark texel beside light filters better with some of that light's M. */
static void try_among_neighbours(rgbm_search *search, const patch *source, int at)
{
    load_neighbourhood(&search->job->transfer, &search->job->curve, source, at, &search->texels);
    vfloat least_m = search->texels.centre.m;
    vfloat rise = (search->texels.highest_m - least_m) * (1.0f / RAISED_TRIALS);
    for (int n = 0; n <= RAISED_TRIALS; n++)
        try_multiplier(search, code_of_multiplier(search, least_m + rise * (float)n));
}

static unorm_codes search_multiplier(const storage_job *job, const unorm_layout *layout,
                                     const patch *source, int at)
{
    rgbm_search search = {.job = job, .layout = layout, .least_error = v_splat(__builtin_inff())};
    for (int c = 0; c < 3; c++) {
        search.light[c] = v_clamp(v_load(source->channel[c] + at), 0, job->transfer.scale);
        search.seen[c] = display_of_light(&job->curve, search.light[c]);
    }
    if (job->method == METHOD_JOINT)
        try_among_neighbours(&search, source, at);
    else
        try_multiplier(&search,
                       code_of_multiplier(&search, least_split_at(&job->transfer, source, at).m));
    if (job->method == METHOD_NAIVE)
        return search.best;
    /* More than two codes below the naive one, the brightest channel is clipped too far. */
    vfloat centre = search.best.channel[3];
    for (int step = -2; step <= search_reach[job->quality]; step++)
        if (step != 0)
            try_multiplier(&search, centre + (float)step);
    return search.best;
}

lm_status KERNEL(encode_unorm)(const storage_job *job, const patch *source,
                               const block_window *blocks, workspace *space)
{
    (void)space;
    unorm_layout layout = layout_of(&job->storage->info);
    FOR_PACKED (x, y, blocks) {
        int at = y * source->stride + x;
        unorm_codes codes = job->transfer.alpha == ALPHA_MULTIPLIER
                                ? search_multiplier(job, &layout, source, at)
                                : round_channels(&job->transfer, &layout, source, at);
        packed_texels texels = {0};
        for (int c = 0; c < 4; c++)
            put_field(&texels, layout.offset[c], v_to_int(codes.channel[c]));
        store_packed(blocks, x, y, &texels);
    }
    return LM_OK;
}

lm_status KERNEL(decode_unorm)(const storage_job *job, const block_window *blocks,
                               const patch *stored, workspace *space)
{
    (void)space;
    unorm_layout layout = layout_of(&job->storage->info);
    FOR_PACKED (x, y, blocks) {
        packed_texels texels = load_packed(blocks, x, y);
        for (int c = 0; c < 4; c++) {
            vfloat value = v_splat(c == 3 ? 1.0f : 0.0f);
            if (layout.top[c] > 0)
                value = i_to_float(get_field(&texels, layout.offset[c], (uint32_t)layout.top[c])) /
                        layout.top[c];
            v_store(stored->channel[c] + (y * stored->stride + x), value);
        }
    }
    return LM_OK;
}
