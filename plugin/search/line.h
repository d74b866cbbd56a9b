/* The line through a block's texels that fits them best. A block is a lane. */
#ifndef LM_SEARCH_LINE_H
#define LM_SEARCH_LINE_H

#include "simd/vector.h"

enum { MOST_CHANNELS = 4 };
/* Keeps a divisor above 0, and is far below any weight. */
#define TINY_WEIGHT 1e-30f

/* The unit axis of the largest spread, or 0 if there is none. Reads the lower triangle. Returns
 * the share of the spread that lies along it. Power iteration, from the column of the largest
 * diagonal entry; each round makes it more exact. */
INLINE vfloat principal_axis(int channels, int rounds,
                             vfloat covariance[MOST_CHANNELS][MOST_CHANNELS],
                             vfloat axis[MOST_CHANNELS])
{
    vfloat m[MOST_CHANNELS][MOST_CHANNELS], trace = {0};
    UNROLL
    for (int c = 0; c < channels; c++)
        trace += covariance[c][c];
    vfloat unit = 1.0f / v_max(trace, v_splat(TINY_WEIGHT));
    UNROLL
    for (int c = 0; c < channels; c++) {
        UNROLL
        for (int d = 0; d <= c; d++)
            m[c][d] = m[d][c] = v_clamp(covariance[c][d] * unit, -1, 1);
    }
    vfloat largest = m[0][0], square = {0}, along = {0};
    memcpy(axis, m[0], (size_t)channels * sizeof *axis);
    UNROLL
    for (int d = 1; d < channels; d++) {
        UNROLL
        for (int c = 0; c < channels; c++)
            axis[c] = v_select(v_less(largest, m[d][d]), m[d][c], axis[c]);
        largest = v_max(largest, m[d][d]);
    }
    UNROLL
    for (int round = 0; round < rounds; round++) {
        vfloat before[MOST_CHANNELS];
        memcpy(before, axis, (size_t)channels * sizeof *axis);
        square = along = v_splat(0);
        UNROLL
        for (int c = 0; c < channels; c++) {
            axis[c] = m[c][0] * before[0];
            UNROLL
            for (int d = 1; d < channels; d++)
                axis[c] += m[c][d] * before[d];
            square += axis[c] * axis[c];
            along += axis[c] * before[c];
        }
    }
    vfloat per_length = 1.0f / v_sqrt(square + 1e-20f);
    UNROLL
    for (int c = 0; c < channels; c++)
        axis[c] *= per_length;
    return square / (v_abs(along) + 1e-9f);
}

/* Each channel's values, and the weights of their squared errors. */
typedef struct texel_cloud {
    int channels, count;
    const vfloat *value[MOST_CHANNELS], *weight[MOST_CHANNELS];
} texel_cloud;

/* start + place * run */
typedef struct line {
    vfloat start[MOST_CHANNELS], run[MOST_CHANNELS];
} line;

/* From the mean along the principal axis, for one standard deviation. Takes the texels whose mask
 * is set, or all if `members` is NULL. For the axis, a weight counts as the product of one for its
 * texel and one for its channel. */
INLINE line fit_line(const texel_cloud *cloud, const vmask *members)
{
    const int channels = cloud->channels;
    vfloat total[MOST_CHANNELS], scale[MOST_CHANNELS], all = {0};
    vfloat covariance[MOST_CHANNELS][MOST_CHANNELS] = {{{0}}};
    line fit = {0};
    UNROLL
    for (int c = 0; c < channels; c++) {
        vfloat sum = {0};
        total[c] = v_splat(TINY_WEIGHT);
        for (int i = 0; i < cloud->count; i++) {
            vfloat weight = members ? v_keep(members[i], cloud->weight[c][i]) : cloud->weight[c][i];
            total[c] += weight;
            sum += weight * cloud->value[c][i];
        }
        fit.start[c] = sum / total[c];
        all += total[c];
    }
    for (int i = 0; i < cloud->count; i++) {
        vfloat offset[MOST_CHANNELS], weight = cloud->weight[0][i];
        UNROLL
        for (int c = 1; c < channels; c++)
            weight += cloud->weight[c][i];
        weight = members ? v_keep(members[i], weight) : weight;
        UNROLL
        for (int c = 0; c < channels; c++) {
            offset[c] = cloud->value[c][i] - fit.start[c];
            UNROLL
            for (int d = 0; d <= c; d++)
                covariance[c][d] += weight * offset[c] * offset[d];
        }
    }
    vfloat per_weight = 1.0f / all, variance = {0};
    UNROLL
    for (int c = 0; c < channels; c++) {
        scale[c] = v_sqrt(total[c] * per_weight + 1e-12f);
        UNROLL
        for (int d = 0; d <= c; d++)
            covariance[c][d] *= scale[c] * scale[d] * per_weight;
        variance += covariance[c][c];
    }
    (void)principal_axis(channels, 2, covariance, fit.run);
    vfloat deviation = v_sqrt(variance);
    UNROLL
    for (int c = 0; c < channels; c++)
        fit.run[c] *= deviation / scale[c];
    return fit;
}

/* Where texel i is nearest to the line, by its own weights. */
INLINE vfloat place_on_line(const texel_cloud *cloud, const line *l, int i)
{
    vfloat along = {0}, length = v_splat(TINY_WEIGHT);
    UNROLL
    for (int c = 0; c < cloud->channels; c++) {
        vfloat weighted = cloud->weight[c][i] * l->run[c];
        along = c ? along + weighted * (cloud->value[c][i] - l->start[c])
                  : weighted * (cloud->value[c][i] - l->start[c]);
        length += weighted * l->run[c];
    }
    return along / length;
}

#endif
