#ifndef LM_SIMD_BYTES_H
#define LM_SIMD_BYTES_H

#include "simd/vector.h"

/* Bit n says whether byte n of 16 is the same in both. */
INLINE uint32_t equal_bytes(const uint8_t *a, const uint8_t *b)
{
    typedef uint8_t bytes __attribute__((vector_size(16)));
    bytes first, second;
    memcpy(&first, a, sizeof first);
    memcpy(&second, b, sizeof second);
    const bytes same = (bytes)(first == second);
#ifdef X86
    return (uint32_t)_mm_movemask_epi8((__m128i)same);
#else
    const uint64_t top_bits = 0x8080808080808080, gather = 0x02040810204081;
    uint64_t words[2];
    memcpy(words, &same, sizeof words);
    return (uint32_t)((words[0] & top_bits) * gather >> 56 |
                      (words[1] & top_bits) * gather >> 56 << 8);
#endif
}

#endif
