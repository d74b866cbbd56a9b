#include "encoding/encoding.h"

static uint32_t variant(const settings *chosen)
{
    return choice_of(chosen, OPTION_CURVE) == CHOICE_SRGB ? LM_STORAGE_SRGB : 0;
}

static void prepare(light_coder *coder)
{
    const float *value = coder->settings.value;
    float scale = coder->max_light = value[OPTION_SCALE];
    const transfer transfers[] = {
        [CHOICE_POWER] = {CURVE_POWER, ALPHA_UNUSED, scale, value[OPTION_GAMMA], 0},
        [CHOICE_PQ] = {CURVE_PQ, ALPHA_UNUSED, scale, 2, 0},
        [CHOICE_SRGB] = {CURVE_SRGB, ALPHA_UNUSED, scale, 2.2f, 0},
    };
    coder->planes[0].transfer = transfers[choice_of(&coder->settings, OPTION_CURVE)];
}

static const char *shader(const settings *chosen)
{
    if (choice_of(chosen, OPTION_CURVE) == CHOICE_POWER)
        return "    return lm_scale * pow(texel.rgb, vec3(lm_gamma, lm_gamma, lm_gamma));\n";
    if (choice_of(chosen, OPTION_CURVE) == CHOICE_SRGB)
        return "    return lm_scale * texel.rgb;\n";
    return "    vec3 root = pow(texel.rgb, vec3(1.0, 1.0, 1.0) / 78.84375);\n"
           "    vec3 ratio = max(root - 0.8359375, 0.0) / (18.8515625 - 18.6875 * root);\n"
           "    return lm_scale * pow(ratio, vec3(1.0, 1.0, 1.0) / 0.1593017578125);\n";
}

const encoding scaled_encoding = {
    .id = "scaled",
    .help = "Colour alone through a curve, with a range chosen for each map.",
    .flags = LM_FORMAT_FILTERABLE,
    .options = TAKES(HIGHLIGHTS),
    .parameters = TAKES(SCALE) | TAKES(GAMMA) | TAKES(CURVE),
    .variant = variant,
    .prepare = prepare,
    .shader = shader,
};
