/* Normalised integers, laid out as the storage's samples say. */
#include "metric/filtering.h"
#include "storage/packed.h"

enum { CHANNEL_ID_BITS = 15, ALPHA_CHANNEL_ID = 15 };

/* How many codes of M are tried on each side of the naive one. */
static const int search_reach[QUALITY_COUNT] = {4, 16, 16};

/* What the error between two texels weighs against that at a texel's centre. */
#define FILTERING_WEIGHT 0.25f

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

typedef struct rgbm_texels {
    vfloat light[3], seen[3];
    vfloat least_m; /* the multiplier under which the brightest channel is stored as 1 */
    vfloat stiffness;
} rgbm_texels;

static rgbm_texels load_rgbm(const storage_job *job, const patch *source, int at)
{
    const transfer *t = &job->transfer;
    rgbm_texels texels = {0};
    for (int c = 0; c < 3; c++) {
        texels.light[c] = v_clamp(v_load(source->channel[c] + at), 0, t->scale);
        texels.seen[c] = display_of_light(&job->curve, texels.light[c]);
    }
    texels.stiffness = stiffness_of_light(t, &job->curve, texels.light);
    vfloat peak = v_max3(texels.light[0], texels.light[1], texels.light[2]);
    texels.least_m = v_max(value_of_light(t, peak), v_splat(t->threshold));
    return texels;
}

/* Rounds RGB under a code of M, and returns the error. */
INLINE vfloat try_multiplier(const storage_job *job, const unorm_layout *layout,
                             const rgbm_texels *texels, unorm_codes *codes)
{
    const transfer *t = &job->transfer;
    vfloat m = multiplier_of_alpha(t, codes->channel[3] * (1 / layout->top[3]));
    vfloat range = v_pow(m, t->gamma) * t->scale;
    vfloat inverse = 1.0f / v_max(range, v_splat(1e-30f));
    vfloat error = FILTERING_WEIGHT * texels->stiffness * split_mismatch(m, texels->least_m);
    for (int c = 0; c < 3; c++) {
        vfloat code = nearest_code(invert_curve(t, texels->light[c] * inverse), layout->top[c]);
        vfloat light = apply_curve(t, code * (1 / layout->top[c])) * range;
        vfloat difference = display_of_light(&job->curve, light) - texels->seen[c];
        error += difference * difference;
        codes->channel[c] = code;
    }
    return error;
}

static unorm_codes search_multiplier(const storage_job *job, const unorm_layout *layout,
                                     const patch *source, int at)
{
    rgbm_texels texels = load_rgbm(job, source, at);
    float top = layout->top[3];
    /* Round M up: rounding down would push RGB past 1 and shift the hue. */
    vfloat naive = v_ceil(v_clamp(alpha_of_multiplier(&job->transfer, texels.least_m), 0, 1) * top);
    unorm_codes best = {.channel[3] = naive};
    vfloat least = try_multiplier(job, layout, &texels, &best);
    int reach = job->method == METHOD_NAIVE ? 0 : search_reach[job->quality];
    /* More than two codes below the naive one, the brightest channel is clipped too far. */
    for (int step = reach ? -2 : 0; step <= reach; step++) {
        if (step == 0)
            continue;
        unorm_codes trial = {.channel[3] = v_clamp(naive + (float)step, 0, top)};
        vfloat error = try_multiplier(job, layout, &texels, &trial);
        vmask is_better = v_less(error, least);
        least = v_min(error, least);
        for (int c = 0; c < 4; c++)
            best.channel[c] = v_select(is_better, trial.channel[c], best.channel[c]);
    }
    return best;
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
