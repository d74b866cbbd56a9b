#include "container/avif/axes.h"

#include <math.h>
#include <string.h>

#include "system/common.h"

/* A change costs bits by its logarithm, so large ones must not outvote the many small ones. */
#define SMALL_CHANGE 0.003
/* A black map has no range to stretch. */
#define LEAST_RANGE 0.125f

enum { POWER_ITERATIONS = 32 };

typedef struct survey {
    bool is_light; /* so the fourth channel is a weight */
    double changes[3][3];
    float largest[4];
} survey;

static void add_row(survey *all, const float (*texels)[4], uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        if (all->is_light && texels[i][3] < UNSEEN_WEIGHT)
            continue;
        for (int c = 0; c < 4; c++)
            all->largest[c] = texels[i][c] > all->largest[c] ? texels[i][c] : all->largest[c];
        if (i == 0)
            continue;
        double change[3], squares = 0;
        for (int c = 0; c < 3; c++) {
            change[c] = texels[i][c] - texels[i - 1][c];
            squares += change[c] * change[c];
        }
        double weight =
            (all->is_light ? texels[i][3] * texels[i - 1][3] : 1) / (sqrt(squares) + SMALL_CHANGE);
        for (int a = 0; a < 9; a++)
            all->changes[a / 3][a % 3] += weight * change[a / 3] * change[a % 3];
    }
}

static void normalise(double v[3])
{
    double length = sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    for (int c = 0; c < 3; c++)
        v[c] /= length;
}

/* The chromas stay as near as they can to YCgCo's, along which daylight and lamps differ, so
 * that a viewer that knows nothing of them shows about the right hues. */
static void principal_axes(const survey *all, float axes[3][3])
{
    double luma[3] = {1, 1, 1};
    for (int i = 0; i < POWER_ITERATIONS; i++) {
        double next[3];
        /* Luma cannot be negative, and grey settles a map with no changes. */
        for (int c = 0; c < 3; c++)
            next[c] = fmax(all->changes[c][0] * luma[0] + all->changes[c][1] * luma[1] +
                               all->changes[c][2] * luma[2],
                           1e-9);
        memcpy(luma, next, sizeof luma);
        normalise(luma);
    }
    double along = luma[0] - luma[2];
    double orange[3] = {1 - along * luma[0], -along * luma[1], -1 - along * luma[2]};
    normalise(orange);
    for (int c = 0; c < 3; c++) {
        int next = (c + 1) % 3, last = (c + 2) % 3;
        axes[0][c] = (float)luma[c];
        axes[1][c] = (float)(luma[next] * orange[last] - luma[last] * orange[next]);
        axes[2][c] = (float)orange[c];
    }
}

static float greatest_gain(const sheet *layout, const float largest[4])
{
    float reach = fmaxf(layout->channels > 3 ? largest[3] : 0, LEAST_RANGE);
    for (int k = 0; k < 3; k++) {
        float up = 0, down = 0;
        for (int c = 0; c < 3; c++) {
            up += fmaxf(layout->axes[k][c], 0) * largest[c];
            down += fmaxf(-layout->axes[k][c], 0) * largest[c];
        }
        reach = fmaxf(reach, fmaxf(up, down) * (k ? 2 : 1));
    }
    return (AV1_TOP - 1) / reach;
}

bool choose_axes(sheet *layout, plane_texels plane, bool is_light, host_error *error)
{
    survey all = {.is_light = is_light};
    float texels[MAX_CELL_SIDE][4];
    const texture_shape *shape = &layout->shape;
    for (uint32_t y = 0; y < shape->height * shape->layers; y++) {
        for (uint32_t x = 0; x < shape->width; x += MAX_CELL_SIDE) {
            uint32_t count = min_u32(MAX_CELL_SIDE, shape->width - x);
            if (!sheet_read_texels(layout, plane, x, y, count, *texels, error))
                return false;
            add_row(&all, (const float(*)[4])texels, count);
        }
    }
    principal_axes(&all, layout->axes);
    layout->gain = greatest_gain(layout, all.largest);
    layout->ceiling = fmaxf(fmaxf(all.largest[0], all.largest[1]), all.largest[2]);
    return true;
}
