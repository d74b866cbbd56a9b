#include "analysis/trial_error.h"
#include "metric/sampled.h"

/* The weights of a texel, and of those to its right, below it and below that. */
typedef struct blend {
    float share[4];
    int nearest; /* the offset of the texel whose coverage counts */
} blend;

INLINE void load_four(const float *plane, int stride, vfloat four[4])
{
    for (int n = 0; n < 4; n++)
        four[n] = v_load(plane + (ptrdiff_t)(n / 2) * stride + n % 2);
}

INLINE vfloat blended(const blend *b, const vfloat four[4])
{
    return (four[0] * b->share[0] + four[1] * b->share[1]) +
           (four[2] * b->share[2] + four[3] * b->share[3]);
}

/* A sum a column keeps the order of the additions the same at every vector width. A point counts
 * if it lies before the last column and row of its cell, or if `spans` is 0. */
INLINE double error_at(const display_curve *curve, extent cell, int spans, const blend *b,
                       const patch *light, const patch *roots, const patch *decoded)
{
    double total = 0;
    for (int x = 0; x < light->shape.width; x += LANES) {
        vfloat sum = {0};
        for (int y = 0; y < light->shape.height; y++) {
            int at = y * light->stride + x;
            for (int c = 0; c < 3 && y % cell.height < cell.height - spans; c++) {
                vfloat root = v_sqrt(v_load(decoded->channel[c] + at)), four[4], wanted;
                if (spans) {
                    load_four(roots->channel[c] + at, light->stride, four);
                    vfloat mean = blended(b, four);
                    load_four(light->channel[c] + at, light->stride, four);
                    wanted = nearest_in_band(band_of(2, mean, blended(b, four)), root);
                } else {
                    wanted = v_sqrt(v_load(light->channel[c] + at));
                }
                vfloat miss = (display_of_root(curve, root) - display_of_root(curve, wanted)) *
                              v_load(light->channel[3] + at + b->nearest);
                sum += miss * miss;
            }
        }
        for (int lane = 0; lane < LANES && x + lane < light->shape.width; lane++)
            total += (x + lane) % cell.width < cell.width - spans ? sum[lane] : 0;
    }
    return total;
}

/* Cells were no neighbours in the map, so only the points inside them say anything. */
static double sampled_error(const light_coder *coder, extent cell, const patch *source,
                            const patch *sampled, const patch *scratch)
{
    const patch *decoded = &scratch[coder->plane_count], *roots = decoded + 1;
    for (int c = 0; c < 3; c++)
        FOR_PATCH (at, roots, LANES)
            v_store(roots->channel[c] + at, v_sqrt(v_load(source->channel[c] + at)));
    double total = 0;
    for (int point = 0; point < 4; point++) {
        float x = point % 2 ? GAUSS_SHARE : 1 - GAUSS_SHARE,
              y = point / 2 ? GAUSS_SHARE : 1 - GAUSS_SHARE;
        const blend b = {{(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y},
                         point / 2 * source->stride + point % 2};
        for (int n = 0; n < 4 * coder->plane_count; n++)
            FOR_PATCH (at, scratch, LANES) {
                vfloat four[4];
                load_four(sampled[n / 4].channel[n % 4] + at, source->stride, four);
                v_store(scratch[n / 4].channel[n % 4] + at, blended(&b, four));
            }
        resolve_light(coder, scratch, decoded);
        total += error_at(&coder->planes[0].curve, cell, 1, &b, source, roots, decoded);
    }
    return total * (cell.width * cell.height) / (4 * (cell.width - 1) * (cell.height - 1));
}

double KERNEL(judge_mosaic)(const light_coder *coder, extent cell, const patch *source,
                            const patch *sampled, const patch *scratch)
{
    if (coder->planes[0].is_magnified)
        return sampled_error(coder, cell, source, sampled, scratch);
    resolve_light(coder, sampled, scratch);
    return error_at(&coder->planes[0].curve, cell, 0, &(blend){0}, source, NULL, scratch);
}
