#include "source/input_encoding.h"

#include <math.h>
#include <string.h>

#include "image/curves.h"
#include "loader/plugin.h"
#include "settings/settings.h"
#include "system/common.h"
#include "system/file.h"

enum { LEVELS = 65536, RUN_TEXELS = 512 };

struct input_encoding {
    const lm_plugin_v1 *api;
    image_curve curve; /* the user's; CURVE_BY_TYPE leaves it to the file */
    lm_codec *shader;  /* resolves the samples, for an encoding of the plugin's */
    bool takes_alpha;
    image_curve curve_of_levels;
    float light_of_level[LEVELS]; /* filled as levels turn up */
};

/* The format that holds this encoding as image files do. */
static bool find_format(const lm_plugin_v1 *api, const char *name, const char **id,
                        host_error *error)
{
    name_list known = {"linear, srgb"};
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; api->format_info(NULL, i, &format, NULL) == LM_OK; i++) {
        if (!(format.storage->flags & LM_STORAGE_BYTES) || format.plane_count != 1)
            continue;
        *id = format.id;
        if (strcmp(name, format.encoding) == 0 || strcmp(name, format.id) == 0)
            return true;
        if (!strstr(known.text, format.encoding))
            name_list_add(&known, format.encoding);
    }
    return fail(error, CODE_USAGE, "'%s' is unknown; the encodings are %s", name, known.text);
}

/* Cuts "name:key=value,key=value" apart in place. */
static bool parse_encoding(const lm_plugin_v1 *api, char *text, convert_settings *settings,
                           host_error *error)
{
    for (char *rest = strpbrk(text, ":,"); rest;) {
        *rest = '\0';
        char *key = rest + 1;
        rest = strpbrk(key, ":,");
        char *equals = strchr(key, '=');
        if (!equals || (rest && rest < equals))
            return fail(error, CODE_USAGE, "write its options as NAME:KEY=VALUE,KEY=VALUE");
        *equals = '\0';
        if (!settings_add_option(settings, key, equals + 1, error))
            return false;
    }
    return find_format(api, text, &settings->format, error);
}

static bool open_shader(input_encoding *encoding, char *text, host_error *error)
{
    const lm_plugin_v1 *api = encoding->api;
    convert_settings settings = {0};
    codec_description codec;
    if (!parse_encoding(api, text, &settings, error))
        return false;
    encoding->shader = settings_open_encoder(api, &settings, 1, 1, 1, error);
    if (!encoding->shader || !codec_describe(api, encoding->shader, &codec, error))
        return false;
    if (api->finish_analysis(encoding->shader, NULL) != LM_OK)
        return fail(error, CODE_USAGE,
                    "tools differ in their %s, so give its parameters: linear RGBM of range 16 is "
                    "rgbm:scale=16,threshold=0,gamma=1, PlayCanvas's is "
                    "rgbm:scale=64,threshold=0,gamma=2, and Unity's is unity-rgbm",
                    text);
    const lm_storage_info *storage = codec.planes[0].storage;
    encoding->curve.kind = storage->flags & LM_STORAGE_SRGB ? CURVE_SRGB : CURVE_LINEAR;
    encoding->takes_alpha = storage->channels == 4;
    return true;
}

input_encoding *input_encoding_open(const lm_plugin_v1 *api, const char *text, host_error *error)
{
    input_encoding *encoding = allocate_zeroed(1, sizeof *encoding, error);
    if (!encoding || !text)
        return encoding;
    encoding->api = api;
    if (strcmp(text, "linear") == 0 || strcmp(text, "srgb") == 0) {
        encoding->curve.kind = text[0] == 'l' ? CURVE_LINEAR : CURVE_SRGB;
        return encoding;
    }
    char *copy = text_printf("%s", text);
    bool ok = copy ? open_shader(encoding, copy, error) : fail_memory(error);
    free(copy);
    if (ok)
        return encoding;
    blame(error, "--input-encoding");
    input_encoding_close(encoding);
    return NULL;
}

void input_encoding_close(input_encoding *encoding)
{
    if (encoding && encoding->shader)
        encoding->api->close(encoding->shader, NULL);
    free(encoding);
}

