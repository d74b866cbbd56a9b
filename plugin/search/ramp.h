/* One channel of a line: two ends, and for each texel a place on the ramp between them. With the
 * places fixed, least squares gives the ends. */
#ifndef LM_SEARCH_RAMP_H
#define LM_SEARCH_RAMP_H

#include "simd/vector.h"

#define NO_ERROR_YET 1e30f

typedef struct ramp {
    vfloat first, last;
} ramp;

INLINE vfloat ramp_at(ramp r, vfloat place)
{
    return r.first + (r.last - r.first) * place;
}

INLINE ramp ramp_times(ramp r, vfloat factor)
{
    return (ramp){r.first * factor, r.last * factor};
}

INLINE ramp ramp_minus(ramp a, ramp b)
{
    return (ramp){a.first - b.first, a.last - b.last};
}

INLINE ramp ramp_select(vmask m, ramp yes, ramp no)
{
    return (ramp){v_select(m, yes.first, no.first), v_select(m, yes.last, no.last)};
}

/* Sums over texels of x, x * place and x * place^2. */
typedef struct moments {
    vfloat zeroth, first, second;
} moments;

INLINE void add_moments(moments *sum, vfloat x, vfloat place)
{
    sum->zeroth += x;
    sum->first += x * place;
    sum->second += x * place * place;
}

/* With the places fixed, moving the ends by d changes the error by d'Hd - 2 d'pull. */
typedef struct ramp_model {
    vfloat h_first, h_both, h_last;
    ramp pull;
    vfloat per_determinant, follow;
} ramp_model;

INLINE ramp pull_of(const moments *residuals)
{
    return (ramp){residuals->zeroth - residuals->first, residuals->first};
}

/* A little stiffness keeps an end that no texel uses where it is. */
INLINE ramp_model model_ramp(const moments *weights, const moments *residuals)
{
    vfloat stiffness = weights->zeroth * 2e-4f + 1e-14f;
    ramp_model m = {.h_both = weights->first - weights->second, .pull = pull_of(residuals)};
    m.h_first = weights->zeroth - weights->first - m.h_both + stiffness;
    m.h_last = weights->second + stiffness;
    m.per_determinant = 1.0f / (m.h_first * m.h_last - m.h_both * m.h_both);
    m.follow = m.h_both / m.h_last;
    return m;
}

/* The ends that the model likes best under `pull`. */
INLINE ramp ideal_ramp(const ramp_model *m, ramp ends, ramp pull)
{
    return (ramp){
        ends.first + (m->h_last * pull.first - m->h_both * pull.last) * m->per_determinant,
        ends.last + (m->h_first * pull.last - m->h_both * pull.first) * m->per_determinant};
}

INLINE vfloat error_change(const ramp_model *m, ramp move, ramp pull)
{
    return move.first * (m->h_first * move.first + 2.0f * (m->h_both * move.last - pull.first)) +
           move.last * (m->h_last * move.last - 2.0f * pull.last);
}

#endif
