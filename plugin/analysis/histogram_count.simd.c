#include "analysis/histogram.h"

void KERNEL(count_light)(const patch *light, bool covered, patch_histogram *out)
{
    /* Neighbours mostly share a bin, and increments of one counter would wait for each other. */
    enum { WAYS = 4, UNCOUNTED = BIN_COUNT };
    uint32_t counts[BIN_COUNT + 1][WAYS] = {0};
    vfloat darkest = v_splat(out->darkest), brightest = v_splat(out->brightest);
    for (int y = 0; y < light->shape.height; y++)
        for (int x = 0; x < light->shape.width; x += LANES) {
            int at = y * light->stride + x;
            vmask counted = v_less(v_splat(0), v_load(light->channel[3] + at));
            counted = first_lanes(light->shape.width - x) & (covered ? counted : mask_not(counted));
            if (!mask_any(counted))
                continue;
            vfloat r = v_load(light->channel[0] + at), g = v_load(light->channel[1] + at);
            vfloat b = v_load(light->channel[2] + at), peak = v_max3(r, g, b);
            vmask is_finite = v_less(peak, v_splat(LARGEST_HALF));
            darkest = v_select(counted, v_min(darkest, v_min(v_min(r, g), b)), darkest);
            brightest = v_select(counted & is_finite, v_max(brightest, peak), brightest);
            vint bin = i_max(((vint)peak >> BIN_SHIFT) - FIRST_BIN, i_splat(0));
            bin = i_select(is_finite, bin, i_splat(OVERFLOW_BIN));
            int32_t bins[LANES];
            bin = i_select(counted, bin, i_splat(UNCOUNTED));
            memcpy(bins, &bin, sizeof bins);
            __asm__("" : "+m"(bins)); /* loads are cheaper than the extractions it would become */
            UNROLL
            for (int lane = 0; lane < LANES; lane++)
                counts[bins[lane]][lane % WAYS]++;
        }
    for (int bin = 0; bin < BIN_COUNT; bin++)
        out->counts[bin] += counts[bin][0] + counts[bin][1] + counts[bin][2] + counts[bin][3];
    out->darkest = darkest[0];
    out->brightest = brightest[0];
    for (int lane = 1; lane < LANES; lane++) {
        out->darkest = darkest[lane] < out->darkest ? darkest[lane] : out->darkest;
        out->brightest = brightest[lane] > out->brightest ? brightest[lane] : out->brightest;
    }
}

bool KERNEL(any_covered)(const patch *light)
{
    for (int y = 0; y < light->shape.height; y++)
        for (int x = 0; x < light->shape.width; x += LANES) {
            vfloat coverage = v_load(light->channel[3] + (ptrdiff_t)y * light->stride + x);
            if (mask_any(first_lanes(light->shape.width - x) & v_less(v_splat(0), coverage)))
                return true;
        }
    return false;
}
