/* The error of filtering between an RGBM texel and the eight around it. Those are taken to have
 * their least M, so that no texel waits for another's choice. */
#ifndef LM_METRIC_NEIGHBOURS_H
#define LM_METRIC_NEIGHBOURS_H

#include "encoding/transfer.h"
#include "tile/patch.h"

enum { NEIGHBOUR_COUNT = 8 };

typedef struct least_split {
    vfloat value[3], root[3];
    vfloat m; /* under which the brightest channel is stored as 1 */
} least_split;

typedef struct neighbourhood {
    least_split centre;
    vfloat highest_m;
    struct neighbour {
        vfloat m, colour[3];
        vfloat weight[3]; /* of a squared error of value, halfway there */
    } around[NEIGHBOUR_COUNT];
} neighbourhood;

INLINE vfloat inverse_of_m(vfloat m)
{
    return 1.0f / v_max(m, v_splat(1e-12f));
}

INLINE least_split least_split_at(const transfer *t, const patch *source, int at)
{
    least_split split = {.m = v_splat(t->threshold)};
    for (int c = 0; c < 3; c++) {
        vfloat light = v_clamp(v_load(source->channel[c] + at), 0, t->scale);
        split.value[c] = value_of_light(t, light);
        split.root[c] = v_sqrt(light);
        split.m = v_max(split.m, split.value[c]);
    }
    return split;
}

/* The source needs a margin of one texel. */
static inline void load_neighbourhood(const transfer *t, const display_curve *curve,
                                      const patch *source, int at, neighbourhood *out)
{
    static const int offsets[NEIGHBOUR_COUNT][2] = {{-1, 0},  {1, 0},  {0, -1}, {0, 1},
                                                    {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    out->centre = least_split_at(t, source, at);
    out->highest_m = out->centre.m;
    vfloat own_weight = v_load(source->weight + at);
    for (int n = 0; n < NEIGHBOUR_COUNT; n++) {
        int x = offsets[n][0], y = offsets[n][1], there = at + y * source->stride + x;
        least_split other = least_split_at(t, source, there);
        vfloat share = v_min(v_load(source->weight + there) / own_weight, v_splat(1)) *
                       (x != 0 && y != 0 ? 0.5f : 1.0f);
        vfloat inverse = inverse_of_m(other.m);
        for (int c = 0; c < 3; c++) {
            vfloat root = 0.5f * (out->centre.root[c] + other.root[c]);
            vfloat slope = display_slope(curve, root) * root * t->gamma *
                           inverse_of_m(out->centre.value[c] + other.value[c]);
            out->around[n].weight[c] = share * slope * slope;
            out->around[n].colour[c] = other.value[c] * inverse;
        }
        out->around[n].m = other.m;
        out->highest_m = v_max(out->highest_m, other.m);
    }
}

/* Halfway between two texels, value is off by a quarter of (change in colour * change in M). */
INLINE vfloat filtering_error(const neighbourhood *texels, vfloat m)
{
    vfloat inverse = inverse_of_m(m), error = {0};
    for (const struct neighbour *n = texels->around; n < texels->around + NEIGHBOUR_COUNT; n++) {
        vfloat colour_error = {0}, step = 0.25f * (m - n->m);
        for (int c = 0; c < 3; c++) {
            vfloat change = texels->centre.value[c] * inverse - n->colour[c];
            colour_error += n->weight[c] * change * change;
        }
        error += colour_error * step * step;
    }
    return error;
}

#endif
