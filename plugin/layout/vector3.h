/* Vectors in space, a texel a lane. */
#ifndef LM_LAYOUT_VECTOR3_H
#define LM_LAYOUT_VECTOR3_H

#include "base/patch.h"

typedef struct vector3 {
    vfloat x, y, z;
} vector3;

INLINE vfloat dot3(vector3 a, vector3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE vector3 scale3(vector3 a, vfloat s)
{
    return (vector3){a.x * s, a.y * s, a.z * s};
}

/* a + b * s */
INLINE vector3 step3(vector3 a, vector3 b, vfloat s)
{
    return (vector3){a.x + b.x * s, a.y + b.y * s, a.z + b.z * s};
}

INLINE vector3 select3(vmask m, vector3 yes, vector3 no)
{
    return (vector3){v_select(m, yes.x, no.x), v_select(m, yes.y, no.y), v_select(m, yes.z, no.z)};
}

/* `fallback` where `a` is no longer than `shortest`, or is not finite. */
INLINE vector3 normalise3(vector3 a, float shortest, vector3 fallback)
{
    vfloat length = v_sqrt(dot3(a, a));
    return select3(v_less(v_splat(shortest), length) & v_less(length, v_splat(1e18f)),
                   scale3(a, 1.0f / v_max(length, v_splat(shortest))), fallback);
}

INLINE vector3 load_vector(const patch *from, int at)
{
    return (vector3){v_load(from->channel[0] + at), v_load(from->channel[1] + at),
                     v_load(from->channel[2] + at)};
}

#endif
