#include "simd/dispatch.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifdef LMCODEC_X86_TIERS

#include <cpuid.h>

/* The registers that the operating system keeps for each thread, as bits of XCR0. */
enum { YMM_STATE = 0x06, ZMM_STATE = 0xE6 };

static unsigned kept_registers(void)
{
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}

static bool has_all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

/* Not __builtin_cpu_supports, which needs a runtime library that clang-cl does not link. */
static cpu_tier ask_cpu(void)
{
    unsigned eax, ebx, ecx, edx;
    /* Both wide tiers convert halves with F16C. */
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !has_all(ecx, bit_OSXSAVE | bit_AVX | bit_F16C))
        return CPU_BASELINE;
    unsigned kept = kept_registers();
    if (!__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) || !has_all(ebx, bit_AVX2) ||
        !has_all(kept, YMM_STATE))
        return CPU_BASELINE;
    unsigned avx512 = bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | (unsigned)bit_AVX512VL;
    return has_all(ebx, avx512) && has_all(kept, ZMM_STATE) ? CPU_AVX512 : CPU_AVX2;
}

/* CPUID is slow in a virtual machine, so the answer is kept. */
static cpu_tier best_tier(void)
{
    static _Atomic cpu_tier known = CPU_TIER_COUNT;
    if (known == CPU_TIER_COUNT)
        known = ask_cpu();
    return known;
}

#else

static cpu_tier best_tier(void)
{
    return CPU_BASELINE;
}

#endif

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
