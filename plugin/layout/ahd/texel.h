/* Ambient, highlight and direction, a texel a lane. For a normal n:
 *
 *     I(n) = ambient + max(0, n . direction) * highlight
 *
 * and `irradiance` is I at the surface's own normal, which is z in tangent space. */
#ifndef LM_LAYOUT_AHD_TEXEL_H
#define LM_LAYOUT_AHD_TEXEL_H

#include "layout/ahd/layouts.h"
#include "layout/vector3.h"
#include "simd/vector_math.h"

typedef struct ahd_texel {
    vfloat irradiance[3], ambient[3], highlight[3];
    vector3 direction;
} ahd_texel;

/* z where there is no normal. */
INLINE vector3 load_normal(const patch *normals, int at)
{
    const vector3 z = {v_splat(0), v_splat(0), v_splat(1)};
    return normals ? normalise3(load_vector(normals, at), 1e-6f, z) : z;
}

INLINE vfloat luminance3(const vfloat rgb[3])
{
    return v_luminance(rgb[0], rgb[1], rgb[2]);
}

/* Turns a unit vector up to AHD_LOWEST_DZ if it is lower. Straight down becomes straight up. */
INLINE vector3 above_horizon(vector3 direction, vector3 normal)
{
    vfloat dz = dot3(direction, normal);
    vmask is_low = v_less(dz, v_splat(AHD_LOWEST_DZ));
    if (!mask_any(is_low))
        return direction;
    vector3 level = step3(direction, normal, -dz);
    vfloat length = v_sqrt(dot3(level, level));
    vfloat stretch =
        __builtin_sqrtf(1 - AHD_LOWEST_DZ * AHD_LOWEST_DZ) / v_max(length, v_splat(1e-3f));
    vector3 lifted = step3(scale3(level, stretch), normal, v_splat(AHD_LOWEST_DZ));
    return select3(is_low, select3(v_less(v_splat(1e-3f), length), lifted, normal), direction);
}

/* The point nearest to `highlight` where ambient + dz * highlight = irradiance, and neither is
 * negative. */
INLINE void split_irradiance(ahd_texel *texel, int c, vfloat highlight, vfloat dz)
{
    vfloat most = v_min(texel->irradiance[c] / dz, v_splat(LARGEST_HALF));
    texel->highlight[c] = v_min(v_max(highlight, v_splat(0)), most);
    texel->ambient[c] = v_max(texel->irradiance[c] - dz * texel->highlight[c], v_splat(0));
}

INLINE ahd_texel load_ahd(const patch *outputs, int at)
{
    ahd_texel texel = {.direction = load_vector(&outputs[AHD_DIRECTION], at)};
    for (int c = 0; c < 3; c++) {
        texel.irradiance[c] = v_load(outputs[AHD_IRRADIANCE].channel[c] + at);
        texel.ambient[c] = v_load(outputs[AHD_AMBIENT].channel[c] + at);
        texel.highlight[c] = v_load(outputs[AHD_HIGHLIGHT].channel[c] + at);
    }
    return texel;
}

INLINE void store_ahd(const patch *outputs, int at, const ahd_texel *texel)
{
    const vfloat direction[3] = {texel->direction.x, texel->direction.y, texel->direction.z};
    for (int c = 0; c < 3; c++) {
        v_store(outputs[AHD_IRRADIANCE].channel[c] + at, texel->irradiance[c]);
        v_store(outputs[AHD_AMBIENT].channel[c] + at, texel->ambient[c]);
        v_store(outputs[AHD_HIGHLIGHT].channel[c] + at, texel->highlight[c]);
        v_store(outputs[AHD_DIRECTION].channel[c] + at, direction[c]);
    }
}

#endif
