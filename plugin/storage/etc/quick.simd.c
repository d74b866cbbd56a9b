#include "storage/etc/quick.h"

#include "storage/etc/lattice.h"

typedef struct quick_target {
    vfloat value[3][BLOCK_TEXELS]; /* from 0 to 1 */
    vfloat weight[BLOCK_TEXELS], guide[BLOCK_TEXELS];
} quick_target;

INLINE void weigh_texels(const transfer *t, const display_curve *curve,
                         quick_target *restrict target)
{
    vfloat mean[BLOCK_TEXELS], brightest = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        mean[i] = (target->value[0][i] + target->value[1][i] + target->value[2][i]) * (1 / 3.0f);
        brightest = v_max(brightest, mean[i]);
    }
    /* The curve's slope vanishes at black. */
    vfloat darkest = brightest * 0.05f + 1e-4f;
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat slope = rough_slope_by_value(t, curve, v_max(mean[i], darkest));
        target->weight[i] *= slope * slope;
    }
}

static void load_quick_target(const etc_context *context, const patch *values, const batch *b,
                              quick_target *target)
{
    const display_curve curve = context->job->curve;
    load_texels(b, values->weight, values->stride, target->weight);
    load_texels(b, values->channel[3], values->stride, target->guide);
    for (int c = 0; c < 3; c++)
        load_texels(b, values->channel[c], values->stride, target->value[c]);
    WITH_TRANSFER(context->job->transfer, weigh_texels, &curve, target);
}

/* Weighted sums of a quantity, and of it times x and y from the block's middle. */
typedef struct moments {
    vfloat plain, by_x, by_y;
} moments;

INLINE float from_middle(int place)
{
    return (float)place - 1.5f;
}

INLINE vfloat slope_sum(const vfloat v[4])
{
    return (v[3] - v[0]) * 1.5f + (v[2] - v[1]) * 0.5f;
}

INLINE moments moments_of(const vfloat v[BLOCK_TEXELS])
{
    vfloat rows[4], columns[4];
    UNROLL
    for (ptrdiff_t i = 0; i < 4; i++) {
        rows[i] = (v[4 * i] + v[4 * i + 1]) + (v[4 * i + 2] + v[4 * i + 3]);
        columns[i] = (v[i] + v[i + 4]) + (v[i + 8] + v[i + 12]);
    }
    return (moments){(rows[0] + rows[1]) + (rows[2] + rows[3]), slope_sum(columns),
                     slope_sum(rows)};
}

/* The spread of the weights: their centre, and the inverse of their covariance. */
typedef struct weight_spread {
    vfloat inverse_total, x, y, xx, xy, yy;
} weight_spread;

static weight_spread spread_of(const vfloat weight[BLOCK_TEXELS])
{
    /* Keeps the plane level across a line of texels that has all the weight. */
    const float damping = 0.004f;
    moments first = moments_of(weight);
    vfloat xx = {0}, xy = {0}, yy = {0}, inverse_total = 1.0f / (first.plain + 1e-30f);
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        float x = from_middle(t & 3), y = from_middle(t >> 2);
        xx += weight[t] * (x * x);
        xy += weight[t] * (x * y);
        yy += weight[t] * (y * y);
    }
    vfloat x = first.by_x * inverse_total, y = first.by_y * inverse_total;
    xx = xx * inverse_total - x * x + damping;
    xy = xy * inverse_total - x * y;
    yy = yy * inverse_total - y * y + damping;
    vfloat inverse = 1.0f / (xx * yy - xy * xy);
    return (weight_spread){inverse_total, x, y, yy * inverse, -xy * inverse, xx * inverse};
}

