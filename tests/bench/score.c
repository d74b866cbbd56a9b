#include <math.h>

#include "bench.h"
#include "measure/display.h"

static const display_table *the_table(void)
{
    static display_table table;
    static bool is_filled;
    if (!is_filled)
        display_table_fill(&table);
    is_filled = true;
    return &table;
}

double display_error(const bench_map *source, const bench_map *decoded)
{
    const display_table *table = the_table();
    const rgba *a = (const rgba *)source->texels, *b = (const rgba *)decoded->texels;
    size_t count = (size_t)source->width * source->height;
    double sums[DISPLAY_EXPOSURES] = {0}, total = 0;
    for (size_t n = 0; n < count; n++) {
        rgba squares = display_distances(table, &a[n], &b[n]) * a[n][3] * a[n][3];
        for (int e = 0; e < DISPLAY_EXPOSURES; e++)
            sums[e] += squares[e];
    }
    for (int e = 0; e < DISPLAY_EXPOSURES; e++)
        total += sqrt(sums[e] / (double)count);
    return total / DISPLAY_EXPOSURES;
}

double hue_drift(const bench_map *source, const bench_map *decoded)
{
    const display_table *table = the_table();
    double sum = 0, count = 0;
    for (size_t at = 0; at < (size_t)source->width * source->height * 4; at += 4) {
        const float *rgb = decoded->texels + at;
        if (source->texels[at] >= 1)
            continue;
        rgba spread = display_values(table, fmaxf(fmaxf(rgb[0], rgb[1]), rgb[2])) -
                      display_values(table, fminf(fminf(rgb[0], rgb[1]), rgb[2]));
        sum += spread[DISPLAY_EXPOSURES - 1];
        count++;
    }
    return 255 * sum / count;
}
