#include "source/named_inputs.h"

#include <string.h>

#include "system/common.h"

static bool is_named(const lm_image_info *input, const char *name)
{
    return strcmp(name, input->name) == 0 ||
           ((input->flags & LM_IMAGE_COVERAGE) && strcmp(name, MASK_INPUT) == 0);
}

bool check_input_names(const convert_settings *settings, const codec_description *codec,
                       host_error *error)
{
    for (uint32_t n = 0; n < settings->input_count; n++) {
        const char *name = settings->inputs[n].name;
        name_list known = {0};
        bool found = false;
        for (uint32_t i = 1; i < codec->info.input_count; i++) {
            found |= is_named(&codec->inputs[i], name);
            name_list_add(&known, codec->inputs[i].name);
        }
        if (!found)
            return fail(error, CODE_USAGE, "--from %s has no further input '%s', only %s",
                        codec->info.source, name, known.text);
    }
    return true;
}

bool named_path(const convert_settings *settings, const codec_description *codec, uint32_t input,
                uint32_t index, uint32_t files, const char **path, host_error *error)
{
    uint32_t count = 0;
    for (uint32_t n = 0; n < settings->input_count; n++) {
        const named_value *given = &settings->inputs[n];
        if (is_named(&codec->inputs[input], given->name) && count++ <= index)
            *path = given->value;
    }
    return count <= 1 || count == files ||
           fail(error, CODE_USAGE,
                "%u files are given as '%s': give one, or one for each file "
                "of an array",
                count, codec->inputs[input].name);
}

bool has_coverage_setting(const convert_settings *settings, const codec_description *codec)
{
    bool found = settings_option(settings, "coverage") != NULL;
    for (uint32_t i = 0; i < codec->info.input_count; i++) {
        for (uint32_t n = 0;
             (codec->inputs[i].flags & LM_IMAGE_COVERAGE) && n < settings->input_count; n++)
            found |= is_named(&codec->inputs[i], settings->inputs[n].name);
    }
    return found;
}
