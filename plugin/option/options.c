#include "option/options.h"

#include <string.h>

#define CHOICES(...)                                                \
    .struct_size = sizeof(lm_option_info), .type = LM_VALUE_CHOICE, \
    .choices = (const char *const[]){__VA_ARGS__},                  \
    .choice_count = sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *)
#define BETWEEN(low, high)                                                            \
    .struct_size = sizeof(lm_option_info), .type = LM_VALUE_NUMBER, .minimum = (low), \
    .maximum = (high)

static const lm_option_info options[OPTION_COUNT] = {
    [OPTION_QUALITY] = {.key = "quality",
                        .label = "Quality",
                        .help = "How long to search. The size stays the same.",
                        .default_value = "default",
                        CHOICES("fast", "default", "best")},
    [OPTION_METRIC] = {.key = "metric",
                       .label = "Error measure",
                       .help =
                           "Minimise the error after tone mapping at texel centres (display), "
                           "that of linear light (rmse), or that of the magnified map (sampled).",
                       .default_value = "sampled",
                       CHOICES("display", "rmse", "sampled")},
    [OPTION_COVERAGE] = {.key = "coverage",
                         .label = "Coverage",
                         .help = "Which texels lie on a chart; the others weigh less. auto takes "
                                 "alpha, unless it is missing, all zero or not coverage.",
                         .default_value = "auto",
                         CHOICES("auto", "alpha", "nonblack", "none")},
    [OPTION_EXPOSURE] =
        {.key = "exposure",
         .label = "Exposure",
         .help = "Multiplies light before an error is judged, never before it is stored. auto is 1 "
                 "unless the map is far brighter or darker than usual.",
         .default_value = "auto",
         BETWEEN(1e-5, 1e7)},
    [OPTION_METHOD] = {.key = "method",
                       .label = "Method",
                       .help = "joint searches colour and multiplier together, refit fits the "
                               "multiplier to the stored colour, naive stores each on its own.",
                       .default_value = "joint",
                       CHOICES("joint", "refit", "naive")},
    [OPTION_SCALE] = {.key = "scale",
                      .label = "Scale",
                      .help = "The brightest light that can be stored.",
                      .default_value = "auto",
                      BETWEEN(1e-6, 65504)},
    [OPTION_THRESHOLD] = {.key = "threshold",
                          .label = "Threshold",
                          .help = "The smallest multiplier.",
                          .default_value = "auto",
                          BETWEEN(0, 0.99)},
    [OPTION_GAMMA] = {.key = "gamma",
                      .label = "Gamma",
                      .help = "The power that turns stored values into light.",
                      .default_value = "2",
                      BETWEEN(1, 4)},
    [OPTION_CURVE] = {.key = "curve",
                      .label = "Curve",
                      .help = "power uses gamma; pq is the curve of SMPTE ST 2084; srgb is an sRGB "
                              "texture times the scale, which needs no shader.",
                      .default_value = "power",
                      CHOICES("power", "pq", "srgb")},
    [OPTION_COLOR_SPACE] = {.key = "color_space",
                            .label = "Colour space",
                            .help = "The colour space of the Unity project.",
                            .default_value = "linear",
                            CHOICES("linear", "gamma")},
    [OPTION_MUL] = {.key = "mul",
                    .label = "Multiply",
                    .help = "Stretches the logarithm over the stored range.",
                    .default_value = "auto",
                    BETWEEN(0.25, 1e6)},
    [OPTION_ADD] = {.key = "add",
                    .label = "Add",
                    .help = "Shifts the stretched logarithm.",
                    .default_value = "auto",
                    BETWEEN(-2e6, 0.99)},
    [OPTION_WHITE] = {.key = "white",
                      .label = "White",
                      .help = "The light that the curve takes for white.",
                      .default_value = "auto",
                      BETWEEN(1e-9, 1e9)},
    [OPTION_HIGHLIGHTS] = {.key = "highlights",
                           .label = "Highlights",
                           .help = "Clamp light at the top of the range, or roll it off softly "
                                   "over the last quarter. Both keep the hue.",
                           .default_value = "clamp",
                           CHOICES("clamp", "rolloff")},
    [OPTION_SH] = {.key = "sh",
                   .label = "Harmonics hold",
                   .help = "Whether the coefficients are radiance, or already irradiance.",
                   .default_value = "radiance",
                   CHOICES("radiance", "irradiance")},
    [OPTION_SPACE] = {.key = "space",
                      .label = "Space",
                      .help =
                          "The space of the directions. In world space AHD needs a normal image.",
                      .default_value = "tangent",
                      CHOICES("tangent", "world")},
    [OPTION_FORM] = {.key = "form",
                     .label = "Godot's form",
                     .help =
                         "packed is that of Godot 4.4 and later, and signed that of 4.0 to 4.3. "
                         "clamped is a signed bake that has no negative values.",
                     .default_value = "packed",
                     CHOICES("packed", "signed", "clamped")},
    [OPTION_ASTC_DECODE] = {.key = "astc_decode",
                            .label = "ASTC decoding",
                            .help = "Encode and measure for a GPU that decodes LDR ASTC to half "
                                    "floats, or to 8 bits as many do. sRGB always has 8 bits.",
                            .default_value = "float16",
                            CHOICES("float16", "unorm8")},
    [OPTION_RDO] = {.key = "rdo",
                    .label = "Smaller on disk",
                    .help = "Trade about this many per cent more error for fewer bytes after zstd "
                            "or a game's own packer. 0 is off.",
                    .default_value = "0",
                    BETWEEN(0, 400)},
    [OPTION_SEAMS] = {.key = "seams",
                      .label = "Seams",
                      .help = "With a mesh: make both sides of each smooth edge agree and fill the "
                              "tiny charts that the baker missed, or keep the light as it is.",
                      .default_value = "stitch",
                      CHOICES("stitch", "keep")},
};

