#include "encoding/downsample.h"

#include <stdint.h>

/* The first pass gives each texel the weighted mean of those that it colours, and later ones add
 * the mean of what is still missing. Each pass reaches two texels further into the margin. */
enum { PASSES = 3, HALF_MARGIN = HALF_SIZE_MARGIN / 2 + 2 };

/* The two texels that a sampler blends along one axis, counted from the half-size patch. */
typedef struct taps {
    int at[2];
    float share[2];
} taps;

static int clamped(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}

static int half_side(int side)
{
    return side > 1 ? side / 2 : 1;
}

/* The two textures span the same coordinates, so an odd side is not exactly halved. */
static taps taps_of(int texel, int side, int half_origin)
{
    int64_t position = (2 * (int64_t)texel + 1) * half_side(side) + side, unit = 2 * (int64_t)side;
    int next = (int)(position / unit);
    float share = (float)(position % unit) / (float)unit;
    return (taps){{clamped(next - 1, 0, half_side(side) - 1) - half_origin,
                   clamped(next, 0, half_side(side) - 1) - half_origin},
                  {1 - share, share}};
}

static void clear_patch(const patch *p)
{
    FOR_PATCH (at, p, 1)
        p->channel[0][at] = p->channel[1][at] = p->channel[2][at] = p->weight[at] = 0;
}

static void spread_residual(const patch *full, int from, const taps *across, const taps *down,
                            const patch *half, const patch *sums)
{
    float residual[3] = {full->channel[0][from], full->channel[1][from], full->channel[2][from]};
    int at[4];
    float share[4];
    for (int n = 0; n < 4; n++) {
        at[n] = down->at[n / 2] * half->stride + across->at[n % 2];
        share[n] = down->share[n / 2] * across->share[n % 2];
        for (int c = 0; c < 3; c++)
            residual[c] -= share[n] * half->channel[c][at[n]];
    }
    for (int n = 0; n < 4; n++) {
        float weight = share[n] * full->weight[from];
        for (int c = 0; c < 3; c++)
            sums->channel[c][at[n]] += weight * residual[c];
        sums->weight[at[n]] += weight;
    }
}

static void add_residuals(const patch *full, const taps *columns, const patch *half,
                          const patch *sums)
{
    const patch_shape *s = &full->shape;
    int left = clamped(-HALF_SIZE_MARGIN, -s->x, 0), top = clamped(-HALF_SIZE_MARGIN, -s->y, 0);
    int right = clamped(s->width + HALF_SIZE_MARGIN, 0, s->level_width - s->x);
    int bottom = clamped(s->height + HALF_SIZE_MARGIN, 0, s->level_height - s->y);
    clear_patch(sums);
    for (int y = top; y < bottom; y++) {
        taps down = taps_of(s->y + y, s->level_height, half->shape.y);
        for (int x = left; x < right; x++)
            spread_residual(full, y * full->stride + x, &columns[x], &down, half, sums);
    }
    FOR_PATCH (at, half, 1) {
        half->weight[at] = sums->weight[at];
        for (int c = 0; c < 3 && sums->weight[at] > 0; c++) {
            float value = half->channel[c][at] + sums->channel[c][at] / sums->weight[at];
            half->channel[c][at] = value < 0 ? 0 : value > 1 ? 1 : value;
        }
    }
}

/* Blocks may reach past the level, where texels repeat its edge and weigh next to nothing. */
static void extend_edges(const patch *half)
{
    const patch_shape *s = &half->shape;
    for (int y = 0; y < s->height; y++)
        for (int x = 0; x < s->width; x++) {
            int at = y * half->stride + x;
            int from = clamped(y, 0, s->level_height - 1 - s->y) * half->stride +
                       clamped(x, 0, s->level_width - 1 - s->x);
            if (from == at)
                continue;
            for (int c = 0; c < 3; c++)
                half->channel[c][at] = half->channel[c][from];
            half->weight[at] = half->weight[from] * UNSEEN_WEIGHT;
        }
}

bool fit_half_size(const patch *full, int width, int height, workspace *space, patch *half)
{
    const patch_shape *s = &full->shape;
    patch_shape shape = {s->x / 2,
                         s->y / 2,
                         width,
                         height,
                         HALF_MARGIN,
                         half_side(s->level_width),
                         half_side(s->level_height)};
    patch sums;
    taps *columns = workspace_take(space, sizeof(taps) * (size_t)(s->width + 2 * HALF_SIZE_MARGIN));
    if (!columns || !take_patch(space, &shape, half) || !take_patch(space, &shape, &sums))
        return false;
    columns += HALF_SIZE_MARGIN;
    for (int x = -HALF_SIZE_MARGIN; x < s->width + HALF_SIZE_MARGIN; x++)
        columns[x] = taps_of(s->x + x, s->level_width, shape.x);
    clear_patch(half);
    for (int pass = 0; pass < PASSES; pass++)
        add_residuals(full, columns, half, &sums);
    extend_edges(half);
    half->shape.margin = 0;
    return true;
}
