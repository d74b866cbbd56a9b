#include "analysis/histogram.h"

#include <assert.h>

void KERNEL(count_light)(const patch *light, patch_histogram *out)
{
    assert((light->shape.width + LANES) * light->shape.height <= UINT16_MAX);
    const patch own = *light;
    vfloat darkest[2] = {v_splat(out->darkest[0]), v_splat(out->darkest[1])};
    vfloat brightest[2] = {v_splat(out->brightest[0]), v_splat(out->brightest[1])};
    for (int y = 0; y < own.shape.height; y++)
        for (int x = 0; x < own.shape.width; x += LANES) {
            int at = y * own.stride + x;
            vmask inside = first_lanes(own.shape.width - x),
                  covered = v_less(v_splat(0), v_load(own.channel[3] + at));
            vfloat r = v_load(own.channel[0] + at), g = v_load(own.channel[1] + at);
            vfloat b = v_load(own.channel[2] + at), peak = v_max3(r, g, b),
                   least = v_min(v_min(r, g), b);
            vmask is_finite = v_less(peak, v_splat(LARGEST_HALF));
            UNROLL
            for (int n = 0; n < 2; n++) {
                vmask counted = inside & (n ? mask_not(covered) : covered);
                darkest[n] = v_select(counted, v_min(darkest[n], least), darkest[n]);
                brightest[n] = v_max(brightest[n], v_keep(counted & is_finite, peak));
            }
            vint bin = i_max(((vint)peak >> BIN_SHIFT) - FIRST_BIN, i_splat(0));
            bin = i_select(is_finite, bin, i_splat(OVERFLOW_BIN));
            bin = i_select(inside, i_select(covered, bin, bin + BIN_COUNT), i_splat(2 * BIN_COUNT));
            uint32_t bins[LANES];
            memcpy(bins, &bin, sizeof bins);
            __asm__("" : "+m"(bins)); /* loads are cheaper than the extractions it would become */
            UNROLL
            for (int lane = 0; lane < LANES; lane++)
                out->counts[bins[lane]][lane % COUNTER_WAYS]++;
        }
    for (int n = 0; n < 2; n++)
        for (int lane = 0; lane < LANES; lane++) {
            out->darkest[n] =
                darkest[n][lane] < out->darkest[n] ? darkest[n][lane] : out->darkest[n];
            out->brightest[n] =
                brightest[n][lane] > out->brightest[n] ? brightest[n][lane] : out->brightest[n];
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
