/* Puts a codec's shader together. All of it is the plugin's own text or numbers. */
#include "codec/shader.h"

#include <string.h>

#include "shader/hlsl.h"

enum { LONGEST_SHADER = 8192 };

static void add_heading(const lm_codec *codec, text *out)
{
    text_add(out, "// Decodes a lightmap in %s", codec->format_id);
    if (is_directional(&codec->set))
        text_add(out, ", laid out as %s,", codec->set.layout->info.id);
    text_add(out, " to linear light.\n");
    for (uint32_t n = 0; n < codec->set.plane_count; n++) {
        const lm_storage_info *info = &codec->set.planes[n].job->storage->info;
        text_add(out, "// Texture \"%s\" is %s%s.\n", codec->set.planes[n].name, info->vk_name,
                 info->flags & LM_STORAGE_SRGB ? ": the sampler must apply the sRGB curve" : "");
    }
    if (!(codec->flags & LM_FORMAT_FILTERABLE))
        text_add(out, "// Sample it with nearest filtering, and blend only after decoding.\n");
}

/* GLSL ES 1.00 does not turn "2" into a float. */
static void add_float(text *out, float value)
{
    char digits[32];
    text number = text_in(digits, sizeof digits);
    text_add_number(&number, value);
    text_add(out, "%s%s", digits, strpbrk(digits, ".e") ? "" : ".0");
}

static void add_parameter(const lm_codec *codec, option_id id, bool is_uniform, text *out)
{
    const settings *chosen = &codec->set.light.settings;
    const char *key = option_info(id)->key;
    if (!is_uniform) {
        text_add(out, "const float lm_%s = ", key);
        add_float(out, chosen->value[id]);
        text_add(out, ";\n");
        return;
    }
    text_add(out, "uniform float lm_%s; // the map's \"%s\"", key, key);
    if (codec->is_analysed || !is_automatic(chosen, id)) {
        text_add(out, ": ");
        add_float(out, chosen->value[id]);
    }
    text_add(out, "\n");
}

static void add_code(const lm_codec *codec, uint32_t flags, text *out)
{
    const light_coder *light = &codec->set.light;
    bool has_uniforms = (flags & LM_SHADER_UNIFORMS) || !codec->is_analysed;
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if ((codec->parameters >> id & 1) && option_info(id)->type == LM_VALUE_NUMBER)
            add_parameter(codec, id, has_uniforms, out);
    text_add(out, "\nvec3 lm_decode(vec4 texel%s)\n{\n%s}\n",
             light->plane_count > 1 ? ", vec4 texel2" : "",
             light->encoding->shader(&light->settings));
    if (codec->set.layout->shader)
        codec->set.layout->shader(&codec->set, out);
}

lm_status write_shader(const lm_codec *codec, const char *language, uint32_t flags, text *out,
                       lm_error *error)
{
    bool is_es = strcmp(language, "glsl-es") == 0, is_hlsl = strcmp(language, "hlsl") == 0;
    if (!is_es && !is_hlsl && strcmp(language, "glsl") != 0)
        return fail(error, LM_ERROR_REQUEST,
                    "unknown shader language \"%.64s\"; use one of glsl, glsl-es, hlsl", language);
    add_heading(codec, out);
    if (is_es)
        text_add(out, "precision highp float;\n");
    if (!is_hlsl) {
        add_code(codec, flags, out);
        return LM_OK;
    }
    char source[LONGEST_SHADER];
    text glsl = text_in(source, sizeof source);
    add_code(codec, flags, &glsl);
    add_as_hlsl(out, source);
    return LM_OK;
}
