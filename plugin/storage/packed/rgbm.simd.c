/* RGBM without blocks. A texel needs only its M, and colour is rounded under it. Its neighbours are
 * taken to follow the guide, so that no texel waits for another's choice. */
#include "metric/sampled.h"
#include "storage/packed/packed.h"

#include <assert.h>

/* How many codes of M are tried above the best start. */
static const int search_reach[QUALITY_COUNT] = {4, 16, 16};
/* The neighbours do not know of a step away from the guide, so the magnified map wants few. */
enum { MAGNIFIED_REACH = 2 };
/* How many are tried on the way from the least M to the highest guide around it. */
enum { RAISED_TRIALS = 4 };

/* Rounded up: rounding down would push RGB past 1 and shift the hue. */
INLINE vfloat code_of_multiplier(const transfer *t, float top, vfloat m)
{
    return v_ceil(v_clamp(alpha_of_multiplier(t, m) * top - 1e-3f, 0, top));
}

/* The largest or the mean of the texels within `reach` along rows, and then along columns. `area`
 * has the margin in which the plane is valid, and that shrinks. */
INLINE void filter(bool takes_largest, int reach, patch *area, float *plane, float *between)
{
    for (int axis = 0; axis < 2; axis++) {
        const float *from = axis ? between : plane;
        const ptrdiff_t step = axis ? area->stride : 1;
        const int side = area->shape.margin - reach, above = axis ? side : area->shape.margin;
        for (int y = -above; y < area->shape.height + above; y++)
            for (int at = y * area->stride - side; at < y * area->stride + area->shape.width + side;
                 at += LANES) {
                vfloat result = v_load(from + at - reach * step);
                for (int n = 1 - reach; n <= reach; n++)
                    result = takes_largest ? v_max(result, v_load(from + at + n * step))
                                           : result + v_load(from + at + n * step);
                v_store((axis ? plane : between) + at,
                        takes_largest ? result : result / (float)(2 * reach + 1));
            }
    }
    area->shape.margin -= reach;
}

/* A halo needs both colour and M to change. Bytes have precision to spare, so M can be an envelope
 * that is all but level across every edge. */
bool KERNEL(guide_multipliers)(const storage_job *job, const unorm_layout *layout,
                               const patch *source, workspace *space, patch *values)
{
    assert(source->shape.margin >= RGBM_MARGIN);
    const transfer t = job->transfer;
    if (!take_patch(space, &source->shape, values))
        return false;
    float *guide = values->channel[3];
    bool is_envelope = job->is_magnified && job->method == METHOD_JOINT && layout->top[0] >= 255;
    FOR_PATCH (at, source, LANES) {
        for (int c = 0; c < 3; c++)
            v_store(values->channel[c] + at,
                    value_of_light(&t, v_clamp(v_load(source->channel[c] + at), 0, t.scale)));
        v_store(guide + at, v_keep(v_less(v_splat(UNSEEN_WEIGHT), v_load(source->weight + at)),
                                   peak_at(values, at)));
    }
    if (is_envelope) {
        filter(true, GUIDE_SPREAD, values, guide, values->weight);
        filter(false, GUIDE_BLUR, values, guide, values->weight);
    }
    values->weight = source->weight;
    FOR_PATCH (at, values, LANES) {
        vfloat code =
            code_of_multiplier(&t, layout->top[3], v_max(v_load(guide + at), peak_at(values, at)));
        v_store(guide + at, multiplier_of_alpha(&t, code / layout->top[3]));
    }
    return true;
}

typedef struct rgbm_search {
    const storage_job *job;
    const unorm_layout *layout;
    vfloat value[3], seen[3];
    /* Of the joint method: the four corners, and sums over their other texels of blended forms and
     * of m. */
    corner_target corners[4];
    vfloat others[4][4];
    unorm_codes best;
    vfloat least_error;
} rgbm_search;

