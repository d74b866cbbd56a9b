/* A block as one line: texel = start + run * position, in the levels that its storage blends.
 * Errors here are the second-order model's. A quad holds the channels of one part of a block. */
#ifndef LM_SEARCH_RATE_LINE_SUMS_H
#define LM_SEARCH_RATE_LINE_SUMS_H

#include "simd/vector.h"

enum { MOST_TEXELS = 144 };

typedef float quad __attribute__((vector_size(16)));
typedef int32_t quad_mask __attribute__((vector_size(16)));

INLINE float quad_sum(quad q)
{
    return (q[0] + q[1]) + (q[2] + q[3]);
}

INLINE quad quad_of(float x)
{
    return (quad){x, x, x, x};
}

INLINE quad quad_select(quad_mask m, quad yes, quad no)
{
    return (quad)((m & (quad_mask)yes) | (~m & (quad_mask)no));
}

/* NaN becomes `low`. */
INLINE quad quad_clamp(quad q, quad low, quad high)
{
    q = quad_select(q > low, q, low);
    return quad_select(q < high, q, high);
}

/* For magnitudes below 2^22. */
INLINE quad quad_round(quad q)
{
    return (q + 12582912.0f) - 12582912.0f;
}

typedef struct line_ends {
    quad start, run;
} line_ends;

/* What one part of a block should decode to. Texels count from `mean`, which keeps sums exact. */
typedef struct line_aim {
    int texels, channels;
    quad mean, total_weight, variance;
    float residue; /* the error that no choice of this part can mend */
    quad level[MOST_TEXELS], weight[MOST_TEXELS];

    /* The same along the main axis, with one weight a texel and one share of it a channel. */
    quad share, axis;
    float along[MOST_TEXELS], mass[MOST_TEXELS];
    float total_mass, spread; /* the sums of mass, and of mass * along^2 */
    float lowest, highest;    /* of `along`, less what a texel's weight lets it give up */
} line_aim;

/* Weighted sums over the texels for fixed positions, which give the error of any ends. */
typedef struct line_sums {
    const line_aim *aim;
    quad position, square, product; /* of position, its square, and position * level */
} line_sums;

/* Fills in the rest from `level` and `weight`. `slack` is an error that a texel may just have. */
void settle_line_aim(float slack, line_aim *aim);
line_sums sum_line(const line_aim *aim, const float *position);

INLINE quad channel_errors(const line_sums *s, line_ends ends)
{
    quad start = ends.start - s->aim->mean;
    return s->aim->variance + start * (start * s->aim->total_weight + ends.run * s->position * 2) +
           ends.run * (ends.run * s->square - s->product * 2);
}

INLINE float line_error(const line_sums *s, line_ends ends)
{
    return quad_sum(channel_errors(s, ends));
}

INLINE line_ends ends_with_run(const line_sums *s, quad run)
{
    return (line_ends){s->aim->mean - run * s->position / s->aim->total_weight, run};
}

/* Positions that are all alike leave the run open, and it is then 0. */
INLINE line_ends best_ends(const line_sums *s)
{
    const quad weight = s->aim->total_weight;
    quad variance = s->square - s->position * s->position / weight;
    return ends_with_run(s, s->product / (variance + weight * 1e-5f));
}

/* The levels that an end can take: (code + offset) * step, for codes from `lowest` to `highest`. */
typedef struct end_lattice {
    quad step, offset, lowest, highest;
} end_lattice;

/* What a storage is asked to write. */
typedef struct ends_wish {
    line_sums sums;
    line_ends ends;
    bool keeps_run; /* the run is that of the bytes at hand, and theirs should stay if they can */
} ends_wish;

/* The codes of both ends that have about the least error. */
void round_ends(const ends_wish *wish, const end_lattice *lattice, quad codes[2]);

#endif
