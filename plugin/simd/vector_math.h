/* Curves built from exact operations, since libm's differ from one system to the next. */
#ifndef LM_SIMD_VECTOR_MATH_H
#define LM_SIMD_VECTOR_MATH_H

#include "simd/vector.h"

#define LARGEST_HALF 65504.0f

/* Within 2e-7 plus rounding. Anything below 2^-126 counts as that. */
INLINE vfloat v_log2(vfloat x)
{
    const int32_t root_half = 0x3f3504f3;
    vint bits = (vint)v_max(x, v_splat(0x1p-126f));
    vint exponent = (bits - root_half) >> 23;
    vfloat mantissa = (vfloat)(bits - (vint)((vuint)exponent << 23));
    vfloat t = (mantissa - 1.0f) / (mantissa + 1.0f), s = t * t;
    return i_to_float(exponent) +
           t * (2.88539008f + s * (0.961798839f + s * (0.576715186f + s * 0.431717697f)));
}

/* Within 3e-7, relatively. x is clamped to +-126. */
INLINE vfloat v_exp2(vfloat x)
{
    x = v_clamp(x, -126.0f, 126.0f);
    vfloat whole = v_round(x), f = x - whole;
    vfloat tail = 0.0555041087f + f * (0.00961812911f + f * (0.00133988744f + f * 1.55e-4f));
    vfloat power = 1.0f + f * (0.693147181f + f * (0.240226507f + f * tail));
    return power * (vfloat)((v_to_int(whole) + 127) << 23);
}

/* 0 for x <= 0. The exponents 1/2, 1 and 2 are cheap and exact. */
INLINE vfloat v_pow(vfloat x, float exponent)
{
    x = v_max(x, v_splat(0));
    if (exponent == 1.0f)
        return x;
    if (exponent == 2.0f)
        return x * x;
    if (exponent == 0.5f)
        return v_sqrt(x);
    return v_select(v_less(v_splat(0), x), v_exp2(v_log2(x) * exponent), v_splat(0));
}

/* Within 6%, for x from 2^-30 to 1 and exponents from -1 to 1: a float's bits are near its
 * logarithm. */
INLINE vfloat v_rough_pow(vfloat x, float exponent)
{
    const int32_t one = 0x3f7a3bea;
    return (vfloat)(v_to_int(i_to_float((vint)x - one) * exponent) + one);
}

INLINE vfloat v_from_srgb(vfloat x)
{
    return v_select(v_less_equal(x, v_splat(0.04045f)), x * (1 / 12.92f),
                    v_pow((x + 0.055f) * (1 / 1.055f), 2.4f));
}

INLINE vfloat v_to_srgb(vfloat x)
{
    return v_select(v_less_equal(x, v_splat(0.0031308f)), x * 12.92f,
                    v_pow(x, 1 / 2.4f) * 1.055f - 0.055f);
}

/* SMPTE ST 2084, with 1 standing for its peak. */
#define PQ_M1 0.1593017578125f
#define PQ_M2 78.84375f
#define PQ_C1 0.8359375f
#define PQ_C2 18.8515625f
#define PQ_C3 18.6875f

INLINE vfloat v_from_pq(vfloat x)
{
    vfloat root = v_pow(v_min(x, v_splat(1)), 1 / PQ_M2);
    return v_pow((root - PQ_C1) / (PQ_C2 - PQ_C3 * root), 1 / PQ_M1);
}

INLINE vfloat v_to_pq(vfloat x)
{
    vfloat power = v_pow(x, PQ_M1);
    return v_pow((PQ_C1 + PQ_C2 * power) / (1.0f + PQ_C3 * power), PQ_M2);
}

/* The value of a finite, unsigned half float, from the low 15 bits. It makes no subnormal float,
 * which some CPUs are very slow at. */
INLINE vfloat v_from_half_bits(vint bits)
{
    vfloat normal = (vfloat)((bits << 13) + (112 << 23));
    return v_select(i_less(bits, i_splat(1024)), i_to_float(bits) * 0x1p-24f, normal);
}

/* The nearest half float, ties to even, for x from 0 to LARGEST_HALF. */
INLINE vint v_to_half_bits(vfloat x)
{
    vint bits = (vint)x;
    vint normal = (bits + (0xfff - (112 << 23)) + ((bits >> 13) & 1)) >> 13;
    vint subnormal = (vint)(x + 0.5f) - 0x3f000000;
    return i_select(v_less(x, v_splat(0x1p-14f)), subnormal, normal);
}

/* Rec. 709. */
INLINE vfloat v_luminance(vfloat r, vfloat g, vfloat b)
{
    return r * 0.2126f + g * 0.7152f + b * 0.0722f;
}

static inline float exact_log2(float x)
{
    return v_log2(v_splat(x))[0];
}

static inline float exact_exp2(float x)
{
    return v_exp2(v_splat(x))[0];
}

static inline float exact_pow(float x, float exponent)
{
    return v_pow(v_splat(x), exponent)[0];
}

#endif
