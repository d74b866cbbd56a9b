/* The mesh's arithmetic. All of it is exact or correctly rounded, and so the same on every CPU. */
#ifndef LM_MESH_NUMBERS_H
#define LM_MESH_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct point {
    double x, y;
} point;

static inline double least(double a, double b)
{
    return a < b ? a : b;
}

static inline double most(double a, double b)
{
    return a > b ? a : b;
}

static inline double clamped(double value, double low, double high)
{
    return least(most(value, low), high);
}

static inline double magnitude(double value)
{
    return __builtin_fabs(value);
}

/* Rounds down, into a range. */
static inline int whole_within(double value, int low, int high)
{
    value = clamped(value, low, high);
    return (int)value - (value < (int)value);
}

static inline point between(point a, point b, double share)
{
    return (point){a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share};
}

static inline double distance(point a, point b)
{
    return __builtin_sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
}

/* Twice the signed area. */
static inline double turn_of(point a, point b, point c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/* Of the sum of a texel's channels. Colour transforms and denoisers leave black a little above 0.
 */
static inline bool is_black(float light, float exposure)
{
    return light * exposure < 1e-4f;
}

/* A histogram of positive numbers by their logarithm, to about four steps an octave. */
enum { MAGNITUDE_STEPS = 1024, MAGNITUDE_SHIFT = 21 };

static inline uint32_t magnitude_step(double value)
{
    float rounded = (float)clamped(value, 1e-36, 1e36);
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    return bits >> MAGNITUDE_SHIFT;
}

/* The step that `share` of the histogram's sum lies below. */
static inline uint32_t step_at_share(const double sums[MAGNITUDE_STEPS], double share)
{
    double total = 0, below = 0;
    for (int n = 0; n < MAGNITUDE_STEPS; n++)
        total += sums[n];
    uint32_t step = 0;
    while (step + 1 < MAGNITUDE_STEPS && (below += sums[step]) < share * total)
        step++;
    return step;
}

static inline double start_of_step(uint32_t step)
{
    uint32_t bits = step << MAGNITUDE_SHIFT;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
