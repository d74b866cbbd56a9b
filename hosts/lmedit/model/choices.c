#include "model/choices.h"

#include "source/godot_form.h"
#include "system/common.h"

static void remove_named(named_value *list, uint32_t *count, const char *name)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < *count; i++) {
        if (!g_str_equal(list[i].name, name))
            list[kept++] = list[i];
    }
    *count = kept;
}

void choices_set_option(convert_settings *settings, const char *key, const char *value)
{
    host_error ignored;
    remove_named(settings->options, &settings->option_count, key);
    if (value)
        settings_add_option(settings, key, g_intern_string(value), &ignored);
}

void choices_set_input(convert_settings *settings, const char *name, const char *path)
{
    host_error ignored;
    remove_named(settings->inputs, &settings->input_count, name);
    if (path)
        settings_add_input(settings, name, g_intern_string(path), &ignored);
}

void choices_copy_reading(convert_settings *settings, const convert_settings *from)
{
    settings->source = from->source;
    settings->layer = from->layer;
    settings->input_encoding = from->input_encoding;
    settings->input_primaries = from->input_primaries;
    settings->premultiplied = from->premultiplied;
    settings->keep_primaries = from->keep_primaries;
    settings->array = from->array;
    settings->stacked_pages = from->stacked_pages;
    settings->input_count = from->input_count;
    memmove(settings->inputs, from->inputs, sizeof from->inputs);
    settings->mesh = from->mesh;
    choices_set_option(settings, FORM_OPTION, settings_option(from, FORM_OPTION));
    choices_set_option(settings, SPACE_OPTION, settings_option(from, SPACE_OPTION));
}

bool format_is_download(const lm_plugin_v1 *api, const char *format)
{
    return format && (catalog_format(api, NULL, format).flags & LM_FORMAT_WEIGHTED);
}

const char *download_format(const lm_plugin_v1 *api)
{
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; api->format_info(NULL, i, &format, NULL) == LM_OK; i++) {
        if (format.flags & LM_FORMAT_WEIGHTED)
            return format.id;
    }
    return NULL;
}

const char *format_title(const lm_plugin_v1 *api, const char *format)
{
    return format_is_download(api, format) ? container_name(CONTAINER_AVIF) : format;
}

const char *format_help(const lm_plugin_v1 *api, const char *format)
{
    return format_is_download(api, format)
               ? "One small file for all GPUs. It is made into blocks after the download, which "
                 "adds their error."
               : catalog_format(api, NULL, format).help;
}

static lm_codec *open_without_options(const lm_plugin_v1 *api, const convert_settings *settings,
                                      host_error *error)
{
    convert_settings bare = *settings;
    bare.option_count = 0;
    if (format_is_download(api, bare.format))
        bare.platform = NULL;
    return settings_open_encoder(api, &bare, 0, 0, 0, error);
}

static bool list_has(GPtrArray *list, const char *text)
{
    return g_ptr_array_find_with_equal_func(list, text, g_str_equal, NULL);
}

bool choices_resolve(const lm_plugin_v1 *api, convert_settings *settings, host_error *error)
{
    if (settings->source && settings->layout) {
        g_autoptr(GPtrArray) layouts = list_layouts(api, settings->source);
        if (!list_has(layouts, settings->layout))
            settings->layout = NULL;
    }
    lm_codec *encoder = open_without_options(api, settings, error);
    if (!encoder)
        return false;
    lm_codec_info info = ABI_STRUCT(lm_codec_info);
    api->codec_info(encoder, &info, NULL);
    settings->format = g_intern_string(info.format);
    settings->layout = g_intern_string(info.layout);
    settings->source = g_intern_string(info.source);
    settings->tier = NULL;
    api->close(encoder, NULL);
    return true;
}

GArray *choices_describe_options(const lm_plugin_v1 *api, const convert_settings *settings)
{
    GArray *options = g_array_new(FALSE, FALSE, sizeof(lm_option_info));
    host_error ignored;
    lm_codec *encoder = open_without_options(api, settings, &ignored);
    lm_option_info option = ABI_STRUCT(lm_option_info);
    for (uint32_t i = 0; encoder && api->option_info(encoder, i, &option, NULL) == LM_OK; i++)
        g_array_append_val(options, option);
    api->close(encoder, NULL);
    return options;
}

