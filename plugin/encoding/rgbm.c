#include "encoding/encoding.h"

static void prepare(light_coder *coder)
{
    const float *value = coder->settings.value;
    coder->max_light = value[OPTION_SCALE];
    coder->planes[0].transfer = (transfer){CURVE_POWER, ALPHA_MULTIPLIER, value[OPTION_SCALE],
                                           value[OPTION_GAMMA], value[OPTION_THRESHOLD]};
}

static const char *shader(const settings *chosen)
{
    (void)chosen;
    return "    vec3 value = texel.rgb * (lm_threshold + (1.0 - lm_threshold) * texel.a);\n"
           "    return lm_scale * pow(value, vec3(lm_gamma, lm_gamma, lm_gamma));\n";
}

const encoding rgbm_encoding = {
    .id = "rgbm",
    .help = "Colour times a multiplier in alpha, with a range chosen for each map.",
    .flags = LM_FORMAT_FILTERABLE,
    .options = TAKES(METHOD) | TAKES(HIGHLIGHTS),
    .parameters = TAKES(SCALE) | TAKES(THRESHOLD) | TAKES(GAMMA),
    .prepare = prepare,
    .shader = shader,
};
