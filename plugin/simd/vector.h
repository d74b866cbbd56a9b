/* Vectors of the tier's own width. Every operation is exact or correctly rounded, so a kernel gives
 * the same bytes on every tier as long as no lane's result depends on another lane: mask_any may
 * skip work only where doing it would change nothing. Clamp before v_to_int, and make no NaN. */
#ifndef LM_SIMD_VECTOR_H
#define LM_SIMD_VECTOR_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "simd/dispatch.h"

#if defined(__AVX512F__)
#define LANES 16
#define X86(name) _mm512_##name
#elif defined(__AVX2__)
#define LANES 8
#define X86(name) _mm256_##name
#elif defined(__SSE2__)
#define LANES 4
#define X86(name) _mm_##name
#else
#define LANES 4
#endif

#if LANES > 4
#include <immintrin.h>
#elif defined(X86)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#elif defined(__wasm_simd128__)
#include <wasm_simd128.h>
#define WASM(name, a, b) wasm_##name((v128_t)(a), (v128_t)(b))
#endif

#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__
/* Given a count, Clang unrolls by that before inlining shows how short the loop is. */
#define UNROLL _Pragma("clang loop unroll(full)")
#pragma clang diagnostic ignored "-Wpass-failed"
#else
#define UNROLL _Pragma("GCC unroll 16")
#endif

/* The arithmetic and bit operators work on these, with a scalar on either side too. */
typedef float vfloat __attribute__((vector_size(4 * LANES)));
typedef int32_t vint __attribute__((vector_size(4 * LANES)));
typedef uint32_t vuint __attribute__((vector_size(4 * LANES)));

INLINE vfloat v_splat(float x)
{
    return x - (vfloat){0};
}

INLINE vint i_splat(int32_t x)
{
    return x + (vint){0};
}

INLINE vfloat v_load(const float *from)
{
    vfloat v;
    memcpy(&v, from, sizeof v);
    return v;
}

INLINE void v_store(float *to, vfloat v)
{
    memcpy(to, &v, sizeof v);
}

/* Truncates. */
INLINE vint v_to_int(vfloat v)
{
    return __builtin_convertvector(v, vint);
}

INLINE vfloat i_to_float(vint v)
{
    return __builtin_convertvector(v, vfloat);
}

/* Masks combine with & | ^ and mask_not. */
#if LANES == 16
typedef __mmask16 vmask;
#define FLOAT_TEST(a, op, b, predicate) _mm512_cmp_ps_mask(a, b, predicate)
#define INT_TEST(a, op, b, name) _mm512_##name##_epi32_mask((__m512i)(a), (__m512i)(b))
#else
typedef vint vmask;
#define FLOAT_TEST(a, op, b, predicate) ((a)op(b))
#define INT_TEST(a, op, b, name) ((a)op(b))
#endif

INLINE vmask v_less(vfloat a, vfloat b)
{
    return FLOAT_TEST(a, <, b, _CMP_LT_OQ);
}

INLINE vmask v_less_equal(vfloat a, vfloat b)
{
    return FLOAT_TEST(a, <=, b, _CMP_LE_OQ);
}

INLINE vmask v_equal(vfloat a, vfloat b)
{
    return FLOAT_TEST(a, ==, b, _CMP_EQ_OQ);
}

INLINE vmask i_less(vint a, vint b)
{
    return INT_TEST(a, <, b, cmplt);
}

INLINE vmask i_equal(vint a, vint b)
{
    return INT_TEST(a, ==, b, cmpeq);
}

INLINE vmask mask_not(vmask m)
{
    return (vmask)~m;
}

