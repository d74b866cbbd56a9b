#include "simd/dispatch.h"

#include <stdlib.h>
#include <string.h>

static cpu_tier best_tier(void)
{
#ifdef LMCODEC_X86_TIERS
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
