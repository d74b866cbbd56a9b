#include "codec/parameters.h"

#include <string.h>

enum { MOST_PARAMETERS = OPTION_COUNT + 6 };

/* A file has the lowest version that describes it, so that older releases read all they can. */
static int version_with(const char *curve)
{
    return strcmp(curve, "srgb") == 0 ? 2 : 1;
}

uint32_t parameters_in_use(uint32_t parameters, const settings *chosen)
{
    bool has_gamma = choice_of(chosen, OPTION_CURVE) == CHOICE_POWER;
    return has_gamma ? parameters : parameters & ~TAKES(GAMMA);
}

/* BPTC brings its own kind of planes, as it does with no platform. Release 1.0 would expect the
 * platform's kind if it were named. */
static bool names_platform(const lm_codec *codec)
{
    const platform *on = codec->platform;
    return on && !(codec->set.light.planes[0].storage->gpu & GPU_BPTC & ~on->usual);
}

static lm_parameter choice(const char *key, const char *value)
{
    return (lm_parameter){sizeof(lm_parameter), LM_VALUE_CHOICE, key, value, 0};
}

static lm_parameter number(const char *key, float value)
{
    return (lm_parameter){sizeof(lm_parameter), LM_VALUE_NUMBER, key, NULL, value};
}

static uint32_t list_parameters(const lm_codec *codec, lm_parameter list[MOST_PARAMETERS])
{
    const settings *chosen = &codec->set.light.settings;
    uint32_t count = 0;
    const char *curve = option_info(OPTION_CURVE)->choices[choice_of(chosen, OPTION_CURVE)];
    list[count++] = number("version", (float)version_with(curve));
    list[count++] = choice("format", codec->format_id);
    list[count++] = choice("encoding", codec->set.light.encoding->id);
    if (is_directional(&codec->set)) {
        list[count++] = choice("layout", codec->set.layout->info.id);
        if (names_platform(codec))
            list[count++] = choice("platform", codec->platform->id);
        /* So that a decoder finds the normals at the same place among its inputs. */
        if (codec->set.layout->needs_normals && codec->set.source->is_in_world_space)
            list[count++] = choice("source", codec->source_id);
    }
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const lm_option_info *option = option_info(id);
        if (codec->parameters >> id & 1)
            list[count++] = option->type == LM_VALUE_CHOICE
                                ? choice(option->key, option->choices[choice_of(chosen, id)])
                                : number(option->key, chosen->value[id]);
    }
    /* No shader needs it, but our decoder then shows what such a GPU does. */
    if (choice_of(chosen, OPTION_ASTC_DECODE) == ASTC_UNORM8)
        list[count++] = choice("astc_decode", "unorm8");
    /* Decoding needs neither, but an encoder that takes these in place of analysis does. */
    if (chosen->value[OPTION_EXPOSURE] != 1)
        list[count++] = number("exposure", chosen->value[OPTION_EXPOSURE]);
    if (codec->findings)
        list[count++] = choice("coverage", "none");
    return count;
}

bool parameter_at(const lm_codec *codec, uint32_t index, lm_parameter *parameter)
{
    lm_parameter list[MOST_PARAMETERS];
    if (index >= list_parameters(codec, list))
        return false;
    *parameter = list[index];
    return true;
}

void write_parameters(const lm_codec *codec, text *out)
{
    lm_parameter list[MOST_PARAMETERS];
    uint32_t count = list_parameters(codec, list);
    for (uint32_t n = 0; n < count; n++) {
        text_add(out, "%s\"%s\":", n ? "," : "{", list[n].key);
        if (list[n].type == LM_VALUE_CHOICE)
            text_add(out, "\"%s\"", list[n].choice);
        else
            text_add_number(out, (float)list[n].number);
    }
    text_add(out, "}");
}

lm_status check_parameters(const char *json, lm_error *error)
{
    if (!is_json_object(json))
        return fail(error, LM_ERROR_PARAMETERS, "the parameters are not a JSON object");
    json_value version = json_member(json, "version");
    double value = 0;
    if (version.type == JSON_NUMBER)
        (void)read_number(version.text, &value);
    int known = version_with(json_member(json, "curve").text);
    if (value > known)
        return fail(error, LM_ERROR_UNSUPPORTED,
                    "the parameters have version %s, and lmcodec " LMCODEC_RELEASE
                    " reads version %d of this encoding: use a newer release",
                    version.text, known);
    if (value != 1 && value != known)
        return fail(error, LM_ERROR_PARAMETERS, "the parameters lack a valid \"version\"");
    return LM_OK;
}

static lm_status read_parameter(const char *json, option_id id, settings *into, lm_error *error)
{
    const lm_option_info *option = option_info(id);
    json_value member = json_member(json, option->key);
    bool is_choice = option->type == LM_VALUE_CHOICE;
    if (is_choice && member.type == JSON_MISSING)
        return set_option(into, id, option->default_value, error);
    if (member.type != (is_choice ? JSON_STRING : JSON_NUMBER))
        return fail(error, LM_ERROR_PARAMETERS, "the parameters lack the %s \"%s\"",
                    is_choice ? "string" : "number", option->key);
    lm_error cause = {.struct_size = sizeof cause};
    if (set_option(into, id, member.text, &cause) != LM_OK)
        return fail(error, LM_ERROR_PARAMETERS, "in the parameters, %s", cause.message);
    return LM_OK;
}

lm_status read_parameters(const char *json, uint32_t wanted, settings *into, lm_error *error)
{
    lm_status status = LM_OK;
    if (wanted & TAKES(CURVE))
        status = read_parameter(json, OPTION_CURVE, into, error);
    for (option_id id = 0; id < OPTION_COUNT && status == LM_OK; id++)
        if (parameters_in_use(wanted, into) >> id & 1)
            status = read_parameter(json, id, into, error);
    return status;
}

lm_status read_analysis(const char *json, settings *into, lm_error *error)
{
    lm_status status = LM_OK;
    if (choice_of(into, OPTION_ASTC_DECODE) == ASTC_FLOAT16)
        status = read_parameter(json, OPTION_ASTC_DECODE, into, error);
    if (status == LM_OK && choice_of(into, OPTION_COVERAGE) == COVERAGE_AUTO)
        status = read_parameter(json, OPTION_COVERAGE, into, error);
    if (status != LM_OK || !is_automatic(into, OPTION_EXPOSURE))
        return status;
    return json_member(json, "exposure").type == JSON_MISSING
               ? set_option(into, OPTION_EXPOSURE, "1", error)
               : read_parameter(json, OPTION_EXPOSURE, into, error);
}
