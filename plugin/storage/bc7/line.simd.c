/* Fits one line of a BC7 block: the principal axis, then indices and endpoints in turn. */
#include "search/line.h"
#include "search/ramp.h"
#include "storage/bc7/search.h"

/* A texel that weighs little must not stretch the first line past this many deviations. */
#define FIRST_REACH 2.5f

/* The channels of one line, side by side. */
typedef struct line_texels {
    texel_cloud cloud;
    vfloat total[4]; /* of the weights */
} line_texels;

static line_texels pick_channels(const bc7_texels *texels, const bc7_line_shape *shape)
{
    line_texels t = {.cloud = {.channels = shape->channel_count, .count = BLOCK_TEXELS}};
    for (int c = 0; c < t.cloud.channels; c++) {
        t.cloud.value[c] = texels->value[shape->channels[c]];
        t.cloud.weight[c] = texels->weight[shape->channels[c]];
        for (int i = 0; i < BLOCK_TEXELS; i++)
            t.total[c] += t.cloud.weight[c][i];
    }
    return t;
}

/* A constant number of channels lets the fit unroll. */
INLINE line fit_channels(texel_cloud cloud, int channels)
{
    cloud.channels = channels;
    return fit_line(&cloud, NULL);
}

static void first_ends(const texel_cloud *cloud, vfloat ends[2][4])
{
    line l = cloud->channels == 1   ? fit_channels(*cloud, 1)
             : cloud->channels == 3 ? fit_channels(*cloud, 3)
                                    : fit_channels(*cloud, 4);
    vfloat low = {0}, high = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat place = v_clamp(place_on_line(cloud, &l, i), -FIRST_REACH, FIRST_REACH);
        low = v_min(low, place);
        high = v_max(high, place);
    }
    for (int c = 0; c < cloud->channels; c++) {
        ends[0][c] = l.start[c] + l.run[c] * low;
        ends[1][c] = l.start[c] + l.run[c] * high;
    }
}

/* Rounds one endpoint with a given low bit. Returns what that costs. */
static vfloat round_end(const line_texels *t, const bc7_line_shape *shape, const vfloat wanted[4],
                        vfloat low_bit, vfloat codes[4], vfloat decoded[4])
{
    bool has_low_bit = shape->low_bit != BC7_NO_LOW_BIT;
    int bits = shape->code_bits + has_low_bit;
    float step = has_low_bit ? 2 : 1;
    vfloat cost = {0};
    for (int c = 0; c < t->cloud.channels; c++) {
        vfloat exact = (wanted[c] * ((float)((1 << bits) - 1) / 255) - low_bit) * (1 / step);
        codes[c] = v_round(v_clamp(exact, 0, (float)((1 << shape->code_bits) - 1)));
        vint full = v_to_int(codes[c] * step + low_bit);
        decoded[c] = i_to_float(full << (8 - bits) | full >> (2 * bits - 8));
        cost += t->total[c] * (decoded[c] - wanted[c]) * (decoded[c] - wanted[c]);
    }
    return cost;
}

static void round_ends(const line_texels *t, const bc7_line_shape *shape, vfloat wanted[2][4],
                       bc7_line *line)
{
    vfloat gain[2] = {{0}, {0}}; /* of a low bit of 1 over 0 */
    for (int e = 0; e < 2 && shape->low_bit != BC7_NO_LOW_BIT; e++)
        for (int bit = 0; bit < 2; bit++)
            gain[e] +=
                round_end(t, shape, wanted[e], v_splat((float)bit), line->codes[e], line->ends[e]) *
                (bit ? -1.0f : 1.0f);
    if (shape->low_bit == BC7_SHARED_LOW_BIT)
        gain[0] = gain[1] = gain[0] + gain[1];
    for (int e = 0; e < 2; e++) {
        line->low_bits[e] = v_select(v_less(v_splat(0), gain[e]), v_splat(1), v_splat(0));
        round_end(t, shape, wanted[e], line->low_bits[e], line->codes[e], line->ends[e]);
    }
}

/* Returns the line's error. */
static vfloat choose_indices(const line_texels *t, int index_bits, bc7_line *line)
{
    struct line between;
    vfloat error = {0};
    for (int c = 0; c < t->cloud.channels; c++) {
        between.start[c] = line->ends[0][c];
        between.run[c] = line->ends[1][c] - line->ends[0][c];
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat place = v_clamp(place_on_line(&t->cloud, &between, i), 0, 1);
        line->indices[i] = v_round(place * (float)((1 << index_bits) - 1));
        vfloat share = bc7_share(line->indices[i], index_bits);
        for (int c = 0; c < t->cloud.channels; c++) {
            vfloat miss =
                bc7_blend(line->ends[0][c], line->ends[1][c], share) - t->cloud.value[c][i];
            error += t->cloud.weight[c][i] * miss * miss;
        }
    }
    return error;
}

/* Least squares for the line's indices, a channel at a time. */
static void refit_ends(const line_texels *t, int index_bits, const bc7_line *line,
                       vfloat ends[2][4])
{
    vfloat share[BLOCK_TEXELS];
    for (int i = 0; i < BLOCK_TEXELS; i++)
        share[i] = bc7_share(line->indices[i], index_bits) * (1.0f / 64);
    for (int c = 0; c < t->cloud.channels; c++) {
        ramp old = {ends[0][c], ends[1][c]};
        moments weights = {0}, residuals = {0};
        vfloat per_total = 1.0f / (t->total[c] + TINY_WEIGHT);
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            vfloat weight = t->cloud.weight[c][i] * per_total;
            add_moments(&weights, weight, share[i]);
            add_moments(&residuals, weight * (t->cloud.value[c][i] - ramp_at(old, share[i])),
                        share[i]);
        }
        ramp_model model = model_ramp(&weights, &residuals);
        ramp ideal = ideal_ramp(&model, old, model.pull);
        ends[0][c] = ideal.first;
        ends[1][c] = ideal.last;
    }
}

static void keep_line(vmask better, int channel_count, const bc7_line *trial, bc7_line *best)
{
    for (int e = 0; e < 2; e++) {
        best->low_bits[e] = v_select(better, trial->low_bits[e], best->low_bits[e]);
        for (int c = 0; c < channel_count; c++) {
            best->codes[e][c] = v_select(better, trial->codes[e][c], best->codes[e][c]);
            best->ends[e][c] = v_select(better, trial->ends[e][c], best->ends[e][c]);
        }
    }
    for (int i = 0; i < BLOCK_TEXELS; i++)
        best->indices[i] = v_select(better, trial->indices[i], best->indices[i]);
}

void KERNEL(bc7_fit_line)(const bc7_texels *texels, const bc7_line_shape *shape, int rounds,
                          bc7_line *line)
{
    line_texels t = pick_channels(texels, shape);
    vfloat ends[2][4];
    first_ends(&t.cloud, ends);
    round_ends(&t, shape, ends, line);
    vfloat least = choose_indices(&t, shape->index_bits, line);
    bc7_line trial = *line;
    for (int round = 0; round < rounds; round++) {
        refit_ends(&t, shape->index_bits, &trial, ends);
        round_ends(&t, shape, ends, &trial);
        vfloat error = choose_indices(&t, shape->index_bits, &trial);
        keep_line(v_less(error, least), t.cloud.channels, &trial, line);
        least = v_min(error, least);
    }
}
