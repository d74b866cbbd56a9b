/* Chooses one block's two colours, given its neighbours'. */
#include "storage/pvrtc/grid.h"

/* A block's colours reach from one texel before it to two past it. */
enum { REACH_SIDE = 7, REACH = REACH_SIDE * REACH_SIDE };

/* The share of the way to a block's own optimum, when its neighbours move too. */
#define RELAXATION 0.8f
/* The first colours' distance from the mean, in standard deviations, and at least in codes. */
#define FIRST_SPREAD 1.5f
#define LEAST_SPREAD 0.5f

typedef struct reached_texel {
    float share;
    vfloat weight[3];
    vfloat lack[3]; /* the value, less the neighbours' part of the first blend */
    vfloat span[3]; /* the neighbours' part of the second blend, less the same */
} reached_texel;

/* Of one channel, for changes of the two colours. */
typedef struct pair_equations {
    vfloat first, cross, second, descent[2];
} pair_equations;

color_pair KERNEL(first_pair)(const pvrtc_grid *grid, int at)
{
    vfloat value[BLOCK_TEXELS][3], weight[BLOCK_TEXELS], total = v_splat(1e-30f), mean[3] = {0};
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        weight[t] = v_load(grid->weight[t][1] + at);
        total += weight[t];
        for (int c = 0; c < 3; c++) {
            value[t][c] = v_load(grid->value[t][c] + at);
            mean[c] += weight[t] * value[t][c];
        }
    }
    vfloat covariance[3] = {0};
    for (int c = 0; c < 3; c++)
        mean[c] /= total;
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat away[3] = {value[t][0] - mean[0], value[t][1] - mean[1], value[t][2] - mean[2]};
        for (int c = 0; c < 3; c++)
            covariance[c] += weight[t] / total * away[c] * (away[0] + away[1] + away[2]);
    }
    vfloat deviation = v_sqrt(v_max(covariance[0] + covariance[1] + covariance[2], v_splat(1e-6f)));
    color_pair pair;
    for (int c = 0; c < 3; c++) {
        vfloat half = covariance[c] / deviation * FIRST_SPREAD + LEAST_SPREAD;
        pair.of[0][c] = v_clamp(mean[c] - half, 0, 31);
        pair.of[1][c] = v_clamp(mean[c] + half, 0, 31);
    }
    return pair;
}

/* One channel of the neighbours' part of a blend, at every texel in reach. */
static void blend_neighbours(const float *centre, int stride, vfloat out[REACH_SIDE][REACH_SIDE])
{
    vfloat rows[3][REACH_SIDE];
    UNROLL
    for (ptrdiff_t row = 0; row < 3; row++) {
        const float *middle = centre + (row - 1) * stride;
        vfloat own = row == 1 ? v_splat(0) : v_load(middle);
        UNROLL
        for (int x = 0; x < REACH_SIDE; x++) {
            float share = 0.25f * (float)pvrtc_share(x - 1);
            rows[row][x] = own * share + v_load(middle + (x < 3 ? -1 : 1)) * (1 - share);
        }
    }
    for (int y = 0; y < REACH_SIDE; y++) {
        float share = 0.25f * (float)pvrtc_share(y - 1);
        for (int x = 0; x < REACH_SIDE; x++)
            out[y][x] = rows[1][x] * share + rows[y < 3 ? 0 : 2][x] * (1 - share);
    }
}

static void load_reach(const pvrtc_grid *grid, int at, reached_texel texels[REACH])
{
    for (int c = 0; c < 3; c++) {
        vfloat blends[2][REACH_SIDE][REACH_SIDE];
        for (int k = 0; k < 2; k++)
            blend_neighbours(grid->color[k][c] + at, grid->stride, blends[k]);
        for (int y = 0; y < REACH_SIDE; y++) {
            for (int x = 0; x < REACH_SIDE; x++) {
                int t = ((y + 3) & 3) * 4 + ((x + 3) & 3);
                int block = at + ((y + 3) / 4 - 1) * grid->stride + (x + 3) / 4 - 1;
                reached_texel *texel = &texels[y * REACH_SIDE + x];
                texel->share = (float)(pvrtc_share(x - 1) * pvrtc_share(y - 1)) / 16;
                texel->weight[c] = v_load(grid->weight[t][c] + block);
                texel->lack[c] = v_load(grid->value[t][c] + block) - blends[0][y][x];
                texel->span[c] = blends[1][y][x] - blends[0][y][x];
            }
        }
    }
}

/* Returns the texel's best modulation, from 0 to 1, and what it then lacks in each channel. */
INLINE vfloat best_modulation(const reached_texel *texel, const color_pair *pair, vfloat miss[3])
{
    vfloat span[3], along = {0}, length = {0}, best = {0};
    UNROLL
    for (int c = 0; c < 3; c++) {
        miss[c] = texel->lack[c] - pair->of[0][c] * texel->share;
        span[c] = texel->span[c] + (pair->of[1][c] - pair->of[0][c]) * texel->share;
        along += texel->weight[c] * span[c] * miss[c];
        length += texel->weight[c] * span[c] * span[c];
    }
    UNROLL
    for (int k = 1; k < MODULATIONS; k++) {
        float border = (float)(MODULATION_EIGHTHS[k - 1] + MODULATION_EIGHTHS[k]) / 16;
        best = v_select(v_less(length * border, along), v_splat((float)MODULATION_EIGHTHS[k] / 8),
                        best);
    }
    UNROLL
    for (int c = 0; c < 3; c++)
        miss[c] -= span[c] * best;
    return best;
}

