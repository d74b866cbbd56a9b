/* What one format or file says of itself: its options and its shader. */
#include <string.h>

#include "command.h"
#include "container/reader.h"
#include "json.h"
#include "pipeline/plan.h"
#include "system/common.h"

static lm_codec *open_described(const command *asked, host_error *error)
{
    conversion_plan plan;
    if (!settings_is_auto(&asked->settings))
        return plan_conversion(asked->api, &asked->settings, NULL, &plan, error)
                   ? settings_open_encoder(asked->api, &plan.settings, 0, 0, 0, error)
                   : NULL;
    fail(error, CODE_USAGE, "auto depends on the map: name a format, or a converted file");
    return NULL;
}

static void print_option(const lm_option_info *option)
{
    printf("%s=", option->key);
    for (uint32_t i = 0; i < option->choice_count; i++)
        printf("%s%s", i ? "|" : "", option->choices[i]);
    if (option->type == LM_VALUE_NUMBER)
        printf("%g..%g", option->minimum, option->maximum);
    printf("  (default: %s)\n    %s\n", option->default_value, option->help);
}

static void add_option(cJSON *entry, const lm_option_info *option)
{
    cJSON_AddStringToObject(entry, "key", option->key);
    cJSON_AddStringToObject(entry, "label", option->label);
    cJSON_AddStringToObject(entry, "help", option->help);
    cJSON_AddStringToObject(entry, "default", option->default_value);
    if (option->type == LM_VALUE_CHOICE)
        json_add_strings(entry, "choices", option->choices, option->choice_count);
    if (option->type == LM_VALUE_NUMBER) {
        json_add_figure(entry, "minimum", option->minimum);
        json_add_figure(entry, "maximum", option->maximum);
    }
}

bool list_options(const command *asked, host_error *error)
{
    lm_codec *encoder = open_described(asked, error);
    if (!encoder)
        return false;
    cJSON *list = asked->json ? cJSON_CreateArray() : NULL;
    lm_option_info option = ABI_STRUCT(lm_option_info);
    for (uint32_t i = 0; asked->api->option_info(encoder, i, &option, NULL) == LM_OK; i++) {
        if (asked->json)
            add_option(json_append_object(list), &option);
        else
            print_option(&option);
    }
    if (asked->json) {
        json_print(list);
        printf("\n");
    }
    asked->api->close(encoder, NULL);
    return true;
}

static char *shader_of_format(const command *asked, uint32_t flags, host_error *error)
{
    lm_codec *encoder = open_described(asked, error);
    if (!encoder)
        return NULL;
    /* This works if --set has fixed every parameter; if not, they become uniforms. */
    asked->api->finish_analysis(encoder, NULL);
    char *text = codec_shader(asked->api, encoder, asked->shader_language, flags, error);
    asked->api->close(encoder, NULL);
    return text;
}

static char *shader_of_file(const command *asked, uint32_t flags, host_error *error)
{
    const convert_settings *settings = &asked->settings;
    if (settings->format || settings->engine || settings->platform || settings->layout ||
        settings->option_count) {
        fail(error, CODE_USAGE, "--shader takes a compressed file or a format, not both");
        return NULL;
    }
    texture_reader *reader = texture_reader_open(asked->api, asked->inputs[0], 0, error);
    if (reader && !texture_reader_info(reader)->decoder) {
        fail(error, CODE_UNSUPPORTED,
             "%s: it is another tool's texture, and has no decode function", asked->inputs[0]);
        texture_reader_close(reader);
        return NULL;
    }
    char *text = reader ? codec_shader(asked->api, texture_reader_info(reader)->decoder,
                                       asked->shader_language, flags, error)
                        : NULL;
    texture_reader_close(reader);
    return text;
}

bool print_shader(const command *asked, host_error *error)
{
    uint32_t flags = asked->uniforms ? LM_SHADER_UNIFORMS : 0;
    char *text = (asked->input_count ? shader_of_file : shader_of_format)(asked, flags, error);
    if (!text)
        return false;
    (void)fputs(text, stdout);
    free(text);
    return true;
}
