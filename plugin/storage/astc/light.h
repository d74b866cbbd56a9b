/* Between a blend of two endpoints and the root of the light that it stands for, leaving M aside.
 */
#ifndef LM_STORAGE_ASTC_LIGHT_H
#define LM_STORAGE_ASTC_LIGHT_H

#include "storage/astc/search.h"

INLINE vfloat root_of_stored(const transfer *t, vfloat stored)
{
    return t->curve == CURVE_POWER ? root_of_value(t, stored)
                                   : v_sqrt(apply_curve(t, stored) * t->scale);
}

INLINE vfloat root_of_multiplier(const transfer *t, vfloat m)
{
    return v_pow(m, 0.5f * t->gamma);
}

INLINE vfloat sample_of_blend(astc_decoding decoding, vfloat blend)
{
    return sample_of_code(decoding, code_of_blend(decoding, blend * 64.0f));
}

INLINE vfloat root_of_blend(const astc_search *s, astc_decoding decoding, vfloat blend)
{
    if (decoding == DECODE_LOG)
        return v_sqrt(sample_of_blend(DECODE_LOG, blend));
    if (decoding == DECODE_HALF)
        return root_of_stored(&s->job->transfer, sample_of_blend(DECODE_HALF, blend));
    return look_up_256(s->root_of_byte, code_of_blend(decoding, blend * 64.0f));
}

/* The root of the factor that an alpha puts on the light. */
INLINE vfloat root_of_alpha_blend(const astc_search *s, astc_decoding decoding, vfloat blend)
{
    const transfer *t = &s->job->transfer;
    if (decoding == DECODE_HALF)
        return root_of_multiplier(t, multiplier_of_alpha(t, sample_of_blend(DECODE_HALF, blend)));
    return look_up_256(s->root_of_alpha, code_of_blend(decoding, blend * 64.0f));
}

/* What a sampler blends of a colour channel: see metric/sampled.h. */
INLINE vfloat form_of_blend(const astc_search *s, astc_decoding decoding, vfloat blend)
{
    if (decoding != DECODE_SRGB)
        return sample_of_blend(decoding, blend);
    return look_up_256(s->form_of_byte, code_of_blend(decoding, blend * 64.0f));
}

/* These aim at the middle of what the decoder cuts off. */
INLINE vfloat blend_of_sample(astc_decoding decoding, vfloat sample)
{
    if (decoding == DECODE_HALF)
        return sample * 255.09f;
    return decoding == DECODE_BYTE ? sample * 254.2f + 0.4f : sample * 255.0f;
}

INLINE vfloat log_blend_of_light(vfloat light)
{
    vint bits = (vint)light;
    vmask is_tiny = v_less(light, v_splat(0x1p-14f));
    vfloat exponent = i_to_float(i_max((bits >> 23) - 112, i_splat(0)));
    vfloat eighths =
        v_select(is_tiny, light * 0x1p27f, i_to_float(bits & 0x7fffff) * 0x1p-10f) + 3.5f;
    vfloat part =
        v_min(v_min(eighths * (1.0f / 3), eighths * 0.25f + 128.0f), eighths * 0.2f + 409.6f);
    return exponent * 128.0f + part * (1.0f / 16);
}

/* Light beyond the range gives a blend beyond it. */
INLINE vfloat blend_of_root(const astc_search *s, astc_decoding decoding, vfloat root)
{
    const transfer *t = &s->job->transfer;
    if (decoding == DECODE_LOG)
        return log_blend_of_light(root * root);
    vfloat share = root * (1 / __builtin_sqrtf(t->scale));
    return blend_of_sample(decoding, t->curve == CURVE_POWER ? v_pow(share, 2 / t->gamma)
                                                             : invert_curve(t, share * share));
}

INLINE float largest_blend(astc_decoding decoding)
{
    return decoding == DECODE_LOG ? ASTC_LARGEST_FINITE_LOG : 255;
}

#endif