static vfloat pair_error(const reached_texel texels[REACH], const color_pair *pair)
{
    vfloat error[3] = {0}, miss[3];
    for (int i = 0; i < REACH; i++) {
        best_modulation(&texels[i], pair, miss);
        UNROLL
        for (int c = 0; c < 3; c++)
            error[c] += texels[i].weight[c] * miss[c] * miss[c];
    }
    return error[0] + error[1] + error[2];
}

static void sum_equations(const reached_texel texels[REACH], const color_pair *pair,
                          pair_equations out[3])
{
    pair_equations sums[3] = {0};
    for (int i = 0; i < REACH; i++) {
        vfloat miss[3], second = best_modulation(&texels[i], pair, miss) * texels[i].share;
        vfloat first = texels[i].share - second;
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat by_first = texels[i].weight[c] * first, by_second = texels[i].weight[c] * second;
            sums[c].first += by_first * first;
            sums[c].cross += by_first * second;
            sums[c].second += by_second * second;
            sums[c].descent[0] += by_first * miss[c];
            sums[c].descent[1] += by_second * miss[c];
        }
    }
    for (int c = 0; c < 3; c++) {
        /* A colour that no texel uses stays where it is. */
        vfloat damping = (sums[c].first + sums[c].second) * 1e-3f + 1e-18f;
        out[c] = sums[c];
        out[c].first += damping;
        out[c].second += damping;
    }
}

/* The first colour's blue has four bits. `shift` counts storable codes. */
INLINE vfloat storable_code(int k, int c, vfloat code, float shift)
{
    if (k == 1 || c != 2)
        return v_round(v_clamp(code + shift, 0, 31));
    return i_to_float(
        to_five_bits(v_to_int(v_round(v_clamp(code * (15 / 31.0f) + shift, 0, 15))), 4));
}

/* Goes `share` of the way to the equations' solution. */
static void solve_channel(const pair_equations *e, int c, float share, bool whole, color_pair *pair)
{
    vfloat from[2] = {pair->of[0][c], pair->of[1][c]}, least = v_splat(__builtin_inff());
    vfloat descent[2] = {e->descent[0] * share, e->descent[1] * share};
    vfloat coupling = e->cross / e->second;
    vfloat ideal =
        from[0] + (descent[0] - coupling * descent[1]) / (e->first - coupling * e->cross);
    /* The codes on both sides of the first colour's ideal, each with its best second colour. */
    for (int i = 0; i < (whole ? 2 : 1); i++) {
        vfloat first = whole ? storable_code(0, c, ideal, (float)i - 0.5f) : v_clamp(ideal, 0, 31);
        vfloat a = first - from[0], second = from[1] + descent[1] / e->second - coupling * a;
        second = whole ? storable_code(1, c, second, 0) : v_clamp(second, 0, 31);
        vfloat b = second - from[1];
        vfloat cost = a * (a * e->first + 2.0f * (b * e->cross - descent[0])) +
                      b * (b * e->second - 2.0f * descent[1]);
        pair->of[0][c] = v_select(v_less(cost, least), first, pair->of[0][c]);
        pair->of[1][c] = v_select(v_less(cost, least), second, pair->of[1][c]);
        least = v_min(cost, least);
    }
}

static void refit(const reached_texel texels[REACH], float share, bool whole, color_pair *pair)
{
    pair_equations equations[3];
    sum_equations(texels, pair, equations);
    for (int c = 0; c < 3; c++)
        solve_channel(&equations[c], c, share, whole, pair);
}

color_pair KERNEL(relax_pair)(const pvrtc_grid *grid, int at, bool whole)
{
    reached_texel texels[REACH];
    load_reach(grid, at, texels);
    color_pair pair = load_pair(grid, at);
    refit(texels, RELAXATION, whole, &pair);
    return pair;
}

static void offer_pair(const reached_texel texels[REACH], const color_pair *trial, color_pair *best,
                       vfloat *least)
{
    vfloat error = pair_error(texels, trial);
    for (int k = 0; k < 2; k++)
        for (int c = 0; c < 3; c++)
            best->of[k][c] = v_select(v_less(error, *least), trial->of[k][c], best->of[k][c]);
    *least = v_min(error, *least);
}

/* Steps of the two colours along grey. Least squares cannot see where one changes modulations. */
static const float NUDGES[][2] = {{1, 0},   {-1, 0}, {0, 1},  {0, -1}, {-1, 1}, {1, -1}, {1, 1},
                                  {-1, -1}, {2, 0},  {-2, 0}, {0, 2},  {0, -2}, {-3, 3}, {3, -3}};

color_pair KERNEL(improve_pair)(const pvrtc_grid *grid, int at, int refits, int nudges)
{
    reached_texel texels[REACH];
    load_reach(grid, at, texels);
    color_pair best = load_pair(grid, at);
    vfloat least = pair_error(texels, &best);
    for (int i = -1; i < nudges; i++) {
        color_pair trial = best;
        for (int k = 0; k < 2 && i >= 0; k++)
            for (int c = 0; c < 3; c++)
                trial.of[k][c] += NUDGES[i][k];
        for (int round = 0; round < refits; round++)
            refit(texels, 1, true, &trial);
        offer_pair(texels, &trial, &best, &least);
    }
    return best;
}