INLINE vmask first_lanes(int count)
{
    static const int32_t places[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    vint lanes;
    memcpy(&lanes, places, sizeof lanes);
    return i_less(lanes, i_splat(count));
}

/* Bit n is lane n. */
INLINE uint32_t mask_bits(vmask m)
{
#if LANES == 16
    return m;
#elif defined(X86)
    return (uint32_t)X86(movemask_ps)((vfloat)m);
#elif defined(WASM)
    return wasm_i32x4_bitmask((v128_t)m);
#else
    return (uint32_t)((m[0] & 1) | (m[1] & 2) | (m[2] & 4) | (m[3] & 8));
#endif
}

INLINE bool mask_any(vmask m)
{
    return mask_bits(m) != 0;
}

INLINE vfloat v_select(vmask m, vfloat yes, vfloat no)
{
#if LANES == 16
    return _mm512_mask_blend_ps(m, no, yes);
#elif LANES == 8
    return _mm256_blendv_ps(no, yes, (vfloat)m);
#else
    return (vfloat)((m & (vint)yes) | (~m & (vint)no));
#endif
}

/* x where the mask is set, and else 0. Cheaper than a selection. */
INLINE vfloat v_keep(vmask m, vfloat x)
{
#if LANES == 16
    return _mm512_maskz_mov_ps(m, x);
#else
    return (vfloat)(m & (vint)x);
#endif
}

INLINE vint i_select(vmask m, vint yes, vint no)
{
    return (vint)v_select(m, (vfloat)yes, (vfloat)no);
}

/* Copies some lanes of a struct that holds nothing but vectors. */
INLINE void keep_lanes(vmask lanes, const void *trial, void *best, size_t bytes)
{
    if (!mask_any(lanes))
        return;
    for (size_t at = 0; at < bytes / sizeof(float); at += LANES)
        v_store((float *)best + at,
                v_select(lanes, v_load((const float *)trial + at), v_load((float *)best + at)));
}

/* v_min and v_max give b where either is NaN. */
INLINE vfloat v_min(vfloat a, vfloat b)
{
#ifdef X86
    return X86(min_ps)(a, b);
#elif defined(WASM)
    return (vfloat)WASM(f32x4_pmin, b, a);
#else
    return v_select(v_less(a, b), a, b);
#endif
}

INLINE vfloat v_max(vfloat a, vfloat b)
{
#ifdef X86
    return X86(max_ps)(a, b);
#elif defined(WASM)
    return (vfloat)WASM(f32x4_pmax, b, a);
#else
    return v_select(v_less(b, a), a, b);
#endif
}

#if LANES == 16
#define INT_EXTREME(a, b, name, first) ((vint)_mm512_##name((__m512i)(a), (__m512i)(b)))
#elif LANES == 8
#define INT_EXTREME(a, b, name, first) ((vint)_mm256_##name((__m256i)(a), (__m256i)(b)))
#else
#define INT_EXTREME(a, b, name, first) i_select(first, a, b)
#endif

INLINE vint i_min(vint a, vint b)
{
    return INT_EXTREME(a, b, min_epi32, i_less(a, b));
}

INLINE vint i_max(vint a, vint b)
{
    return INT_EXTREME(a, b, max_epi32, i_less(b, a));
}

/* NaN becomes `low`. */
INLINE vfloat v_clamp(vfloat v, float low, float high)
{
    return v_min(v_max(v, v_splat(low)), v_splat(high));
}

INLINE vint i_clamp(vint v, int32_t low, int32_t high)
{
    return i_min(i_max(v, i_splat(low)), i_splat(high));
}

INLINE vfloat v_abs(vfloat v)
{
    return (vfloat)((vint)v & INT32_MAX);
}

INLINE vfloat v_sqrt(vfloat v)
{
#ifdef X86
    return X86(sqrt_ps)(v);
#elif defined(__aarch64__)
    return vsqrtq_f32(v);
#elif defined(WASM)
    return (vfloat)wasm_f32x4_sqrt((v128_t)v);
#else
    for (int lane = 0; lane < LANES; lane++)
        v[lane] = __builtin_sqrtf(v[lane]);
    return v;
#endif
}

/* To the nearest whole number, ties to even, for magnitudes below 2^22. */
INLINE vfloat v_round(vfloat v)
{
#if LANES == 16
    return _mm512_roundscale_ps(v, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
#elif LANES == 8
    return _mm256_round_ps(v, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
#elif defined(WASM)
    return (vfloat)wasm_f32x4_nearest((v128_t)v);
#else
    return (v + 12582912.0f) - 12582912.0f;
#endif
}

INLINE vfloat v_floor(vfloat v)
{
    vfloat nearest = v_round(v);
    return v_select(v_less(v, nearest), nearest - 1.0f, nearest);
}

INLINE vfloat v_ceil(vfloat v)
{
    vfloat nearest = v_round(v);
    return v_select(v_less(nearest, v), nearest + 1.0f, nearest);
}

INLINE vfloat v_max3(vfloat a, vfloat b, vfloat c)
{
    return v_max(v_max(a, b), c);
}

#endif
