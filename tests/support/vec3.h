/* Points, directions and colours. Only exactly rounded operations, so bakes repeat on every CPU. */
#ifndef LM_TESTS_VEC3_H
#define LM_TESTS_VEC3_H

#include <math.h>

#define PI_F 3.14159265f

typedef struct vec3 {
    float x, y, z;
} vec3;

static inline vec3 vec3_scale(vec3 a, float s)
{
    return (vec3){a.x * s, a.y * s, a.z * s};
}

/* a + b * s */
static inline vec3 vec3_step(vec3 a, vec3 b, float s)
{
    return (vec3){a.x + b.x * s, a.y + b.y * s, a.z + b.z * s};
}

static inline vec3 vec3_multiply(vec3 a, vec3 b)
{
    return (vec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

static inline float vec3_dot(vec3 a, vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vec3 vec3_cross(vec3 a, vec3 b)
{
    return (vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline vec3 vec3_normalise(vec3 a)
{
    return vec3_scale(a, 1 / sqrtf(vec3_dot(a, a)));
}

/* (cos, sin, 0) of `turns`, from 0 to 1, within 1e-4. libm's differ between systems. */
static inline vec3 vec3_on_circle(float turns)
{
    float half = (turns - 0.5f) * PI_F, s = half * half;
    float sine = half * (1 - s / 6 * (1 - s / 20 * (1 - s / 42 * (1 - s / 72))));
    float cosine = 1 - s / 2 * (1 - s / 12 * (1 - s / 30 * (1 - s / 56)));
    return vec3_normalise((vec3){sine * sine - cosine * cosine, -2 * sine * cosine, 0});
}

#endif
