#include "conventions.h"

#include <stdlib.h>

enum { X, Y, Z };

/* From radiance to the mean of the light over all normals, and to its change along an axis. */
#define MEAN_SCALE 0.282095f
#define LEAN_SCALE 0.32573f

static const int GODOT_AXES[3] = {Y, Z, X};
static const int SH_OF_AXIS[3] = {[X] = 3, [Y] = 1, [Z] = 2};

static float packed(float part, float whole)
{
    float value = part / (whole + 1e-6f) + 0.5f;
    return value < 0 ? 0 : value < 1 ? value : 1;
}

static float sum_of_colours(const float *rgb)
{
    return rgb[0] + rgb[1] + rgb[2];
}

static float stored_l0(const scene_bake *bake, bake_convention convention, size_t at)
{
    return convention == GODOT_PACKED   ? 0.25f * bake->light[at]
           : convention == GODOT_SIGNED ? bake->sh[0][at]
                                        : MEAN_SCALE * bake->sh[0][at];
}

static float stored_l1(const scene_bake *bake, bake_convention convention, int k, size_t at)
{
    float l0 = stored_l0(bake, convention, at);
    if (convention == GODOT_PACKED)
        return packed(bake->moments[GODOT_AXES[k]][at], 8 * l0);
    if (convention == GODOT_SIGNED)
        return bake->sh[1 + k][at];
    if (convention == BAKERY_SH)
        return packed(LEAN_SCALE * bake->sh[SH_OF_AXIS[k]][at], 4 * l0);
    /* Bakery leaves MonoSH's unused texels black. */
    size_t texel = at - at % 4;
    float mean = MEAN_SCALE * sum_of_colours(bake->sh[0] + texel);
    float lean = LEAN_SCALE * sum_of_colours(bake->sh[SH_OF_AXIS[at % 4]] + texel);
    return mean > 0 ? packed(lean, 4 * mean) : 0;
}

float *store_by_convention(const scene_bake *bake, bake_convention convention)
{
    size_t floats = 4 * (size_t)bake->width * (size_t)bake->height;
    float *images = calloc(floats * (size_t)convention_images(convention), sizeof(float));
    if (!images)
        abort();
    for (int n = 0; n < convention_images(convention); n++)
        for (size_t at = 0; at < floats; at++)
            images[(size_t)n * floats + at] = at % 4 == 3 ? 1
                                              : n == 0    ? stored_l0(bake, convention, at)
                                                          : stored_l1(bake, convention, n - 1, at);
    return images;
}
