/* Endpoints are rounded one value at a time, and each makes up for those before it. */
#ifndef LM_STORAGE_ASTC_ROUNDING_H
#define LM_STORAGE_ASTC_ROUNDING_H

#include "storage/astc/search.h"

enum { DARK, BRIGHT };

/* `table` is NULL where every byte is a value. */
INLINE vfloat nearest_value(const float *table, vfloat wanted)
{
    vfloat byte = v_round(v_clamp(wanted, 0, 255));
    return table ? look_up_256(table, v_to_int(byte)) : byte;
}

typedef struct value_tables {
    const float *any, *keeping_2, *keeping_3;
    float gap;
} value_tables;

INLINE value_tables tables_of(const astc_plan *plan, const astc_recipe *recipe)
{
    const astc_rounding *r = &plan->roundings[recipe->color_range];
    return recipe->color_range == ASTC_BYTE_RANGE
               ? (value_tables){.gap = 1}
               : (value_tables){r->any, r->keeping_2, r->keeping_3, recipe->color_gap};
}

/* The best value of one end, now that the other is `other`. */
INLINE vfloat best_end(const astc_quadratic *q, int end, vfloat other)
{
    return q->ideal[end] - q->lean[end] * (other - q->ideal[1 - end]);
}

/* The same while the other is free to be anything from 0 to `largest`. */
INLINE vfloat best_first_end(const astc_quadratic *q, int end, float largest)
{
    return best_end(q, end, v_clamp(q->ideal[1 - end], 0, largest));
}

INLINE vfloat cost_of_ends(const astc_quadratic *q, int channels, const astc_ends *ends)
{
    vfloat cost = {0};
    for (int c = 0; c < channels; c++) {
        vfloat dark = ends->end[DARK][c] - q[c].ideal[DARK];
        vfloat bright = ends->end[BRIGHT][c] - q[c].ideal[BRIGHT];
        cost += dark * (q[c].own[DARK] * dark + 2.0f * q[c].shared * bright) +
                q[c].own[BRIGHT] * bright * bright;
    }
    return cost;
}

/* For grey endpoints: the sum of the three channels' errors. */
INLINE astc_quadratic quadratic_of_grey(const astc_quadratic q[3])
{
    astc_quadratic sum = {0};
    vfloat pull[2] = {0};
    for (int c = 0; c < 3; c++) {
        sum.shared += q[c].shared;
        for (int end = 0; end < 2; end++) {
            sum.own[end] += q[c].own[end];
            pull[end] += q[c].own[end] * q[c].ideal[end] + q[c].shared * q[c].ideal[1 - end];
        }
    }
    vfloat inverse = 1.0f / (sum.own[DARK] * sum.own[BRIGHT] - sum.shared * sum.shared);
    for (int end = 0; end < 2; end++) {
        sum.ideal[end] = (sum.own[1 - end] * pull[end] - sum.shared * pull[1 - end]) * inverse;
        sum.lean[end] = sum.shared / sum.own[end];
    }
    return sum;
}

INLINE void take_ends(vmask takes, const astc_ends *from, astc_ends *to)
{
    int value_count = astc_value_count(from->mode[0]);
    for (int c = 0; c < 4; c++)
        for (int end = 0; end < 2; end++)
            to->end[end][c] = v_select(takes, from->end[end][c], to->end[end][c]);
    for (int n = 0; n < value_count; n++)
        to->values[n] = v_select(takes, from->values[n], to->values[n]);
    to->mode = i_select(takes, from->mode, to->mode);
}

INLINE void keep_cheaper(vfloat cost, const astc_ends *ends, vfloat *least, astc_ends *best)
{
    take_ends(v_less(cost, *least), ends, best);
    *least = v_min(cost, *least);
}

#endif