bool option_accepts(const lm_option_info *option, const char *value)
{
    if (g_str_equal(value, option->default_value))
        return true;
    if (option->type == LM_VALUE_NUMBER) {
        char *end;
        double number = g_ascii_strtod(value, &end);
        return end != value && !*end && number >= option->minimum && number <= option->maximum;
    }
    for (uint32_t i = 0; i < option->choice_count; i++) {
        if (g_str_equal(option->choices[i], value))
            return true;
    }
    return option->type != LM_VALUE_CHOICE;
}

static void fit_download(convert_settings *settings)
{
    settings->engine = settings->platform = NULL;
    settings->levels = 0;
    settings->container.kind = CONTAINER_AVIF;
    settings->container.zstd_level = 0;
    if (settings->max_error > 0)
        settings->container.lossy_quality = 0;
}

convert_settings choices_for_format(const lm_plugin_v1 *api, const convert_settings *settings,
                                    const char *format)
{
    convert_settings narrowed = *settings;
    narrowed.format = g_intern_string(format);
    narrowed.option_count = 0;
    if (format_is_download(api, format))
        fit_download(&narrowed);
    else
        narrowed.max_error = 0;
    g_autoptr(GArray) options = choices_describe_options(api, &narrowed);
    for (guint i = 0; i < options->len; i++) {
        const lm_option_info *option = &g_array_index(options, lm_option_info, i);
        const char *value = settings_option(settings, option->key);
        if (value && option_accepts(option, value))
            choices_set_option(&narrowed, option->key, value);
    }
    return narrowed;
}

GPtrArray *list_sources(const lm_plugin_v1 *api)
{
    GPtrArray *sources = g_ptr_array_new();
    lm_layout_info layout = ABI_STRUCT(lm_layout_info);
    for (uint32_t i = 0; api->layout_info(i, &layout, NULL) == LM_OK; i++) {
        for (uint32_t n = 0; n < layout.source_count; n++) {
            if (!list_has(sources, layout.sources[n]))
                g_ptr_array_add(sources, (gpointer)layout.sources[n]);
        }
    }
    return sources;
}

GPtrArray *list_layouts(const lm_plugin_v1 *api, const char *source)
{
    GPtrArray *layouts = g_ptr_array_new();
    lm_layout_info layout = ABI_STRUCT(lm_layout_info);
    for (uint32_t i = 0; api->layout_info(i, &layout, NULL) == LM_OK; i++) {
        for (uint32_t n = 0; n < layout.source_count; n++) {
            if (g_str_equal(layout.sources[n], source))
                g_ptr_array_add(layouts, (gpointer)layout.id);
        }
    }
    return layouts;
}

GPtrArray *list_formats(const lm_plugin_v1 *api, const char *platform)
{
    GPtrArray *formats = g_ptr_array_new();
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; api->format_info(platform, i, &format, NULL) == LM_OK; i++) {
        if (!(format.flags & LM_FORMAT_WEIGHTED))
            g_ptr_array_add(formats, (gpointer)format.id);
    }
    if (download_format(api))
        g_ptr_array_add(formats, (gpointer)download_format(api));
    return formats;
}

const char *tiers_of_format(const lm_platform_info *platform, const char *format)
{
    static const char *const names[] = {
        [LM_TIER_LOW] = "low", [LM_TIER_NORMAL] = "normal", [LM_TIER_HIGH] = "high"};
    name_list tiers = {0};
    size_t count = 0;
    for (size_t tier = 0; tier < COUNT_OF(names); tier++) {
        if (g_strcmp0(platform->tier_formats[tier], format) == 0) {
            name_list_add(&tiers, names[tier]);
            count++;
        }
    }
    if (count == COUNT_OF(names))
        return "all tiers";
    return count > 0 ? g_intern_string(tiers.text) : NULL;
}
