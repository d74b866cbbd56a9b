/* How bright a map's texels are, by their largest channel. Counts and extremes come out
 * the same in whatever order the texels arrive. */
#ifndef LM_ANALYSIS_HISTOGRAM_H
#define LM_ANALYSIS_HISTOGRAM_H

#include <stdatomic.h>

#include "base/patch.h"
#include "encoding/statistics.h"
#include "metric/display_curve.h"
#include "simd/vector_math.h"

/* A bin is a float's exponent and first three bits, from 2^-24 up. The last holds overflow. */
enum {
    BINS_PER_OCTAVE = 8,
    BIN_SHIFT = 20,
    FIRST_BIN = (127 - 24) * BINS_PER_OCTAVE,
    OVERFLOW_BIN = 40 * BINS_PER_OCTAVE,
    BIN_COUNT
};

/* Of one patch: its covered texels, and then the others. Neighbours mostly share a bin, and
 * increments of one counter would wait for each other, so each bin has several. */
enum { COUNTER_WAYS = 2 };
typedef struct patch_histogram {
    uint16_t counts[2 * BIN_COUNT + 1][COUNTER_WAYS]; /* the last takes what lies past a row */
    float darkest[2], brightest[2];
} patch_histogram;

/* Of a map. The extremes are the bits of floats, which order as the floats do. */
typedef struct histogram {
    _Atomic uint64_t counts[BIN_COUNT];
    _Atomic int32_t negated_darkest, brightest;
} histogram;

#define EMPTY_PATCH_HISTOGRAM ((patch_histogram){.darkest = {LARGEST_HALF, LARGEST_HALF}})

/* Adds the patch's texels. Channel 3 is above 0 in the covered ones. */
typedef void count_light_fn(const patch *light, patch_histogram *out);
DECLARE_KERNEL(count_light_fn, count_light);

typedef bool any_covered_fn(const patch *light);
DECLARE_KERNEL(any_covered_fn, any_covered);

void clear_histogram(histogram *h);
void add_to_histogram(histogram *h, const patch_histogram *part, bool uncovered);
void merge_histogram(histogram *h, const histogram *other);
light_statistics summarise(const histogram *h);
/* A power of two that brings the light into the usual range, or 1 if it is there. */
float choose_exposure(const histogram *h);

/* About the squared error of clamping the bulk of the map at `limit`. */
double clipping_error(const histogram *h, const display_curve *curve, float bulk_brightest,
                      float limit);

#endif
