/* A power of four floats at once, good to about 1 part in a million: powf would take longer than
 * the encoder. */
#ifndef LM_HOST_MEASURE_POWER_H
#define LM_HOST_MEASURE_POWER_H

#include "tiles/scratch.h"

typedef int32_t rgba_bits __attribute__((vector_size(16)));

/* The series of 2 atanh((m - 1) / (m + 1)), with the mantissa m between 1/sqrt(2) and sqrt(2). */
static inline rgba logarithm_2(rgba x)
{
    const int32_t bits_of_root_half = 0x3F3504F3;
    rgba_bits exponent = ((rgba_bits)x - bits_of_root_half) >> 23;
    rgba mantissa = (rgba)((rgba_bits)x - exponent * (1 << 23));
    rgba z = (mantissa - 1) / (mantissa + 1), zz = z * z;
    rgba natural = 2 * z * (1 + zz * (1.f / 3 + zz * (1.f / 5 + zz * (1.f / 7))));
    return __builtin_convertvector(exponent, rgba) + natural * 1.44269504f;
}

/* Taylor's series about the nearest whole power. It gives 0 below the normal floats. */
static inline rgba exponential_2(rgba x)
{
    rgba_bits biased = __builtin_convertvector(x + 127.5f, rgba_bits);
    rgba t = (x - __builtin_convertvector(biased - 127, rgba)) * 0.69314718f;
    rgba series =
        1 + t * (1 + t * (1.f / 2 + t * (1.f / 6 + t * (1.f / 24 + t * (1.f / 120 + t / 720)))));
    return series * (rgba)((biased & (biased > 0)) * (1 << 23));
}

/* Of finite values from 0 up. */
static inline rgba raised(rgba x, float power)
{
    return power == 1 ? x : (rgba)((rgba_bits)exponential_2(logarithm_2(x) * power) & (x > 0));
}

static inline rgba least(rgba a, rgba b)
{
    return (rgba)(((rgba_bits)a & (a < b)) | ((rgba_bits)b & ~(a < b)));
}

static inline rgba most(rgba a, rgba b)
{
    return (rgba)(((rgba_bits)a & (a > b)) | ((rgba_bits)b & ~(a > b)));
}

#endif
