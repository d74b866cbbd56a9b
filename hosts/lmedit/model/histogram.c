#include "model/histogram.h"

#include <glib.h>
#include <math.h>

void histogram_add(histogram *light, const float *texels, size_t count)
{
    for (const float *texel = texels; texel < texels + 4 * count; texel += 4) {
        float peak = MAX(texel[0], MAX(texel[1], texel[2]));
        if (texel[3] <= 0 || peak <= 0)
            continue;
        int bin = (int)((log2f(peak) - (float)HISTOGRAM_LOWEST_STOP) * (float)BINS_PER_STOP);
        light->bins[CLAMP(bin, 0, HISTOGRAM_BINS - 1)]++;
        light->lit++;
        light->brightest = MAX(light->brightest, peak);
    }
}

double histogram_stop_at(const histogram *light, double share)
{
    uint64_t below = 0;
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++) {
        below += light->bins[bin];
        if (below > 0 && (double)below >= share * (double)light->lit)
            return (double)HISTOGRAM_LOWEST_STOP + (bin + 0.5) / (double)BINS_PER_STOP;
    }
    return 0;
}
