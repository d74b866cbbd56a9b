#include "encoding/transfer_resolve.h"

void KERNEL(resolve_transfer)(const light_coder *coder, const patch *sampled, const patch *light)
{
    const transfer t = coder->planes[0].transfer;
    FOR_PATCH (at, light, LANES) {
        vfloat factor = v_splat(t.scale);
        if (t.alpha == ALPHA_MULTIPLIER)
            factor *= v_pow(multiplier_of_alpha(&t, v_load(sampled->channel[3] + at)), t.gamma);
        for (int c = 0; c < 3; c++) {
            vfloat color = v_load(sampled->channel[c] + at);
            vfloat linear = t.curve == CURVE_SRGB ? color : apply_curve(&t, color);
            v_store(light->channel[c] + at, linear * factor);
        }
    }
}

void KERNEL(apply_srgb)(const patch *stored)
{
    for (int c = 0; c < 3; c++)
        FOR_PATCH (at, stored, LANES)
            v_store(stored->channel[c] + at, v_from_srgb(v_load(stored->channel[c] + at)));
}
