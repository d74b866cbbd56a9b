/* Scaled YCoCg in BC3, as van Waveren and Castaño define it, under a scale and a gamma. */
#include "encoding/kernels.h"

static void prepare(light_coder *coder)
{
    coder->max_light = coder->settings.value[OPTION_SCALE];
}

static const char *shader(const settings *chosen)
{
    (void)chosen;
    return "    vec2 chroma = (texel.rg - 128.0 / 255.0) / (texel.b * (255.0 / 8.0) + 1.0);\n"
           "    vec3 value = texel.a + vec3(chroma.x - chroma.y, chroma.y, -chroma.x - chroma.y);\n"
           "    return lm_scale * pow(max(value, 0.0), vec3(lm_gamma));\n";
}

const encoding ycocg_encoding = {
    .id = "ycocg",
    .help = "Luma in alpha, and chroma in RGB with a gain for each block. For a narrow range.",
    .flags = LM_FORMAT_FILTERABLE,
    .options = TAKES(HIGHLIGHTS),
    .parameters = TAKES(SCALE) | TAKES(GAMMA),
    .prepare = prepare,
    .encode = {KERNEL_TIERS(encode_ycocg)},
    .resolve = {KERNEL_TIERS(resolve_ycocg)},
    .shader = shader,
};
