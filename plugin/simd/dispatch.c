#include "simd/dispatch.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifdef LMCODEC_X86_TIERS
#include <cpuid.h>
#endif

#ifdef LMCODEC_X86_TIERS
/* CPUID is slow in a virtual machine, but only newer compilers have this answer at hand. */
static bool has_f16c(void)
{
#if __GNUC__ >= 11
    return __builtin_cpu_supports("f16c");
#else
    unsigned eax, ebx, features, edx;
    return __get_cpuid(1, &eax, &ebx, &features, &edx) && (features & bit_F16C);
#endif
}
#endif

static cpu_tier best_tier(void)
{
#ifdef LMCODEC_X86_TIERS
    /* Both wide tiers convert halves with it. */
    if (!has_f16c())
        return CPU_BASELINE;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return CPU_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return CPU_AVX2;
#endif
    return CPU_BASELINE;
}

cpu_tier choose_cpu_tier(void)
{
    cpu_tier best = best_tier();
    const char *cap = getenv("LMCODEC_CPU");
    for (cpu_tier tier = CPU_BASELINE; cap && tier < best; tier++)
        if (strcmp(cap, cpu_tier_name(tier)) == 0)
            return tier;
    return best;
}

const char *cpu_tier_name(cpu_tier tier)
{
    static const char *const names[CPU_TIER_COUNT] = {"baseline", "avx2", "avx512"};
    return names[tier];
}
