/* light = scale * (luma * chroma / mean(chroma))^gamma, with chroma at half size. The division
 * keeps chroma's errors and its filtering out of the brightness. */
#include "encoding/downsample.h"
#include "encoding/kernels.h"

static void prepare(light_coder *coder)
{
    coder->max_light = coder->settings.value[OPTION_SCALE];
}

static const char *shader(const settings *chosen)
{
    (void)chosen;
    return "    vec3 chroma = 3.0 * texel2.rgb / max(texel2.r + texel2.g + texel2.b, 1.0 / "
           "255.0);\n"
           "    return lm_scale * pow(texel.r * chroma, vec3(lm_gamma));\n";
}

const encoding lumachroma_encoding = {
    .id = "lumachroma",
    .help = "Brightness at full size, and colour at half size in a second texture.",
    .flags = LM_FORMAT_FILTERABLE,
    .options = TAKES(HIGHLIGHTS),
    .parameters = TAKES(SCALE) | TAKES(GAMMA),
    .second_plane = "chroma",
    .second_size_shift = 1,
    .margin = HALF_SIZE_MARGIN,
    .prepare = prepare,
    .encode = {KERNEL_TIERS(encode_lumachroma)},
    .resolve = {KERNEL_TIERS(resolve_lumachroma)},
    .shader = shader,
};