/* Returns the highest guide around the texel. */
static vfloat load_corners(rgbm_search *search, const patch *values, int at)
{
    const storage_job *job = search->job;
    const bool is_srgb = job->transfer.curve == CURVE_SRGB;
    vfloat highest = {0};
    for (int n = 0; n < 4; n++) {
        int across = n % 2 ? 1 : -1, down = n / 2 ? values->stride : -values->stride;
        const int places[3] = {at + across, at + down, at + across + down};
        vfloat own_weight = v_load(values->weight + at), weight = own_weight, per_m[3];
        search->others[n][3] = v_splat(0);
        for (int i = 0; i < 3; i++) {
            vfloat m = v_load(values->channel[3] + places[i]);
            weight += v_load(values->weight + places[i]);
            search->others[n][3] += m;
            highest = v_max(highest, m);
            per_m[i] = 1.0f / v_max(m, v_splat(1e-12f));
        }
        weight *= 0.25f * corner_share(job->is_magnified) / own_weight;
        for (int c = 0; c < 3; c++) {
            vfloat sum = search->value[c], squares = sum * sum, forms = {0};
            for (int i = 0; i < 3; i++) {
                vfloat value = v_load(values->channel[c] + places[i]);
                sum += value;
                squares += value * value;
                forms += blended_form(is_srgb, value * per_m[i]);
            }
            search->others[n][c] = forms;
            aim_corner(&job->transfer, &job->curve, 1, sum, squares, weight, c,
                       &search->corners[n]);
        }
    }
    return highest;
}

INLINE vfloat corner_error(const rgbm_search *search, int c, vfloat shade, vfloat m)
{
    const bool is_srgb = search->job->transfer.curve == CURVE_SRGB;
    vfloat error = {0};
    UNROLL
    for (int n = 0; n < 4; n++) {
        vfloat blended = corner_shade(is_srgb, search->others[n][c] + blended_form(is_srgb, shade));
        vfloat miss = corner_miss(&search->corners[n], c, blended * (search->others[n][3] + m));
        error += search->corners[n].weight[c] * miss * miss;
    }
    return error;
}

/* Rounds RGB under a code of M, and keeps the result if it is the best so far. */
static void try_multiplier(rgbm_search *search, vfloat m_code)
{
    const storage_job *job = search->job;
    const transfer *t = &job->transfer;
    const float *top = search->layout->top;
    unorm_codes trial = {.channel[3] = v_clamp(m_code, 0, top[3])};
    vfloat m = multiplier_of_alpha(t, trial.channel[3] * (1 / top[3]));
    vfloat inverse = 1.0f / v_max(m, v_splat(1e-12f)), error = {0};
    for (int c = 0; c < 3; c++) {
        trial.channel[c] =
            nearest_code(stored_of_shade(t, v_min(search->value[c] * inverse, v_splat(1))), top[c]);
        vfloat shade = shade_of_stored(t, trial.channel[c] * (1 / top[c]));
        vfloat miss = display_of_value(t, &job->curve, shade * m) - search->seen[c];
        error += miss * miss;
        if (job->method == METHOD_JOINT)
            error += corner_error(search, c, shade, m);
    }
    keep_lanes(v_less(error, search->least_error), &trial, &search->best, sizeof trial);
    search->least_error = v_min(error, search->least_error);
}

unorm_codes KERNEL(search_multiplier)(const storage_job *job, const unorm_layout *layout,
                                      const patch *values, int at)
{
    const transfer *t = &job->transfer;
    const float top = layout->top[3];
    rgbm_search search;
    search.job = job;
    search.layout = layout;
    search.best = (unorm_codes){0};
    search.least_error = v_splat(__builtin_inff());
    for (int c = 0; c < 3; c++) {
        search.value[c] = v_load(values->channel[c] + at);
        search.seen[c] = display_of_value(t, &job->curve, search.value[c]);
    }
    vfloat least = peak_at(values, at);
    vfloat rise = job->method == METHOD_JOINT
                      ? v_max(load_corners(&search, values, at) - least, v_splat(0))
                      : v_splat(0);
    try_multiplier(&search, code_of_multiplier(t, top, v_load(values->channel[3] + at)));
    if (job->method == METHOD_NAIVE)
        return search.best;
    /* A dark texel beside light filters better with some of that light's M. */
    for (int n = 1; n <= RAISED_TRIALS && job->method == METHOD_JOINT; n++)
        try_multiplier(
            &search, code_of_multiplier(t, top, least + rise * ((float)n / (float)RAISED_TRIALS)));
    /* More than two codes below the least one, the brightest channel is clipped too far. */
    vfloat centre = search.best.channel[3];
    int reach = job->is_magnified && job->method == METHOD_JOINT ? MAGNIFIED_REACH
                                                                 : search_reach[job->quality];
    for (int step = -2; step <= reach; step++)
        if (step != 0)
            try_multiplier(&search, centre + (float)step);
    return search.best;
}
