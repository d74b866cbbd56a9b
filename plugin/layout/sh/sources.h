/* The sources that hold spherical harmonics. AHD layouts take them too. */
#ifndef LM_LAYOUT_SH_SOURCES_H
#define LM_LAYOUT_SH_SOURCES_H

#include "layout/sh/convention.h"

enum { SH_COEFFICIENTS = 9 };

extern const lm_image_info harmonic_images[], godot_images[], bakery_images[], mono_images[];
extern const sh_convention radiance_convention, godot_convention, bakery_convention,
    mono_convention;

/* What each coefficient is multiplied by in E. */
typedef struct basis_scales {
    float constant, linear, product, zonal;
} basis_scales;

basis_scales harmonic_scales(const texture_set *set);

layout_shade_fn shade_harmonics, shade_linear_source, shade_linear_set;

/* Rows of layout.sources. */
#define HARMONIC_SOURCE(kernel)                                                            \
    {                                                                                      \
        .inputs = harmonic_images, .options = TAKES(SH), .derive = {KERNEL_TIERS(kernel)}, \
        .shade = shade_harmonics, .convention = &radiance_convention                       \
    }
#define ENGINE_SOURCE(engine, taken, kernel)                                             \
    {                                                                                    \
        .inputs = engine##_images, .options = (taken), .derive = {KERNEL_TIERS(kernel)}, \
        .shade = shade_linear_source, .convention = &engine##_convention,                \
        .is_in_world_space = true                                                        \
    }
#define GODOT_SOURCE(kernel) ENGINE_SOURCE(godot, TAKES(FORM), kernel)
#define BAKERY_SOURCE(kernel) ENGINE_SOURCE(bakery, 0, kernel)
#define MONO_SOURCE(kernel) ENGINE_SOURCE(mono, 0, kernel)

#endif