/* The shades at planar mode's three corners that, times the guide, come closest. */
static void fit_corners(const quick_target *target, vfloat corners[3][3])
{
    vfloat by_guide[BLOCK_TEXELS], terms[BLOCK_TEXELS];
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        by_guide[t] = target->weight[t] * target->guide[t];
        terms[t] = by_guide[t] * target->guide[t];
    }
    weight_spread spread = spread_of(terms);
    for (int c = 0; c < 3; c++) {
        UNROLL
        for (int t = 0; t < BLOCK_TEXELS; t++)
            terms[t] = by_guide[t] * target->value[c][t];
        moments sums = moments_of(terms);
        vfloat mean = sums.plain * spread.inverse_total;
        vfloat with_x = sums.by_x * spread.inverse_total - mean * spread.x;
        vfloat with_y = sums.by_y * spread.inverse_total - mean * spread.y;
        vfloat across = spread.xx * with_x + spread.xy * with_y;
        vfloat down = spread.xy * with_x + spread.yy * with_y;
        corners[0][c] = mean - across * (spread.x + 1.5f) - down * (spread.y + 1.5f);
        corners[1][c] = corners[0][c] + across * 4.0f;
        corners[2][c] = corners[0][c] + down * 4.0f;
    }
}

/* m makes up for brightness, so each channel follows the rounding of those before it. */
static void round_corner(const etc_context *context, const vfloat shades[3], vfloat bytes[3])
{
    vfloat ideal[3], peak = v_max(v_max3(shades[0], shades[1], shades[2]), v_splat(1));
    vfloat along = {0}, length = v_splat(100), to_byte = 255.0f / peak;
    UNROLL
    for (int i = 0; i < 3; i++) {
        int c = CHANNEL_OF_UNKNOWN[i];
        code_range range = codes_of_bits(ETC_PLANAR_BITS[c]);
        ideal[c] = byte_of_shade(context, v_max(shades[c], v_splat(0)) * to_byte);
        bytes[c] = byte_of_code(&range, nearest_code(&range, ideal[c] + ideal[c] * along / length));
        along += ideal[c] * (bytes[c] - ideal[c]);
        length += ideal[c] * ideal[c];
    }
}

/* Returns the error that no choice of m can remove. */
static vfloat find_levels(const etc_context *context, const quick_target *target,
                          const etc_color *color, vfloat wanted[restrict BLOCK_TEXELS],
                          vfloat weight[restrict BLOCK_TEXELS])
{
    const float per_level = context->m_per_level / 255;
    vfloat error = {0};
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat shade[3], square = v_splat(0.01f), cross = {0}, squares = {0};
        UNROLL
        for (int c = 0; c < 3; c++) {
            shade[c] = shade_of_byte(context, planar_channel(color, t, c));
            square += shade[c] * shade[c];
            cross += shade[c] * target->value[c][t];
        }
        vfloat factor = v_clamp(cross / square, context->least_m / 255, 1 / 255.0f);
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat miss = shade[c] * factor - target->value[c][t];
            squares += miss * miss;
        }
        error += target->weight[t] * squares;
        wanted[t] = level_of_m(context, factor * 255.0f);
        weight[t] = target->weight[t] * square * (per_level * per_level);
    }
    return error;
}

vfloat KERNEL(encode_quick_plane)(const etc_context *context, const patch *values, const batch *b,
                                  eac_budget budget, etc_blocks *out)
{
    quick_target target;
    vfloat corners[3][3], wanted[BLOCK_TEXELS], weight[BLOCK_TEXELS];
    etc_color color;
    load_quick_target(context, values, b, &target);
    fit_corners(&target, corners);
    for (int k = 0; k < 3; k++)
        round_corner(context, corners[k], color.base[k]);
    vfloat error = find_levels(context, &target, &color, wanted, weight);
    eac_code alpha;
    error += KERNEL(fit_eac)(&EAC_ALPHA, wanted, weight, budget, &alpha);
    *out = (etc_blocks){KERNEL(pack_eac)(&EAC_ALPHA, &alpha, wanted), KERNEL(pack_planar)(&color)};
    return error;
}
