/* Tables that each lane indexes on its own. */
#ifndef LM_SIMD_LOOK_UP_H
#define LM_SIMD_LOOK_UP_H

#include <stddef.h>

#include "simd/vector.h"

INLINE vfloat look_up_any(const float *table, vint index)
{
#if LANES == 8
    return _mm256_i32gather_ps(table, (__m256i)index, sizeof(float));
#else
    vfloat v = {0};
    for (int lane = 0; lane < LANES; lane++)
        v[lane] = table[index[lane]];
    return v;
#endif
}

INLINE vfloat look_up_8(const float table[8], vint index)
{
#if LANES == 16
    return _mm512_permutexvar_ps((__m512i)index, _mm512_broadcast_f32x8(_mm256_loadu_ps(table)));
#elif LANES == 8
    return _mm256_permutevar8x32_ps(v_load(table), (__m256i)index);
#else
    return look_up_any(table, index);
#endif
}

INLINE vfloat look_up_16(const float table[16], vint index)
{
#if LANES == 16
    return _mm512_permutexvar_ps((__m512i)index, v_load(table));
#elif LANES == 8
    return v_select(i_less(index, i_splat(8)), look_up_8(table, index),
                    look_up_8(table + 8, index));
#else
    return look_up_any(table, index);
#endif
}

INLINE vfloat look_up_256(const float table[256], vint index)
{
#if LANES == 16
    /* Permutes and blends take a fraction of a gather's time. */
    vfloat part[8];
    UNROLL
    for (ptrdiff_t i = 0; i < 8; i++)
        part[i] = _mm512_permutex2var_ps(v_load(table + 32 * i), (__m512i)index,
                                         v_load(table + 32 * i + 16));
    UNROLL
    for (int bit = 0; bit < 3; bit++) {
        vmask upper = _mm512_test_epi32_mask((__m512i)index, (__m512i)i_splat(32 << bit));
        ptrdiff_t pairs = 4 >> bit;
        UNROLL
        for (ptrdiff_t i = 0; i < pairs; i++)
            part[i] = v_select(upper, part[2 * i + 1], part[2 * i]);
    }
    return part[0];
#else
    return look_up_any(table, index);
#endif
}

#endif
