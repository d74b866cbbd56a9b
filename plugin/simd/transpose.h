/* Between groups of four adjacent floats in memory (a pixel, a row of a block) and a group a lane.
 */
#ifndef LM_SIMD_TRANSPOSE_H
#define LM_SIMD_TRANSPOSE_H

#include "simd/vector.h"

#if LANES == 16
#define EACH_QUAD(f) f(0), f(4), f(8), f(12)
#elif LANES == 8
#define EACH_QUAD(f) f(0), f(4)
#else
#define EACH_QUAD(f) f(0)
#endif
#define LOW_LANES(q) (q), LANES + (q), (q) + 1, LANES + (q) + 1
#define HIGH_LANES(q) (q) + 2, LANES + (q) + 2, (q) + 3, LANES + (q) + 3
#define LOW_PAIRS(q) (q), (q) + 1, LANES + (q), LANES + (q) + 1
#define HIGH_PAIRS(q) (q) + 2, (q) + 3, LANES + (q) + 2, LANES + (q) + 3

#ifdef __clang__
#define SHUFFLE(a, b, pattern) __builtin_shufflevector(a, b, EACH_QUAD(pattern))
#else
#define SHUFFLE(a, b, pattern) __builtin_shuffle(a, b, (vint){EACH_QUAD(pattern)})
#endif

/* Transposes each 4x4 matrix that the same four lanes of the four vectors make. */
INLINE void transpose_quads(vfloat v[4])
{
    vfloat low01 = SHUFFLE(v[0], v[1], LOW_LANES), high01 = SHUFFLE(v[0], v[1], HIGH_LANES);
    vfloat low23 = SHUFFLE(v[2], v[3], LOW_LANES), high23 = SHUFFLE(v[2], v[3], HIGH_LANES);
    v[0] = SHUFFLE(low01, low23, LOW_PAIRS);
    v[1] = SHUFFLE(low01, low23, HIGH_PAIRS);
    v[2] = SHUFFLE(high01, high23, LOW_PAIRS);
    v[3] = SHUFFLE(high01, high23, HIGH_PAIRS);
}

/* out[k][lane] is the k-th float at `base` + offsets[lane] bytes, which need no alignment. */
INLINE void gather_quads(const void *base, const int32_t offsets[LANES], vfloat out[4])
{
    const char *bytes = base;
    UNROLL
    for (int k = 0; k < 4; k++) {
#define QUAD_AT(lane) _mm_loadu_ps((const float *)(bytes + offsets[k + (lane)]))
#if LANES == 16
        __m512 v = _mm512_insertf32x4(_mm512_castps128_ps512(QUAD_AT(0)), QUAD_AT(4), 1);
        out[k] = _mm512_insertf32x4(_mm512_insertf32x4(v, QUAD_AT(8), 2), QUAD_AT(12), 3);
#elif LANES == 8
        out[k] = _mm256_insertf128_ps(_mm256_castps128_ps256(QUAD_AT(0)), QUAD_AT(4), 1);
#else
        memcpy(&out[k], bytes + offsets[k], sizeof out[k]);
#endif
#undef QUAD_AT
    }
    transpose_quads(out);
}

/* The reverse of gather_quads. */
INLINE void scatter_quads(void *base, const int32_t offsets[LANES], const vfloat in[4])
{
    vfloat v[4] = {in[0], in[1], in[2], in[3]};
    transpose_quads(v);
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        memcpy((char *)base + offsets[lane], (const float *)&v[lane & 3] + (lane & ~3), 16);
}

#endif
