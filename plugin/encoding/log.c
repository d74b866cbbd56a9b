#include "encoding/log.h"

/* Keeps mul finite on a constant map, and the brightest texel inside the range after rounding. */
#define LEAST_SPAN 0x1p-12f
#define HEADROOM 0x1p-20f

static float level_of(float light)
{
    return log_level_of_light(v_splat(light))[0];
}

/* Spreads the map's own range over the codes. */
static void choose(const light_statistics *statistics, settings *chosen)
{
    float high = level_of(statistics->bulk_brightest) + HEADROOM;
    float low = level_of(statistics->darkest);
    float *mul = &chosen->value[OPTION_MUL], *add = &chosen->value[OPTION_ADD];
    bool chooses_add = is_automatic(chosen, OPTION_ADD);
    if (is_automatic(chosen, OPTION_MUL)) {
        float span = chooses_add ? high - low : high / (1 - *add);
        *mul = 1 / (span > LEAST_SPAN ? span : LEAST_SPAN);
    }
    if (chooses_add)
        *add = 0 - low * *mul;
}

static void prepare(light_coder *coder)
{
    coder->max_light = light_of_log(&coder->settings, v_splat(1))[0];
}

static const char *shader(const settings *chosen)
{
    (void)chosen;
    return "    vec3 level = (texel.rgb - lm_add) / lm_mul;\n"
           "    return max(exp2(16.0 * level - 8.0) - 1.0 / 256.0, 0.0);\n";
}

const encoding log_encoding = {
    .id = "log",
    .help = "The logarithm of light, spread over the map's own range. Survives lossy images.",
    .flags = LM_FORMAT_FILTERABLE | LM_FORMAT_LOSSY_OK,
    .options = TAKES(HIGHLIGHTS),
    .parameters = TAKES(MUL) | TAKES(ADD),
    .blend_gamma = 2,
    .choose = choose,
    .prepare = prepare,
    .encode = {KERNEL_TIERS(encode_log)},
    .resolve = {KERNEL_TIERS(resolve_log)},
    .shader = shader,
};
