#include "simd/transpose.h"
#include "storage/astc/filtering.h"
#include "storage/astc/search.h"

INLINE vfloat error_of_texels(const astc_search *search, int first, const vfloat stored[4])
{
    const transfer *t = &search->job->transfer;
    vfloat range = v_splat(t->scale), error = {0};
    if (t->alpha == ALPHA_MULTIPLIER) {
        vfloat m = multiplier_of_alpha(t, stored[3]);
        range *= v_pow(m, t->gamma);
        error = v_load(search->seam_weight + first) *
                split_mismatch(m, v_load(search->usual_m + first));
    } else if (t->alpha == ALPHA_DATA) {
        vfloat difference = stored[3] - v_load(search->source[3] + first);
        error = difference * difference;
    }
    UNROLL
    for (int c = 0; c < 3; c++) {
        vfloat light = v_min(apply_curve(t, stored[c]) * range, v_splat(LARGEST_HALF));
        vfloat difference =
            display_of_light(&search->job->curve, light) - v_load(search->seen[c] + first);
        error += difference * difference;
    }
    return error * v_load(search->weight + first);
}

void KERNEL(judge_astc)(const astc_search *search, astc_candidate *candidate)
{
    astc_texels decoded;
    astc_decompress(search->tools[ASTC_TOOL_ENCODER], search->width, search->height,
                    &candidate->block, &decoded);
    for (int first = 0; first < search->texel_count; first += LANES) {
        int32_t offsets[LANES];
        for (int lane = 0; lane < LANES; lane++)
            offsets[lane] = first + lane < search->texel_count ? (first + lane) * 16 : 0;
        vfloat stored[4];
        gather_quads(&decoded, offsets, stored);
        v_store(candidate->texel_errors + first, error_of_texels(search, first, stored));
    }
    candidate->error = 0;
    for (int n = 0; n < search->texel_count; n++)
        candidate->error += candidate->texel_errors[n];
}
