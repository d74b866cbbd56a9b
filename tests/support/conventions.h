/* A bake in world space, as other bakers would store it. docs/directional.md has their formulas.
 * The room's axes stand for the engine's, so the same normals serve all. */
#ifndef LM_TESTS_CONVENTIONS_H
#define LM_TESTS_CONVENTIONS_H

#include "scene.h"

typedef enum bake_convention { GODOT_PACKED, GODOT_SIGNED, BAKERY_SH, BAKERY_MONO } bake_convention;

static inline int convention_images(bake_convention convention)
{
    return convention == BAKERY_MONO ? 2 : 4;
}

/* L0 and then the L1 images, one below the other, as RGBA floats with an alpha of 1. The caller
 * frees them. Aborts if memory runs out. */
float *store_by_convention(const scene_bake *bake, bake_convention convention);

#endif
