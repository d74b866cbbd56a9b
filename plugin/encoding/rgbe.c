/* light = rgb * 2^(255 a - 128), as WebGL engines decode it. */
#include "encoding/kernels.h"

static void prepare(light_coder *coder)
{
    coder->max_light = LARGEST_HALF;
    coder->planes[0].transfer.alpha = ALPHA_DATA;
}

static const char *shader(const settings *chosen)
{
    (void)chosen;
    return "    return texel.rgb * exp2(floor(texel.a * 255.0 + 0.5) - 128.0);\n";
}

const encoding rgbe_encoding = {
    .id = "rgbe",
    .help = "RGB with a shared exponent in alpha. Any range, but no hardware filtering.",
    .prepare = prepare,
    .encode = {KERNEL_TIERS(encode_rgbe)},
    .resolve = {KERNEL_TIERS(resolve_rgbe)},
    .shader = shader,
};
