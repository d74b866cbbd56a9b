#include "storage/etc/target.h"

#include "storage/byte_target.h"

/* The guide stays this many levels above the least m. A level is too coarse a step below that,
 * and the colour has precision to spare. */
#define GUIDE_LIFT 32.0f

void KERNEL(open_etc_context)(const storage_job *job, etc_context *context)
{
    const transfer *t = &job->transfer;
    context->job = job;
    context->has_multiplier = t->alpha == ALPHA_MULTIPLIER;
    context->counts_corners = context->has_multiplier && job->quality != QUALITY_FAST;
    context->shade_is_byte = t->curve == CURVE_POWER;
    /* An m of 0 would leave the colour undefined. */
    context->least_m = t->threshold > 1e-4f ? t->threshold : 1e-4f;
    context->m_per_level = (1 - context->least_m) / 255;
    context->least_guide = context->least_m + GUIDE_LIFT * context->m_per_level;
    context->error_unit = v_min(display_of_value(t, &job->curve, v_splat(1)), v_splat(1))[0];
    if (!context->has_multiplier)
        tabulate_display(job, context->display_of_byte);
    else if (!context->shade_is_byte)
        for (int first = 0; first < 256; first += LANES)
            v_store(context->shade_of_byte + first,
                    shade_of_stored(t, stored_ramp(first)) * 255.0f);
}

static void set_plain_target(vfloat light[3][BLOCK_TEXELS], etc_target *target)
{
    const etc_context *context = target->context;
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        for (int c = 0; c < 3; c++) {
            target->value[t][c] = ideal_byte(&context->job->transfer, light[c][t]);
            target->weight[t][c] =
                target->coverage[t] * byte_weight(context->display_of_byte, target->value[t][c]);
        }
        target->guide.centre[t] = v_splat(1);
    }
}

/* The error of straying from the guide, as a share of that of changing m alone. */
#define GUIDE_PULL 0.002f
/* A corner's weight against a texel's. */
#define CORNER_WEIGHT 0.12f

/* By a value from 0 to 255. */
INLINE vfloat squared_slope(const storage_job *job, vfloat value)
{
    vfloat slope = display_slope_by_value(&job->transfer, &job->curve, value) * (1 / 255.0f);
    return slope * slope;
}

static void set_multiplied_target(vfloat light[3][BLOCK_TEXELS], etc_target *target)
{
    const etc_context *context = target->context;
    const storage_job job = *context->job;
    vfloat value[BLOCK_TEXELS][3], brightest = {0};
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        for (int c = 0; c < 3; c++) {
            value[t][c] = value_of_light(&job.transfer, light[c][t]);
            brightest = v_max(brightest, value[t][c]);
        }
    }
    vfloat floor = slope_floor(brightest);
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat energy = {0}, m = guide_of(context, value[t]);
        for (int c = 0; c < 3; c++) {
            vfloat scaled = value[t][c] * 255.0f;
            target->value[t][c] = scaled;
            target->weight[t][c] =
                target->coverage[t] * squared_slope(&job, v_max(value[t][c], floor));
            energy += target->weight[t][c] * (scaled * scaled + 0.01f);
        }
        target->guide.centre[t] = m;
        target->guide.strength[t] = energy / (m * m) * GUIDE_PULL;
    }
}

/* A block and the ring of texels around it. */
enum { RING_SIDE = 6 };
typedef vfloat ring_plane[RING_SIDE][RING_SIDE];

static void load_ring(const batch *b, const float *plane, int stride, ring_plane out)
{
    for (ptrdiff_t y = 0; y < RING_SIDE; y++) {
        gather_quads(plane + (y - 1) * stride - 1, b->source_offsets, out[y]);
        gather_quads(plane + (y - 1) * stride + 1, b->source_offsets, out[y] + 2);
    }
}

INLINE vfloat sum_of_four(ring_plane plane, int y, int x)
{
    return (plane[y][x] + plane[y][x + 1]) + (plane[y + 1][x] + plane[y + 1][x + 1]);
}

/* Turns light into values, and sets the guide's shades and m in the ring, and 0 within it. */
static void split_ring(const etc_context *context, ring_plane value[3], ring_plane outside[4])
{
    for (int y = 0; y < RING_SIDE; y++) {
        for (int x = 0; x < RING_SIDE; x++) {
            vfloat own[3], m = {0}, to_shade = {0};
            for (int c = 0; c < 3; c++)
                own[c] = value[c][y][x] = value_of_light(&context->job->transfer, value[c][y][x]);
            if (x % (RING_SIDE - 1) == 0 || y % (RING_SIDE - 1) == 0) {
                m = guide_of(context, own);
                to_shade = 255.0f / m;
            }
            for (int c = 0; c < 3; c++)
                outside[c][y][x] = own[c] * to_shade;
            outside[3][y][x] = m;
        }
    }
}

static void load_corners(const patch *source, const batch *b, etc_target *target)
{
    const storage_job job = *target->context->job;
    ring_plane value[3], outside[4], coverage;
    load_ring(b, source->weight, source->stride, coverage);
    for (int c = 0; c < 3; c++)
        load_ring(b, source->channel[c], source->stride, value[c]);
    split_ring(target->context, value, outside);
    for (int i = 0; i < BLOCK_CORNERS; i++) {
        int y = i / 5, x = i % 5;
        corner_target *corner = &target->corners[i];
        vfloat weight = v_min(v_min(coverage[y][x], coverage[y][x + 1]),
                              v_min(coverage[y + 1][x], coverage[y + 1][x + 1])) *
                        (CORNER_WEIGHT / (16 * 16));
        for (int c = 0; c < 3; c++) {
            vfloat mean = sum_of_four(value[c], y, x) * 0.25f;
            corner->value[c] = mean * (16 * 255.0f);
            corner->weight[c] = weight * squared_slope(&job, mean + 1e-4f);
        }
        for (int part = 0; part < 4; part++)
            corner->outside[part] = sum_of_four(outside[part], y, x);
    }
}

void KERNEL(load_etc_target)(const etc_context *context, const patch *source, const batch *b,
                             etc_target *target)
{
    vfloat light[3][BLOCK_TEXELS];
    target->context = context;
    load_texels(b, source->weight, source->stride, target->coverage);
    for (int c = 0; c < 3; c++) {
        load_texels(b, source->channel[c], source->stride, light[c]);
        for (int t = 0; t < BLOCK_TEXELS; t++)
            target->shown[t][c] = display_of_light(&context->job->curve, light[c][t]);
    }
    if (context->has_multiplier)
        set_multiplied_target(light, target);
    else
        set_plain_target(light, target);
    if (context->counts_corners)
        load_corners(source, b, target);
}
