/* Kernels live in *.simd.c files, which are compiled once for each CPU tier. */
#ifndef LM_SIMD_DISPATCH_H
#define LM_SIMD_DISPATCH_H

typedef enum cpu_tier { CPU_BASELINE, CPU_AVX2, CPU_AVX512, CPU_TIER_COUNT } cpu_tier;

/* The best tier that this CPU runs and that LMCODEC_CPU allows. */
cpu_tier choose_cpu_tier(void);
const char *cpu_tier_name(cpu_tier tier);

#define KERNEL_JOIN(name, tier) name##_##tier
#define KERNEL_NAME(name, tier) KERNEL_JOIN(name, tier)
/* In a *.simd.c file: the name of a function of the tier that is being compiled. */
#define KERNEL(name) KERNEL_NAME(name, KERNEL_TIER)

#ifdef LMCODEC_X86_TIERS
#define DECLARE_KERNEL(type, name) type name##_baseline, name##_avx2, name##_avx512
#define KERNEL_TIERS(name) name##_baseline, name##_avx2, name##_avx512
#define KERNEL_FOR(cpu, name) \
    ((cpu) == CPU_AVX512 ? name##_avx512 : (cpu) == CPU_AVX2 ? name##_avx2 : name##_baseline)
#else
#define DECLARE_KERNEL(type, name) type name##_baseline
#define KERNEL_TIERS(name) name##_baseline
#define KERNEL_FOR(cpu, name) ((void)(cpu), name##_baseline)
#endif

/* Fills a table by tier with one plain function. */
#define EVERY_TIER(name) name, name, name

#endif
