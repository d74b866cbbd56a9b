#include "encoding/tone.h"

#include "encoding/kernels.h"

#define SPELT(number) #number
#define TEXT(number) SPELT(number)

static void choose(const light_statistics *statistics, settings *chosen)
{
    (void)statistics;
    chosen->value[OPTION_WHITE] = 1 / chosen->value[OPTION_EXPOSURE];
}

static void prepare(light_coder *coder)
{
    float white = coder->settings.value[OPTION_WHITE];
    coder->max_light = white < 1 ? white * LARGEST_HALF : LARGEST_HALF;
    coder->planes[0].transfer = DATA_TRANSFER(ALPHA_DATA);
}

static const char *shader(const settings *chosen)
{
    (void)chosen;
    /* clang-format off */
    return "    vec3 root = " TEXT(TONE_SPAN) " * texel.rgb + " TEXT(TONE_BLACK) ";\n"
           "    vec3 low = min(root, " TEXT(TONE_KNEE) ");\n"
           "    vec3 mapped = low * low * low * low;\n"
           "    vec3 light = max(" TEXT(TONE_SHOULDER) " * mapped / (1.0 - mapped) - " TEXT(TONE_TOE) ", 0.0);\n"
           "    return lm_white * light * exp2(" TEXT(TONE_STOPS) " * (root - low));\n";
    /* clang-format on */
}

const encoding tone_encoding = {
    .id = "tone",
    .help = "Light as a display shows it, with each texel's weight in alpha. Made for AVIF.",
    .flags = LM_FORMAT_FILTERABLE | LM_FORMAT_WEIGHTED,
    .parameters = TAKES(WHITE),
    .blend_gamma = 1, /* that of the floats or HDR blocks which a loader makes of it */
    .choose = choose,
    .prepare = prepare,
    .encode = {KERNEL_TIERS(encode_tone)},
    .resolve = {KERNEL_TIERS(resolve_tone)},
    .shader = shader,
};
