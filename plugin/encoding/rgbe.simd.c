#include "encoding/kernels.h"

#define EXPONENT_BIAS 128.0f
/* Anything darker is black, which is four zero bytes by convention. */
#define DARKEST 0x1p-64f

/* Rounds the mantissas under an exponent, and returns the error. */
INLINE vfloat try_exponent(const display_curve *curve, const vfloat light[3], const vfloat seen[3],
                           vfloat exponent, vfloat stored[4])
{
    vfloat range = v_exp2(exponent), decoded[3];
    for (int c = 0; c < 3; c++) {
        stored[c] = v_round(v_min(light[c] / range, v_splat(1)) * 255.0f) / 255.0f;
        decoded[c] = stored[c] * range;
    }
    stored[3] = (exponent + EXPONENT_BIAS) / 255.0f;
    return seen_error(curve, decoded, seen);
}

/* A peak within half a step of a power of two may do better clipped to it, with finer steps. */
INLINE void code_texels(const light_coder *coder, const vfloat light[3], vfloat stored[4])
{
    const display_curve *curve = &coder->planes[0].curve;
    vfloat peak = v_max3(light[0], light[1], light[2]), seen[3], finer[4];
    for (int c = 0; c < 3; c++)
        seen[c] = display_of_light(curve, light[c]);
    vfloat exponent = i_to_float(((vint)v_max(peak, v_splat(DARKEST)) >> 23) - 126);
    vfloat error = try_exponent(curve, light, seen, exponent, stored);
    vmask is_finer = v_less_equal(try_exponent(curve, light, seen, exponent - 1.0f, finer), error);
    is_finer &= v_less_equal(peak, v_exp2(exponent - 1.0f) * (256 / 255.0f));
    for (int c = 0; c < 4; c++)
        stored[c] = v_select(v_less(peak, v_splat(DARKEST)), v_splat(0),
                             v_select(is_finer, finer[c], stored[c]));
}

lm_status KERNEL(encode_rgbe)(const light_coder *coder, const patch *light,
                              const block_window *blocks, workspace *space)
{
    return encode_each_texel(coder, light, blocks, space, code_texels);
}

void KERNEL(resolve_rgbe)(const light_coder *coder, const patch *sampled, const patch *light)
{
    (void)coder;
    FOR_PATCH (at, light, LANES) {
        vfloat texel[4];
        load_channels(sampled, at, 4, texel);
        vfloat range = v_exp2(v_round(v_clamp(texel[3], 0, 1) * 255.0f) - EXPONENT_BIAS);
        for (int c = 0; c < 3; c++)
            v_store(light->channel[c] + at, v_clamp(texel[c] * range, 0, LARGEST_HALF));
    }
}
