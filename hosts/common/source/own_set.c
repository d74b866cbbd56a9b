#include "source/own_set.h"

#include <string.h>

#include "container/reader.h"
#include "loader/plugin.h"
#include "source/godot_form.h"
#include "system/file.h"

#define SPACE_OPTION "space"
#define PLAIN_LAYOUT "plain"

static const char *choice_in(const lm_plugin_v1 *api, const lm_codec *decoder, const char *key)
{
    lm_parameter each = ABI_STRUCT(lm_parameter);
    for (uint32_t i = 0; api->parameter_info(decoder, i, &each, NULL) == LM_OK; i++) {
        if (strcmp(each.key, key) == 0)
            return each.choice;
    }
    return NULL;
}

/* A set decodes to the inputs of the source that its name starts with: ahd-luma to those of ahd. */
static const char *source_of(const lm_plugin_v1 *api, const char *id)
{
    lm_layout_info layout = ABI_STRUCT(lm_layout_info);
    for (uint32_t i = 0; id && api->layout_info(i, &layout, NULL) == LM_OK; i++) {
        for (uint32_t n = 0; strcmp(layout.id, id) == 0 && n < layout.source_count; n++) {
            if (strncmp(id, layout.sources[n], strlen(layout.sources[n])) == 0)
                return layout.sources[n];
        }
    }
    return NULL;
}

static own_set set_of(const lm_plugin_v1 *api, lm_codec *decoder)
{
    codec_description codec;
    if (!codec_describe(api, decoder, &codec, &(host_error){0}))
        return (own_set){0};
    const char *layout = choice_in(api, decoder, "layout");
    return (own_set){layout, source_of(api, layout), choice_in(api, decoder, SPACE_OPTION),
                     choice_in(api, decoder, FORM_OPTION), find_normals_input(&codec) >= 0};
}

own_set own_set_find(const lm_plugin_v1 *api, const convert_settings *settings, const char *path)
{
    if (settings->layer || settings->input_encoding ||
        (settings->layout && strcmp(settings->layout, PLAIN_LAYOUT) == 0) ||
        !file_is_regular(path) || !is_texture_file(path))
        return (own_set){0};
    /* Reading it will say what is wrong with it. */
    texture_reader *reader = texture_reader_open(api, path, 0, &(host_error){0});
    const texture_info *info = reader ? texture_reader_info(reader) : NULL;
    own_set set =
        info && container_rehearses(info->kind) ? set_of(api, info->decoder) : (own_set){0};
    texture_reader_close(reader);
    bool is_wanted = set.source && (!settings->source || strcmp(settings->source, set.source) == 0);
    return is_wanted ? set : (own_set){0};
}

static bool offer_option(convert_settings *settings, const char *key, const char *value,
                         host_error *error)
{
    return !value || settings_option(settings, key) ||
           settings_add_option(settings, key, value, error);
}

/* The decoded set brings normals that suit its highlight. With others its light would change. */
static void drop_normals(convert_settings *settings)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < settings->input_count; i++) {
        if (strcmp(settings->inputs[i].name, NORMALS_INPUT) != 0)
            settings->inputs[kept++] = settings->inputs[i];
    }
    settings->input_count = kept;
}

bool own_set_apply(const own_set *set, convert_settings *settings, host_error *error)
{
    if (!set->source)
        return true;
    settings->source = set->source;
    settings->layout = settings->layout ? settings->layout : set->layout;
    if (set->brings_normals)
        drop_normals(settings);
    return offer_option(settings, SPACE_OPTION, set->space, error) &&
           offer_option(settings, FORM_OPTION, set->form, error);
}
