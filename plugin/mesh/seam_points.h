/* Points along the seams and around tiny charts, and the texels that a sampler reads there. */
#ifndef LM_MESH_SEAM_POINTS_H
#define LM_MESH_SEAM_POINTS_H

#include "mesh/atlas.h"
#include "mesh/texel_set.h"

/* Outside the kernels a vector has four lanes, which here are a texel's channels. */
_Static_assert(LANES == 4, "a vfloat must hold one texel");

typedef struct taps {
    uint32_t texels[4]; /* their numbers in the set */
    float across, down;
} taps;

typedef struct seam_point {
    taps sides[2];
    float weight; /* the length that it stands for, times a texel's side, in usual texels */
} seam_point;

/* A chart that is smaller than a texel, or that holds no texel's centre. Bakers miss those. */
typedef struct tiny_chart {
    float weight; /* its area in the world, in usual texels */
} tiny_chart;

typedef enum rim_kind { RIM_OPEN, RIM_CREASE, RIM_SEAM } rim_kind;

/* A point on the edge of a tiny chart. */
typedef struct rim_point {
    uint32_t point;
    uint32_t chart, neighbour; /* among the tiny charts; NO_INDEX for a larger neighbour */
    uint8_t side;              /* the chart's own */
    uint8_t kind;
} rim_point;

typedef struct seam_points {
    texel_set texels;
    LIST_OF(seam_point) points;
    uint32_t on_seams; /* the first so many; the others are on rims alone */
    uint32_t seams;    /* that have any */
    LIST_OF(tiny_chart) tiny_charts;
    LIST_OF(rim_point) rims;
} seam_points;

/* `out` starts zeroed, and is released after a failure too. Returns a bare status. */
lm_status place_seam_points(const atlas *a, seam_points *out);
void release_seam_points(seam_points *points);

INLINE vfloat shares_of(const taps *t)
{
    return (vfloat){1 - t->across, t->across, 1 - t->across, t->across} *
           (vfloat){1 - t->down, 1 - t->down, t->down, t->down};
}

INLINE vfloat blend_taps(const taps *t, const vfloat *values)
{
    vfloat shares = shares_of(t);
    return (values[t->texels[0]] * shares[0] + values[t->texels[1]] * shares[1]) +
           (values[t->texels[2]] * shares[2] + values[t->texels[3]] * shares[3]);
}

/* Adds `value` to each tap's sum by its share. */
INLINE void spread_to_taps(const taps *t, vfloat shares, vfloat value, vfloat *sums)
{
    for (int n = 0; n < 4; n++)
        sums[t->texels[n]] += value * shares[n];
}

#endif
