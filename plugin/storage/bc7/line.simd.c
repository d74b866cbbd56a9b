/* Fits one line of a BC7 block: the principal axis, then indices and endpoints in turn. */
#include "storage/bc7/search.h"

#define TINY 1e-20f
/* A texel that weighs little must not stretch the first line past this many deviations. */
#define FIRST_REACH 2.5f
/* Holds endpoints near their last place where the indices leave them free. */
#define RIDGE 1e-3f

/* The channels of one line, side by side. */
typedef struct line_texels {
    int count;
    const vfloat *value[4], *weight[4];
    vfloat total[4]; /* of the weights */
} line_texels;

static line_texels pick_channels(const bc7_texels *texels, const bc7_line_shape *shape)
{
    line_texels t = {.count = shape->channel_count};
    for (int c = 0; c < t.count; c++) {
        t.value[c] = texels->value[shape->channels[c]];
        t.weight[c] = texels->weight[shape->channels[c]];
        t.total[c] = v_splat(TINY);
        for (int i = 0; i < BLOCK_TEXELS; i++)
            t.total[c] += t.weight[c][i];
    }
    return t;
}

/* Where each texel lies along `axis` from `origin`, by its own weights. */
static void project(const line_texels *t, const vfloat origin[4], const vfloat axis[4],
                    vfloat place[BLOCK_TEXELS])
{
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat along = {0}, length = v_splat(TINY);
        for (int c = 0; c < t->count; c++) {
            vfloat weighted = t->weight[c][i] * axis[c];
            along += weighted * (t->value[c][i] - origin[c]);
            length += weighted * axis[c];
        }
        place[i] = along / length;
    }
}

/* Starts from the channel that varies most, and lets the others regress on it. */
static void principal_axis(const line_texels *t, const vfloat mean[4], vfloat axis[4],
                           vfloat place[BLOCK_TEXELS])
{
    vfloat widest = v_splat(-1);
    memset(place, 0, BLOCK_TEXELS * sizeof *place);
    for (int c = 0; c < t->count; c++) {
        vfloat spread = {0};
        for (int i = 0; i < BLOCK_TEXELS; i++)
            spread += t->weight[c][i] * (t->value[c][i] - mean[c]) * (t->value[c][i] - mean[c]);
        vmask wider = v_less(widest, spread);
        widest = v_max(widest, spread);
        for (int i = 0; i < BLOCK_TEXELS; i++)
            place[i] = v_select(wider, t->value[c][i] - mean[c], place[i]);
    }
    for (int c = 0; c < t->count; c++) {
        vfloat along = {0}, length = t->total[c] * 1e-4f;
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            along += t->weight[c][i] * place[i] * (t->value[c][i] - mean[c]);
            length += t->weight[c][i] * place[i] * place[i];
        }
        axis[c] = along / length;
    }
    project(t, mean, axis, place);
}

static void first_ends(const line_texels *t, vfloat ends[2][4])
{
    vfloat mean[4], axis[4], place[BLOCK_TEXELS];
    for (int c = 0; c < t->count; c++) {
        vfloat sum = {0};
        for (int i = 0; i < BLOCK_TEXELS; i++)
            sum += t->weight[c][i] * t->value[c][i];
        mean[c] = sum / t->total[c];
    }
    principal_axis(t, mean, axis, place);

    vfloat low = {0}, high = {0}, spread = {0}, total = v_splat(TINY);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat weight = {0};
        for (int c = 0; c < t->count; c++)
            weight += t->weight[c][i];
        low = v_min(low, place[i]);
        high = v_max(high, place[i]);
        spread += weight * place[i] * place[i];
        total += weight;
    }
    vfloat reach = v_sqrt(spread / total) * FIRST_REACH;
    for (int c = 0; c < t->count; c++) {
        ends[0][c] = mean[c] + axis[c] * v_max(low, -reach);
        ends[1][c] = mean[c] + axis[c] * v_min(high, reach);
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
    for (int c = 0; c < t->count; c++) {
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
    vfloat axis[4], error = {0};
    for (int c = 0; c < t->count; c++)
        axis[c] = line->ends[1][c] - line->ends[0][c];
    project(t, line->ends[0], axis, line->indices);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        line->indices[i] =
            v_round(v_clamp(line->indices[i], 0, 1) * (float)((1 << index_bits) - 1));
        vfloat share = bc7_share(line->indices[i], index_bits);
        for (int c = 0; c < t->count; c++) {
            vfloat miss = bc7_blend(line->ends[0][c], line->ends[1][c], share) - t->value[c][i];
            error += t->weight[c][i] * miss * miss;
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
    for (int c = 0; c < t->count; c++) {
        vfloat s = {0}, ss = {0}, v = {0}, sv = {0};
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            vfloat weight = t->weight[c][i], weighted = weight * share[i];
            s += weighted;
            ss += weighted * share[i];
            v += weight * t->value[c][i];
            sv += weighted * t->value[c][i];
        }
        vfloat inverse = 1.0f / t->total[c], middle = s * inverse, mean = v * inverse;
        vfloat span = (sv * inverse - middle * mean + (ends[1][c] - ends[0][c]) * RIDGE) /
                      (ss * inverse - middle * middle + RIDGE);
        ends[0][c] = mean - span * middle;
        ends[1][c] = ends[0][c] + span;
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
    first_ends(&t, ends);
    round_ends(&t, shape, ends, line);
    vfloat least = choose_indices(&t, shape->index_bits, line);
    bc7_line trial = *line;
    for (int round = 0; round < rounds; round++) {
        refit_ends(&t, shape->index_bits, &trial, ends);
        round_ends(&t, shape, ends, &trial);
        vfloat error = choose_indices(&t, shape->index_bits, &trial);
        keep_line(v_less(error, least), t.count, &trial, line);
        least = v_min(error, least);
    }
}