bool input_encoding_takes_alpha(const input_encoding *encoding)
{
    return encoding->takes_alpha;
}

static float light_of_fraction(input_encoding *encoding, float fraction)
{
    uint32_t level = fraction > 0 ? (uint32_t)(fminf(fraction, 1) * (LEVELS - 1) + 0.5f) : 0;
    float *light = &encoding->light_of_level[level];
    if (level && *light == 0)
        *light = light_of_sample(&encoding->curve_of_levels, (double)level / (LEVELS - 1));
    return *light;
}

static bool resolve_run(const input_encoding *encoding, float *texels, uint32_t count,
                        size_t texel_floats, host_error *error)
{
    float samples[RUN_TEXELS][4];
    for (uint32_t x = 0; x < count; x++) {
        samples[x][3] = 1;
        memcpy(samples[x], texels + x * texel_floats, (3u + encoding->takes_alpha) * sizeof(float));
    }
    lm_image in = {sizeof in, LM_TYPE_FLOAT, samples, .width = count, .height = 1, .channels = 4};
    lm_image out = {
        sizeof out,     LM_TYPE_FLOAT, texels,       (int64_t)(texel_floats * sizeof(float)),
        .width = count, .height = 1,   .channels = 3};
    lm_tile tile = {sizeof tile,
                    .width = count,
                    .height = 1,
                    .input_count = 1,
                    .output_count = 1,
                    .inputs = (const lm_image *[]){&in},
                    .outputs = (const lm_image *[]){&out}};
    lm_error cause = ABI_STRUCT(lm_error);
    return encoding->api->resolve_tile(encoding->shader, &tile, &cause) == LM_OK ||
           fail_plugin(error, NULL, &cause);
}

static image_curve curve_for(const input_encoding *encoding, const image_file *from)
{
    image_curve curve = encoding->curve.kind ? encoding->curve : from->tags.curve;
    if (curve.kind == CURVE_BY_TYPE)
        curve.kind = from->is_integer ? CURVE_SRGB : CURVE_LINEAR;
    return curve;
}

bool input_encoding_check(const input_encoding *encoding, const image_file *from, host_error *error)
{
    return curve_for(encoding, from).kind != CURVE_UNKNOWN ||
           fail(error, CODE_UNSUPPORTED,
                "%s: its tags name a transfer curve or range that lmcodec does not undo, such as "
                "HLG; "
                "--input-encoding overrides them",
                from->path);
}

static void undo_curve(input_encoding *encoding, const image_file *from, float *row, uint32_t width,
                       size_t texel_floats)
{
    image_curve curve = curve_for(encoding, from);
    /* What the user says is of the stored values, not of what a GPU makes of them. */
    bool wants_stored = from->tags.srgb_is_undone && encoding->curve.kind == CURVE_LINEAR;
    if (!wants_stored && (from->tags.srgb_is_undone || curve.kind == CURVE_LINEAR))
        return;
    if (curve.kind != encoding->curve_of_levels.kind ||
        curve.gamma != encoding->curve_of_levels.gamma) {
        encoding->curve_of_levels = curve;
        memset(encoding->light_of_level, 0, sizeof encoding->light_of_level);
    }
    for (float *texel = row; texel < row + width * texel_floats; texel += texel_floats) {
        for (int c = 0; c < 3; c++)
            texel[c] = wants_stored       ? srgb_of_light(texel[c])
                       : from->is_integer ? light_of_fraction(encoding, texel[c])
                                          : light_of_sample(&curve, texel[c]);
    }
}

bool input_encoding_undo(input_encoding *encoding, const image_file *from, float *row,
                         uint32_t width, size_t texel_floats, host_error *error)
{
    undo_curve(encoding, from, row, width, texel_floats);
    for (uint32_t x = 0; encoding->shader && x < width; x += RUN_TEXELS) {
        if (!resolve_run(encoding, row + x * texel_floats, min_u32(RUN_TEXELS, width - x),
                         texel_floats, error))
            return false;
    }
    return true;
}
