/* The codes of the ends of BC1, BC3 and BC4, and rounding to them. */
#ifndef LM_STORAGE_S3TC_LATTICE_H
#define LM_STORAGE_S3TC_LATTICE_H

#include "search/ramp.h"

/* The values that an end can take: `least` plus the code, widened to a byte, times `unit`. */
typedef struct lattice {
    float top_code, least, unit;
} lattice;

#define BYTE_LATTICE ((lattice){255, 0, 1 / 255.0f})
#define COLOR_LATTICE(channel) ((lattice){(channel) == 1 ? 63 : 31, 0, 1 / 255.0f})

INLINE vfloat nearest_code(lattice l, vfloat value)
{
    return v_round(v_clamp((value - l.least) * (l.top_code / (255 * l.unit)), 0, l.top_code));
}

/* Repeating a code's top bits below it comes to this. */
INLINE vfloat value_of_code(lattice l, vfloat code)
{
    if (l.top_code < 255)
        code = v_round(code * (l.top_code < 63 ? 8.25f : 4.0625f) - 0.49f);
    return l.least + code * l.unit;
}

INLINE vfloat nearest_value(lattice l, vfloat value)
{
    return value_of_code(l, nearest_code(l, value));
}

/* The last end makes up for the rounding of the first. */
INLINE ramp round_ramp(const ramp_model *m, ramp ideal, lattice l)
{
    vfloat first = nearest_value(l, ideal.first);
    return (ramp){first, nearest_value(l, ideal.last - m->follow * (first - ideal.first))};
}

/* Tries the first end at `reach` more codes on each side: a place between two coarse ends can hit
 * what neither does. */
INLINE ramp search_ramp(const ramp_model *m, ramp ends, lattice l, int reach)
{
    ramp ideal = ideal_ramp(m, ends, m->pull), best = ends;
    vfloat least = v_splat(NO_ERROR_YET), middle = nearest_code(l, ideal.first);
    for (int step = -reach; step <= reach; step++) {
        vfloat first = value_of_code(l, v_clamp(middle + (float)step, 0, l.top_code));
        ramp trial = {first, nearest_value(l, ideal.last - m->follow * (first - ideal.first))};
        vfloat change = error_change(m, ramp_minus(trial, ends), m->pull);
        best = ramp_select(v_less(change, least), trial, best);
        least = v_min(change, least);
    }
    return best;
}

#endif
