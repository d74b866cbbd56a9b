/* Unity's two encodings. Both store gamma-coded values: in a linear project the sampler's sRGB
 * curve decodes colour, and in a gamma project light is the shader's result to the power 2.2. */
#include "encoding/encoding.h"

#define UNITY_GAMMA 2.2f
#define RGBM_RANGE 34.4932404f /* 5^2.2 */
#define DLDR_RANGE 4.59479342f /* 2^2.2 */

static bool is_linear(const settings *chosen)
{
    return choice_of(chosen, OPTION_COLOR_SPACE) == COLOR_SPACE_LINEAR;
}

static uint32_t variant(const settings *chosen)
{
    return is_linear(chosen) ? LM_STORAGE_SRGB : 0;
}

static void prepare(light_coder *coder, alpha_use alpha, float range)
{
    transfer_curve curve = is_linear(&coder->settings) ? CURVE_SRGB : CURVE_POWER;
    coder->max_light = range;
    coder->planes[0].transfer = (transfer){curve, alpha, range, UNITY_GAMMA, 0};
}

static void prepare_rgbm(light_coder *coder)
{
    prepare(coder, ALPHA_MULTIPLIER, RGBM_RANGE);
}

static void prepare_dldr(light_coder *coder)
{
    prepare(coder, ALPHA_UNUSED, DLDR_RANGE);
}

static const char *rgbm_shader(const settings *chosen)
{
    return is_linear(chosen) ? "    return 34.4932404 * pow(texel.a, 2.2) * texel.rgb;\n"
                             : "    return pow(5.0 * texel.a * texel.rgb, vec3(2.2, 2.2, 2.2));\n";
}

static const char *dldr_shader(const settings *chosen)
{
    return is_linear(chosen) ? "    return 4.59479342 * texel.rgb;\n"
                             : "    return pow(2.0 * texel.rgb, vec3(2.2, 2.2, 2.2));\n";
}

const encoding unity_rgbm_encoding = {
    .id = "unity-rgbm",
    .help = "RGBM as Unity's shaders decode it, for light up to 34.49.",
    .flags = LM_FORMAT_FILTERABLE,
    .options = TAKES(METHOD) | TAKES(HIGHLIGHTS),
    .parameters = TAKES(COLOR_SPACE),
    .variant = variant,
    .prepare = prepare_rgbm,
    .shader = rgbm_shader,
};

const encoding dldr_encoding = {
    .id = "dldr",
    .help = "Unity's double low dynamic range, for light up to 4.59.",
    .flags = LM_FORMAT_FILTERABLE,
    .options = TAKES(HIGHLIGHTS),
    .parameters = TAKES(COLOR_SPACE),
    .variant = variant,
    .prepare = prepare_dldr,
    .shader = dldr_shader,
};
