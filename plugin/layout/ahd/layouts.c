#include "layout/ahd/layouts.h"

#include "layout/packing.h"
#include "layout/sh/sources.h"

#define LIGHT(name) IMAGE(name, "RGB", LM_IMAGE_LIGHT)
#define DIRECTION IMAGE("direction", "XYZ", LM_IMAGE_VECTOR | LM_IMAGE_SIGNED)

static const lm_image_info ahd_images[] = {
    LIGHT("irradiance"), LIGHT("ambient"), LIGHT("highlight"), DIRECTION, {0}};

static const char *const ahd_light_planes[][MAX_LIGHT_PLANES] = {{"ambient", "ambient-chroma"},
                                                                 {"highlight", "highlight-chroma"}};

static void light_of_parts(const float *ambient, const float *highlight, float facing,
                           float light[3])
{
    for (int c = 0; c < 3; c++)
        light[c] = ambient[c] + (facing > 0 ? facing : 0) * highlight[c];
}

static float dot_product(const float *a, const float *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void shade_ahd(const texture_set *set, const float *const *outputs, const float normal[3],
                      float light[3])
{
    (void)set;
    light_of_parts(outputs[AHD_AMBIENT], outputs[AHD_HIGHLIGHT],
                   dot_product(normal, outputs[AHD_DIRECTION]), light);
}

static void shade_given(const texture_set *set, const float *const *given, const float normal[3],
                        float light[3])
{
    (void)set;
    const float *d = given[GIVEN_DIRECTION], length = __builtin_sqrtf(dot_product(d, d));
    light_of_parts(given[GIVEN_AMBIENT], given[GIVEN_HIGHLIGHT],
                   length > 0 ? dot_product(normal, d) / length : normal[2], light);
}

static const char *const ahd_source_ids[] = {"sh", "ahd", "godot-sh", "bakery-sh", "bakery-monosh"};
static const layout_source ahd_sources[] = {
    HARMONIC_SOURCE(fit_sh),
    {&ahd_images[AHD_AMBIENT], .derive = {KERNEL_TIERS(adopt_ahd)}, .shade = shade_given},
    GODOT_SOURCE(fit_linear),
    BAKERY_SOURCE(fit_linear),
    MONO_SOURCE(fit_linear),
};

#define AHD_LAYOUT(name, lights, data_planes, description)                            \
    {                                                                                 \
        .info = {0, COUNT_OF(ahd_source_ids), name, description, ahd_source_ids},     \
        .sources = ahd_sources, .parameters = TAKES(SPACE), .outputs = ahd_images,    \
        .needs_normals = true, .further_lights = (lights),                            \
        .further_light_planes = ahd_light_planes, .data_plane_at = (data_planes),     \
        .encode = {KERNEL_TIERS(encode_ahd)}, .resolve = {KERNEL_TIERS(resolve_ahd)}, \
        .shade = shade_ahd, .shader = write_ahd_shader,                               \
    }

const layout ahd_luma_layout =
    AHD_LAYOUT("ahd-luma", 0, direction_and_luma_plane,
               "Irradiance, direction, and the ambient's share of the luminance. The smallest.");
const layout ahd_rgb_layout =
    AHD_LAYOUT("ahd-rgb", 0, direction_or_ratio_plane,
               "Irradiance, direction, and the ambient's share of each channel.");
const layout ahd_irradiance_layout =
    AHD_LAYOUT("ahd-irradiance", 1, direction_plane, "Irradiance, ambient and direction.");
const layout ahd_classic_layout =
    AHD_LAYOUT("ahd-classic", 2, direction_plane,
               "Ambient, highlight and direction, beside irradiance for distant "
               "surfaces. It overshoots between texels whose directions differ.");

static const lm_image_info unity_images[] = {LIGHT("light"), IMAGE("direction", "RGBA", 0), {0}};

static void shade_unity(const texture_set *set, const float *const *outputs, const float normal[3],
                        float light[3])
{
    (void)set;
    const float *d = outputs[UNITY_DIRECTION];
    float half_lambert = 0.5f;
    for (int c = 0; c < 3; c++)
        half_lambert += normal[c] * (d[c] - 0.5f);
    for (int c = 0; c < 3; c++)
        light[c] *= half_lambert / (d[3] > 1e-4f ? d[3] : 1e-4f);
}

const layout unity_directional_layout = {
    .info = {.id = "unity-directional",
             .help = "Unity's colour and direction maps, for Unity's own formula.",
             .sources = (const char *const[]){"unity-directional"},
             .source_count = 1},
    .sources = &(const layout_source){unity_images, .derive = {KERNEL_TIERS(derive_unity)},
                                      .shade = shade_unity},
    .outputs = unity_images,
    .data_plane_at = unity_direction_plane,
    .encode = {KERNEL_TIERS(encode_unity)},
    .resolve = {KERNEL_TIERS(resolve_unity)},
    .shade = shade_unity,
    .shader = write_unity_shader,
};
