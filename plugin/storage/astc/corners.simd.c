/* RGBM's error where four texels meet, as metric/sampled.h defines it. The texels around a block
 * are taken to be exact and to have their guide M, so no block waits for another's choice. */
#include "storage/astc/light.h"

/* Half floats resolve dim RGB well, so M stays 1 until RGB would fall below this. */
#define LEAST_RGB 0.125f

/* A block's parts lie in rows, inside a ring of one texel. */
static astc_size ringed_size(const astc_search *s)
{
    return (astc_size){s->plan->size.width + 2, s->plan->size.height + 2};
}

static int corner_count(const astc_search *s)
{
    return (s->plan->size.width + 1) * (s->plan->size.height + 1);
}

/* A record has the parts, and then the targets padded to whole groups of four floats. */
static int record_quads(const astc_search *s)
{
    astc_size ringed = ringed_size(s);
    return ringed.width * ringed.height +
           (corner_count(s) * (int)(sizeof(corner_target) / sizeof(vfloat)) + 3) / 4;
}

static corner_target *targets_of(const astc_search *s)
{
    astc_size ringed = ringed_size(s);
    return (corner_target *)s->lanes->parts[ringed.width * ringed.height];
}

size_t KERNEL(corner_record_bytes)(const astc_search *s)
{
    return (size_t)record_quads(s) * sizeof(float[4]);
}

INLINE vfloat peak_of_row(const patch *values, int at)
{
    return v_max3(v_load(values->weight + at - 1), v_load(values->weight + at),
                  v_load(values->weight + at + 1));
}

/* The guide follows the brightest light nearby, so that both sides of an edge agree on it. Where
 * the decoder keeps only 8 bits, RGB and M share the brightness evenly. */
void KERNEL(find_guides)(const storage_job *job, const patch *source, const patch *values)
{
    const transfer *t = &job->transfer;
    FOR_PATCH (at, source, LANES) {
        vmask counts = v_less(v_splat(UNSEEN_WEIGHT), v_load(source->weight + at));
        vfloat peak = {0};
        for (int c = 0; c < 3; c++) {
            vfloat value = value_of_light(t, v_load(source->channel[c] + at));
            v_store(values->channel[c] + at, value);
            peak = v_max(peak, value);
        }
        v_store(values->weight + at, v_keep(counts, peak));
        v_store(values->channel[3] + at, peak);
    }
    for (int y = -1; y <= source->shape.height; y++)
        for (int x = -1, at = y * source->stride + x; x <= source->shape.width;
             x += LANES, at += LANES) {
            vfloat m = v_load(values->channel[3] + at);
            if (job->method == METHOD_JOINT) {
                m = v_max(m,
                          v_max3(peak_of_row(values, at - source->stride), peak_of_row(values, at),
                                 peak_of_row(values, at + source->stride)));
                m = decoding_of_bytes(job) == DECODE_HALF ? m * (1 / LEAST_RGB) : v_sqrt(m);
            }
            v_store(values->channel[3] + at,
                    v_clamp(m, t->threshold > 1e-3f ? t->threshold : 1e-3f, 1));
        }
}

INLINE vfloat sum_of_four(vfloat (*parts)[4], int width, int part)
{
    return (parts[0][part] + parts[1][part]) + (parts[width][part] + parts[width + 1][part]);
}

/* A corner that touches an unseen texel does not count. */
INLINE vfloat weight_of_corner(vfloat (*weights)[4], int width)
{
    vfloat least =
        v_min(v_min(weights[0][0], weights[1][0]), v_min(weights[width][0], weights[width + 1][0]));
    return v_keep(v_less(v_splat(UNSEEN_WEIGHT), least), sum_of_four(weights, width, 0) * 0.25f);
}

vfloat KERNEL(aim_corners)(const astc_search *s, const patch *source, const patch *values,
                           const int32_t offsets[LANES])
{
    const storage_job *job = s->job;
    astc_size ringed = ringed_size(s);
    int width = ringed.width, corner = -source->stride - 1;
    vfloat(*parts)[4] = s->lanes->parts, (*weights)[4] = s->lanes->ring_weights;
    for (int c = 0; c < 4; c++) {
        const float *plane = values->channel[c] + corner;
        KERNEL(gather_plane)(ringed, plane, source->stride, offsets, parts, c);
    }
    KERNEL(gather_plane)(ringed, source->weight + corner, source->stride, offsets, weights, 0);
    corner_target *target = targets_of(s);
    vfloat sum = v_splat(1e-30f), total = v_splat(1e-30f);
    for (int y = 0; y < ringed.height - 1; y++)
        for (int x = 0, at = y * width; x < width - 1; x++, at++, target++) {
            vfloat weight = weight_of_corner(weights + at, width) * corner_share(job->is_magnified),
                   pull = {0};
            for (int c = 0; c < 3; c++) {
                vfloat squares = {0};
                for (int n = 0; n < 4; n++)
                    squares +=
                        parts[at + n / 2 * width + n % 2][c] * parts[at + n / 2 * width + n % 2][c];
                aim_corner(&job->transfer, &job->curve, 1, sum_of_four(parts + at, width, c),
                           squares, weight, c, target);
                pull += target->weight[c] * target->band[c].low * target->band[c].low;
            }
            if (x == 0 || y == 0 || x == width - 2 || y == ringed.height - 2) {
                sum += pull * sum_of_four(parts + at, width, 3) * 0.25f;
                total += pull;
            }
        }
    for (int n = 0; n < width * ringed.height; n++)
        for (int c = 0; c < 3; c++)
            parts[n][c] =
                blended_form(job->transfer.curve == CURVE_SRGB, parts[n][c] / parts[n][3]);
    return sum / total;
}

void KERNEL(store_corners)(const astc_search *s, const int *blocks)
{
    KERNEL(store_records)(record_quads(s), s->corners, blocks, s->lanes->parts);
}

void KERNEL(load_corners)(const astc_search *s, const int *blocks)
{
    KERNEL(load_records)(record_quads(s), s->corners, blocks, s->lanes->parts);
}

vfloat KERNEL(corner_error)(const astc_search *s, vfloat *by_texel)
{
    const bool is_srgb = s->job->transfer.curve == CURVE_SRGB;
    const astc_size size = s->plan->size;
    const int width = size.width + 2;
    vfloat(*parts)[4] = s->lanes->parts, sum = {0};
    for (int y = 0; y < size.height; y++)
        memcpy(parts[(y + 1) * width + 1], s->lanes->own_parts[y * size.width],
               (size_t)size.width * sizeof *parts);
    const corner_target *target = targets_of(s);
    for (int y = 0; y <= size.height; y++)
        for (int x = 0, at = y * width; x <= size.width; x++, at++, target++) {
            vfloat m = sum_of_four(parts + at, width, 3), error = {0};
            UNROLL
            for (int c = 0; c < 3; c++) {
                vfloat miss = corner_miss(
                    target, c, corner_shade(is_srgb, sum_of_four(parts + at, width, c)) * m);
                error += target->weight[c] * miss * miss;
            }
            sum += error;
            for (int row = y > 0 ? y - 1 : 0; by_texel && row <= y && row < size.height; row++)
                for (int column = x > 0 ? x - 1 : 0; column <= x && column < size.width; column++)
                    by_texel[row * size.width + column] += error * 0.5f;
        }
    return sum;
}
