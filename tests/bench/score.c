#include <math.h>
#include <stdlib.h>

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

static double mean_of_roots(const double sums[DISPLAY_EXPOSURES], double count)
{
    double total = 0;
    for (int e = 0; e < DISPLAY_EXPOSURES; e++)
        total += sqrt(sums[e] / count);
    return total / DISPLAY_EXPOSURES;
}

double display_error(const bench_map *source, const bench_map *decoded)
{
    const display_table *table = the_table();
    const rgba *a = (const rgba *)source->texels, *b = (const rgba *)decoded->texels;
    size_t count = (size_t)source->width * source->height;
    double sums[DISPLAY_EXPOSURES] = {0};
    for (size_t n = 0; n < count; n++) {
        rgba squares = display_distances(table, &a[n], &b[n]) * a[n][3] * a[n][3];
        for (int e = 0; e < DISPLAY_EXPOSURES; e++)
            sums[e] += squares[e];
    }
    return mean_of_roots(sums, (double)count);
}

/* Texel n's blend with those to its right and below, which have the shares x and y. */
static rgba blend_at(const bench_map *map, size_t n, float x, float y)
{
    const rgba *upper = (const rgba *)map->texels + n, *lower = upper + map->width;
    return (upper[0] * (1 - x) + upper[1] * x) * (1 - y) + (lower[0] * (1 - x) + lower[1] * x) * y;
}

static void decode_blends(const bench *b, lm_codec *codec, const bench_map *stored, float x,
                          float y, const bench_map *light)
{
    bench_map blends = new_map(stored->width, stored->height);
    for (size_t n = 0; n + stored->width + 1 < (size_t)stored->width * stored->height; n++)
        ((rgba *)blends.texels)[n] = blend_at(stored, n, x, y);
    lm_image input = window_of(&blends), output = window_of(light);
    lm_tile tile = {sizeof tile,
                    .width = stored->width,
                    .height = stored->height,
                    .input_count = 1,
                    .output_count = 1,
                    .inputs = (const lm_image *[]){&input},
                    .outputs = (const lm_image *[]){&output}};
    CALL(b, resolve_tile, codec, &tile);
    free(blends.texels);
}

double sampled_error(const bench *b, lm_codec *codec, const bench_map *source,
                     const bench_map *stored)
{
    const size_t width = source->width, count = width * source->height;
    bench_map roots = new_map(source->width, source->height),
              light = new_map(source->width, source->height);
    for (size_t n = 0; n < 4 * count; n++)
        roots.texels[n] = powf(source->texels[n], 1 / 2.2f);
    double sums[DISPLAY_EXPOSURES] = {0};
    for (size_t point = 0; point < 4; point++) {
        const float offset = 0.5f / sqrtf(3), x = 0.5f + (point % 2 ? offset : -offset),
                    y = 0.5f + (point / 2 ? offset : -offset);
        decode_blends(b, codec, stored, x, y, &light);
        for (size_t n = 0; n + width + 1 < count; n++) {
            float coverage = source->texels[4 * (n + point % 2 + point / 2 * width) + 3];
            if (coverage == 0 || n % width == width - 1)
                continue;
            rgba shown = ((const rgba *)light.texels)[n], wanted = blend_at(source, n, x, y),
                 lowest = blend_at(&roots, n, x, y);
            for (int c = 0; c < 3; c++)
                wanted[c] = fminf(wanted[c], fmaxf(shown[c], powf(lowest[c], 2.2f)));
            rgba squares = display_distances(the_table(), &wanted, &shown) * coverage * coverage;
            for (int e = 0; e < DISPLAY_EXPOSURES; e++)
                sums[e] += squares[e];
        }
    }
    free(roots.texels);
    free(light.texels);
    return mean_of_roots(sums, 4.0 * (source->width - 1) * (source->height - 1));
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
