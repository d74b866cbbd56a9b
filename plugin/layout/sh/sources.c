#include "layout/sh/sources.h"

enum { X, Y, Z };

#define BAND_0 0.282094792f
#define BAND_1 0.488602512f
/* The cosine lobe turns radiance into E. */
#define LOBE_1 (2.0f / 3)
#define LOBE_2 0.25f

#define L0(name) IMAGE(name, "RGB", LM_IMAGE_LIGHT)
#define SIGNED_RGB(name, flags) IMAGE(name, "RGB", LM_IMAGE_SIGNED | (flags))

const lm_image_info harmonic_images[] = {L0("sh0"),
                                         SIGNED_RGB("sh1", 0),
                                         SIGNED_RGB("sh2", 0),
                                         SIGNED_RGB("sh3", 0),
                                         SIGNED_RGB("sh4", LM_IMAGE_OPTIONAL),
                                         SIGNED_RGB("sh5", LM_IMAGE_OPTIONAL),
                                         SIGNED_RGB("sh6", LM_IMAGE_OPTIONAL),
                                         SIGNED_RGB("sh7", LM_IMAGE_OPTIONAL),
                                         SIGNED_RGB("sh8", LM_IMAGE_OPTIONAL),
                                         {0}};
const lm_image_info godot_images[] = {L0("l0"),
                                      SIGNED_RGB("l1n1", LM_IMAGE_SLICE),
                                      SIGNED_RGB("l1n0", LM_IMAGE_SLICE),
                                      SIGNED_RGB("l1p1", LM_IMAGE_SLICE),
                                      {0}};
const lm_image_info bakery_images[] = {
    L0("L0"), IMAGE("L1x", "RGB", 0), IMAGE("L1y", "RGB", 0), IMAGE("L1z", "RGB", 0), {0}};
const lm_image_info mono_images[] = {L0("L0"), IMAGE("L1", "RGB", 0), {0}};

/* Godot's signed form is this one too. */
const sh_convention radiance_convention = {BAND_0, (BAND_1) * (LOBE_1), .axes = {Y, Z, X}};
static const sh_convention irradiance_convention = {BAND_0, BAND_1, .axes = {Y, Z, X}};
const sh_convention godot_convention = {1, 8, .is_ratio = true, .axes = {Y, Z, X}};
const sh_convention bakery_convention = {1, 4, .is_ratio = true, .stays_lit = true,
                                         .axes = {X, Y, Z}};
const sh_convention mono_convention = {
    1, 4, .is_ratio = true, .is_mono = true, .stays_lit = true, .axes = {X, Y, Z}};

static const sh_convention *as_set_by_options(const sh_convention *usual, const texture_set *set)
{
    const settings *chosen = &set->light.settings;
    if (usual == &godot_convention && choice_of(chosen, OPTION_FORM) != FORM_PACKED)
        return &radiance_convention;
    return choice_of(chosen, OPTION_SH) == SH_IRRADIANCE && usual == &radiance_convention
               ? &irradiance_convention
               : usual;
}

const sh_convention *source_convention(const texture_set *set)
{
    return as_set_by_options(set->source->convention, set);
}

const sh_convention *stored_convention(const texture_set *set)
{
    return as_set_by_options(set->layout->sources[0].convention, set);
}

basis_scales harmonic_scales(const texture_set *set)
{
    const sh_convention *convention = source_convention(set);
    float second = convention == &radiance_convention ? LOBE_2 : 1;
    return (basis_scales){convention->mean_scale, convention->lean_scale, 1.092548431f * second,
                          0.315391565f * second};
}

static void shade_linear(const sh_convention *convention, const float *const *images,
                         const float normal[3], float light[3])
{
    for (int c = 0; c < 3; c++) {
        float along = 0, l0 = images[0][c];
        for (int k = 0; k < 3; k++) {
            l1_place place = place_of_l1(convention, k, c);
            float l1 = images[place.image][place.channel];
            along += normal[convention->axes[k]] * (convention->is_ratio ? l0 * (l1 - 0.5f) : l1);
        }
        light[c] = convention->mean_scale * l0 + convention->lean_scale * along;
        if (convention->stays_lit && light[c] < 0)
            light[c] = 0;
    }
}

void shade_linear_source(const texture_set *set, const float *const *images, const float normal[3],
                         float light[3])
{
    shade_linear(source_convention(set), images, normal, light);
}

void shade_linear_set(const texture_set *set, const float *const *images, const float normal[3],
                      float light[3])
{
    shade_linear(stored_convention(set), images, normal, light);
}

void shade_harmonics(const texture_set *set, const float *const *images, const float normal[3],
                     float light[3])
{
    enum { FIRST_QUADRATIC = 4 };
    const basis_scales k = harmonic_scales(set);
    const float x = normal[X], y = normal[Y], z = normal[Z];
    const float quadratic[] = {k.product * x * y, k.product * y * z, k.zonal * (3 * z * z - 1),
                               k.product * x * z, k.product * 0.5f * (x * x - y * y)};
    shade_linear_source(set, images, normal, light);
    for (int i = FIRST_QUADRATIC; i < SH_COEFFICIENTS; i++)
        for (int c = 0; c < 3 && images[i]; c++)
            light[c] += quadratic[i - FIRST_QUADRATIC] * images[i][c];
}
