#include "encoding/encoding.h"

static bool is_pq(const settings *chosen)
{
    return choice_of(chosen, OPTION_CURVE) == CHOICE_PQ;
}

static void prepare(light_coder *coder)
{
    const float *value = coder->settings.value;
    coder->max_light = value[OPTION_SCALE];
    coder->planes[0].transfer =
        is_pq(&coder->settings)
            ? (transfer){CURVE_PQ, ALPHA_UNUSED, value[OPTION_SCALE], 2, 0}
            : (transfer){CURVE_POWER, ALPHA_UNUSED, value[OPTION_SCALE], value[OPTION_GAMMA], 0};
}

static const char *shader(const settings *chosen)
{
    if (!is_pq(chosen))
        return "    return lm_scale * pow(texel.rgb, vec3(lm_gamma, lm_gamma, lm_gamma));\n";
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
    .prepare = prepare,
    .shader = shader,
};
