/* How the brightest channel of a map's covered texels spreads over the stops. */
#ifndef LMEDIT_HISTOGRAM_H
#define LMEDIT_HISTOGRAM_H

#include <stddef.h>
#include <stdint.h>

enum {
    HISTOGRAM_LOWEST_STOP = -24,
    HISTOGRAM_STOPS = 40,
    BINS_PER_STOP = 8,
    HISTOGRAM_BINS = HISTOGRAM_STOPS * BINS_PER_STOP
};

typedef struct histogram {
    uint64_t bins[HISTOGRAM_BINS];
    uint64_t lit; /* the sum of the bins, which leave out black */
    float brightest;
} histogram;

/* Texels are clean light and coverage, as reference_tile gives them. */
void histogram_add(histogram *light, const float *texels, size_t count);
/* The power of two below which this share of the lit texels lie; 0 if none is lit. */
double histogram_stop_at(const histogram *light, double share);

#endif
