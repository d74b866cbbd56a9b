/* The LogLuv of WebGL engines, which is not TIFF's: X/Z, Y/Z, and 2 log2(Y) + 127 in two bytes. */
#include "encoding/kernels.h"

static void prepare(light_coder *coder)
{
    coder->max_light = LARGEST_HALF;
    coder->planes[0].transfer.alpha = ALPHA_DATA;
}

static const char *shader(const settings *chosen)
{
    (void)chosen;
    return "    float y = exp2((floor(texel.b * 255.0 + 0.5) + texel.a - 127.0) / 2.0);\n"
           "    vec3 xyz = vec3(texel.rg, 1.0) * (y / max(texel.g, 1.0 / 255.0));\n"
           "    return max(vec3(dot(xyz, vec3(6.0014, -1.3320, 0.3008)),\n"
           "                    dot(xyz, vec3(-2.7008, 3.1029, -1.0882)),\n"
           "                    dot(xyz, vec3(-1.7996, -5.7721, 5.6268))), 0.0);\n";
}

const encoding logluv_encoding = {
    .id = "logluv",
    .help = "16-bit log luminance with 8-bit chroma. Any range, but no hardware filtering.",
    .prepare = prepare,
    .encode = {KERNEL_TIERS(encode_logluv)},
    .resolve = {KERNEL_TIERS(resolve_logluv)},
    .shader = shader,
};
