#include "ahd/layouts.h"

#include "ahd/packing.h"

static const char *const ahd_sources[] = {"sh", "ahd"};
static const char *const unity_sources[] = {"unity-directional"};

static uint32_t ahd_options(const char *source)
{
    return TAKES(SPACE) | (strcmp(source, "sh") == 0 ? TAKES(SH) : 0);
}

static void add_ahd_inputs(lm_codec *codec)
{
    static const char *const coefficients[SH_COEFFICIENTS] = {"sh0", "sh1", "sh2", "sh3", "sh4",
                                                              "sh5", "sh6", "sh7", "sh8"};
    if (strcmp(codec->source, "sh") == 0) {
        add_input(codec, coefficients[0], "RGB", LM_IMAGE_LIGHT);
        for (int i = 1; i < SH_COEFFICIENTS; i++)
            add_input(codec, coefficients[i], "RGB",
                      LM_IMAGE_SIGNED | (i < SH_L1_COEFFICIENTS ? 0 : LM_IMAGE_OPTIONAL));
    } else {
        add_input(codec, "ambient", "RGB", LM_IMAGE_LIGHT);
        add_input(codec, "highlight", "RGB", LM_IMAGE_LIGHT);
        add_input(codec, "direction", "XYZ", LM_IMAGE_VECTOR | LM_IMAGE_SIGNED);
    }
    if (is_world_space(codec))
        add_input(codec, "normals", "XYZ",
                  LM_IMAGE_VECTOR | LM_IMAGE_SIGNED | (codec->is_encoder ? 0 : LM_IMAGE_OPTIONAL));
}

static lm_status describe_ahd(lm_codec *codec, lm_error *error)
{
    add_ahd_inputs(codec);
    add_output(codec, "irradiance", "RGB", LM_IMAGE_LIGHT);
    add_output(codec, "ambient", "RGB", LM_IMAGE_LIGHT);
    add_output(codec, "highlight", "RGB", LM_IMAGE_LIGHT);
    add_output(codec, "direction", "XYZ", LM_IMAGE_VECTOR | LM_IMAGE_SIGNED);
    if (codec->layout == &ahd_classic_layout || codec->layout == &ahd_irradiance_layout)
        add_light_planes(codec, "ambient", "ambient-chroma");
    if (codec->layout == &ahd_classic_layout)
        add_light_planes(codec, "highlight", "highlight-chroma");
    return add_packed_planes(codec, error);
}

static void shade_ahd(const float *const *outputs, const float normal[3], float light[3])
{
    const float *d = outputs[AHD_DIRECTION];
    float facing = normal[0] * d[0] + normal[1] * d[1] + normal[2] * d[2];
    for (int c = 0; c < 3; c++)
        light[c] = outputs[AHD_AMBIENT][c] + (facing > 0 ? facing : 0) * outputs[AHD_HIGHLIGHT][c];
}

#define AHD_LAYOUT(name, description)                                                              \
    {                                                                                              \
        .id = (name), .help = (description), .sources = ahd_sources,                               \
        .source_count = COUNT_OF(ahd_sources), .options = ahd_options, .parameters = TAKES(SPACE), \
        .describe = describe_ahd, .derive = {KERNEL_TIERS(derive_ahd)},                            \
        .encode = {KERNEL_TIERS(encode_ahd)}, .resolve = {KERNEL_TIERS(resolve_ahd)},              \
        .shade = shade_ahd, .shader = write_ahd_shader,                                            \
    }

const layout ahd_luma_layout = AHD_LAYOUT(
    "ahd-luma", "Irradiance, direction, and the ambient's share of the luminance. The smallest.");
const layout ahd_rgb_layout =
    AHD_LAYOUT("ahd-rgb", "Irradiance, direction, and the ambient's share of each channel.");
const layout ahd_irradiance_layout =
    AHD_LAYOUT("ahd-irradiance", "Irradiance, ambient and direction.");
const layout ahd_classic_layout =
    AHD_LAYOUT("ahd-classic", "Ambient, highlight and direction, beside irradiance for distant "
                              "surfaces. It overshoots between texels whose directions differ.");

static uint32_t unity_options(const char *source)
{
    (void)source;
    return 0;
}

static lm_status describe_unity(lm_codec *codec, lm_error *error)
{
    add_input(codec, "light", "RGB", LM_IMAGE_LIGHT);
    add_input(codec, "direction", "RGBA", 0);
    add_output(codec, "light", "RGB", LM_IMAGE_LIGHT);
    add_output(codec, "direction", "RGBA", 0);
    return add_packed_planes(codec, error);
}

static void shade_unity(const float *const *outputs, const float normal[3], float light[3])
{
    const float *d = outputs[UNITY_DIRECTION];
    float half_lambert = 0.5f;
    for (int c = 0; c < 3; c++)
        half_lambert += normal[c] * (d[c] - 0.5f);
    for (int c = 0; c < 3; c++)
        light[c] *= half_lambert / (d[3] > 1e-4f ? d[3] : 1e-4f);
}

const layout unity_directional_layout = {
    .id = "unity-directional",
    .help = "Unity's colour and direction maps, for Unity's own formula.",
    .sources = unity_sources,
    .source_count = COUNT_OF(unity_sources),
    .options = unity_options,
    .describe = describe_unity,
    .derive = {KERNEL_TIERS(derive_unity)},
    .encode = {KERNEL_TIERS(encode_unity)},
    .resolve = {KERNEL_TIERS(resolve_unity)},
    .shade = shade_unity,
    .shader = write_unity_shader,
};
