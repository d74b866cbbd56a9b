#include "encoding/encoding.h"

static uint32_t variant(const settings *chosen)
{
    (void)chosen;
    return LM_STORAGE_FLOAT;
}

static void prepare(light_coder *coder)
{
    coder->max_light = LARGEST_HALF;
    /* Only a foreign texture is both light and sRGB. */
    if (coder->planes[0].storage->info.flags & LM_STORAGE_SRGB)
        coder->planes[0].transfer.curve = CURVE_SRGB;
}

static const char *shader(const settings *chosen)
{
    (void)chosen;
    return "    return texel.rgb;\n";
}

const encoding hdr_encoding = {
    .id = "hdr",
    .help = "Light as it is, in a floating-point texture. Needs no decoding.",
    .flags = LM_FORMAT_FILTERABLE,
    .variant = variant,
    .prepare = prepare,
    .shader = shader,
};