const lm_option_info *option_info(option_id id)
{
    return &options[id];
}

option_id find_option(const char *key)
{
    option_id id = 0;
    while (id < OPTION_COUNT && strcmp(options[id].key, key) != 0)
        id++;
    return id;
}

settings default_settings(void)
{
    settings s = {0};
    for (option_id id = 0; id < OPTION_COUNT; id++)
        (void)set_option(&s, id, options[id].default_value, NULL);
    return s;
}

static lm_status set_choice(settings *s, option_id id, const char *value, lm_error *error)
{
    const lm_option_info *option = &options[id];
    char buffer[128];
    text list = text_in(buffer, sizeof buffer);
    for (int n = 0; n < (int)option->choice_count;) {
        if (strcmp(option->choices[n], value) == 0) {
            s->value[id] = (float)n;
            return LM_OK;
        }
        text_add_item(&list, &n, option->choices[n]);
    }
    return fail(error, LM_ERROR_REQUEST, "%s cannot be '%.60s'; it takes %s", option->key, value,
                buffer);
}

static lm_status set_number(settings *s, option_id id, const char *value, lm_error *error)
{
    const lm_option_info *option = &options[id];
    bool takes_auto = strcmp(option->default_value, "auto") == 0;
    if (takes_auto && strcmp(value, "auto") == 0) {
        /* Any valid value serves until analysis chooses one. */
        s->value[id] = option->maximum < 1 ? 0 : 1;
        s->automatic |= 1u << id;
        return LM_OK;
    }
    double number;
    const char *end = read_number(value, &number);
    if (end && !*end && number >= option->minimum && number <= option->maximum) {
        s->value[id] = (float)number + 0.0f; /* no negative zero */
        s->automatic &= ~(1u << id);
        return LM_OK;
    }
    char buffer[64];
    text range = text_in(buffer, sizeof buffer);
    text_add_number(&range, (float)option->minimum);
    text_add(&range, " to ");
    text_add_number(&range, (float)option->maximum);
    return fail(error, LM_ERROR_REQUEST, "%s cannot be '%.60s'; it takes %sa number from %s%s",
                option->key, value, takes_auto ? "auto or " : "", buffer,
                strchr(value, ',') ? ", written with a decimal point" : "");
}

lm_status set_option(settings *s, option_id id, const char *value, lm_error *error)
{
    return options[id].type == LM_VALUE_CHOICE ? set_choice(s, id, value, error)
                                               : set_number(s, id, value, error);
}
