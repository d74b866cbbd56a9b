/* A host may have changed how floats round or trap. Calls that compute set one mode for all: round
 * to nearest, no traps, and subnormal numbers, which some CPUs are very slow at, flushed to zero.
 */
#ifndef LM_BASE_FLOAT_MODE_H
#define LM_BASE_FLOAT_MODE_H

#include <stdint.h>

#if defined(__SSE2__)
#include <xmmintrin.h>
#define OUR_FLOAT_MODE 0x9fc0u
#elif defined(__aarch64__)
#define OUR_FLOAT_MODE (1u << 24)
#else
#include <fenv.h>
#define OUR_FLOAT_MODE FE_TONEAREST
#endif

/* Returns the mode that it replaces. */
static inline uint64_t swap_float_mode(uint64_t mode)
{
    uint64_t old;
#if defined(__SSE2__)
    old = _mm_getcsr();
    _mm_setcsr((unsigned)mode);
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(old));
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
#else
    old = (uint64_t)fegetround();
    fesetround((int)mode);
#endif
    return old;
}

#endif
