#include "settings/settings.h"

#include <string.h>

#include "system/common.h"
#include "system/suggestion.h"

static bool add_named(named_value *list, uint32_t *count, uint32_t capacity, const char *name,
                      const char *value, host_error *error)
{
    size_t bytes = strlen(name) + 1;
    if (bytes > MAX_NAME_BYTES)
        return fail(error, CODE_USAGE, "the name '%s' is too long", name);
    if (*count == capacity)
        return fail(error, CODE_USAGE, "'%s' is one too many: the limit is %u", name, capacity);
    memcpy(list[*count].name, name, bytes);
    list[(*count)++].value = value;
    return true;
}

bool settings_add_option(convert_settings *settings, const char *key, const char *value,
                         host_error *error)
{
    return add_named(settings->options, &settings->option_count, MAX_OPTIONS, key, value, error);
}

bool settings_add_input(convert_settings *settings, const char *name, const char *path,
                        host_error *error)
{
    return add_named(settings->inputs, &settings->input_count, MAX_NAMED_INPUTS, name, path, error);
}

const char *settings_option(const convert_settings *settings, const char *key)
{
    for (uint32_t i = settings->option_count; i-- > 0;) {
        if (strcmp(settings->options[i].name, key) == 0)
            return settings->options[i].value;
    }
    return NULL;
}

const char *settings_input(const convert_settings *settings, const char *name)
{
    for (uint32_t i = 0; i < settings->input_count; i++) {
        if (strcmp(settings->inputs[i].name, name) == 0)
            return settings->inputs[i].value;
    }
    return NULL;
}

convert_settings settings_with_format(const convert_settings *settings, const char *format)
{
    convert_settings chosen = *settings;
    chosen.format = format;
    chosen.max_bpp = chosen.max_error = 0;
    return chosen;
}

bool settings_is_auto(const convert_settings *settings)
{
    return settings->format && strcmp(settings->format, AUTO_FORMAT) == 0;
}

work_options settings_work(const convert_settings *settings)
{
    return (work_options){settings->threads, settings->tile, settings->progress,
                          settings->progress_user};
}

bool settings_may_write(const convert_settings *settings, const char *path, host_error *error)
{
    return !settings->may_write || settings->may_write(settings->may_write_user, path, error);
}

static bool format_of_tier(const lm_plugin_v1 *api, const convert_settings *settings,
                           const char **format, host_error *error)
{
    static const char *const tiers[] = {"low", "normal", "high"};
    size_t tier = 0;
    while (tier < COUNT_OF(tiers) && strcmp(tiers[tier], settings->tier) != 0)
        tier++;
    if (tier == COUNT_OF(tiers))
        return fail(error, CODE_USAGE, "unknown tier '%s'; the tiers are low, normal, high",
                    settings->tier);
    if (!settings->platform || settings->format)
        return fail(error, CODE_USAGE,
                    "--tier picks a platform's format: give it --platform, and no --format");
    /* The plugin itself refuses a platform that it does not know. */
    *format = catalog_platform(api, settings->platform).tier_formats[tier];
    return true;
}

typedef struct full_request {
    lm_encoder_request request;
    lm_option options[MAX_OPTIONS + 1];
} full_request;

static bool make_request(const lm_plugin_v1 *api, const convert_settings *settings, uint32_t width,
                         uint32_t height, full_request *full, host_error *error)
{
    uint32_t count = 0;
    if (settings_input(settings, NORMALS_INPUT) && !settings->source && !settings->layout)
        return fail(error, CODE_USAGE, "--normals goes with a directional bake: add --from");
    /* Normals mean world space. This comes first, so that the user's own option overrides it. */
    if (settings_input(settings, NORMALS_INPUT))
        full->options[count++] = (lm_option){"space", "world"};
    for (uint32_t i = 0; i < settings->option_count; i++)
        full->options[count++] = (lm_option){settings->options[i].name, settings->options[i].value};
    full->request = (lm_encoder_request){
        .struct_size = sizeof full->request,
        .width = width,
        .height = height,
        .format = settings_is_auto(settings) ? NULL : settings->format,
        .platform = settings->platform,
        .layout = settings->layout,
        .source = settings->source,
        .options = full->options,
        .option_count = count,
    };
    return !settings->tier || format_of_tier(api, settings, &full->request.format, error);
}

/* Replaces the plugin's long list by the names that are like an unknown one. */
static void suggest_names(const lm_plugin_v1 *api, const lm_encoder_request *request,
                          host_error *error)
{
    if (request->platform && !catalog_platform(api, request->platform).id) {
        suggestion best = {.typed = request->platform};
        lm_platform_info platform = ABI_STRUCT(lm_platform_info);
        for (uint32_t i = 0; api->platform_info(i, &platform, NULL) == LM_OK; i++)
            suggestion_offer(&best, platform.id);
        suggestion_tell(&best, "platform", error);
    } else if (request->format && !catalog_format(api, NULL, request->format).id) {
        suggestion best = {.typed = request->format};
        lm_format_info format = ABI_STRUCT(lm_format_info);
        for (uint32_t i = 0; api->format_info(request->platform, i, &format, NULL) == LM_OK; i++)
            suggestion_offer(&best, format.id);
        suggestion_tell(&best, "format", error);
    }
}

lm_codec *settings_open_encoder(const lm_plugin_v1 *api, const convert_settings *settings,
                                uint32_t width, uint32_t height, uint32_t layers, host_error *error)
{
    full_request full;
    if (!make_request(api, settings, width, height, &full, error))
        return NULL;
    full.request.layers = layers;
    lm_error cause = ABI_STRUCT(lm_error);
    lm_codec *encoder = NULL;
    if (api->open_encoder(&full.request, &encoder, &cause) != LM_OK) {
        fail_plugin(error, NULL, &cause);
        suggest_names(api, &full.request, error);
    } else if (width && !mesh_use(settings->surface, encoder, error)) {
        api->close(encoder, NULL);
        encoder = NULL;
    }
    return encoder;
}

bool settings_describe(const lm_plugin_v1 *api, const convert_settings *settings,
                       codec_description *codec, host_error *error)
{
    lm_codec *encoder = settings_open_encoder(api, settings, 0, 0, 0, error);
    bool ok = encoder && codec_describe(api, encoder, codec, error);
    api->close(encoder, NULL);
    return ok;
}

static bool check_mesh_options(const mesh_options *mesh, host_error *error)
{
    bool picks = mesh->has_uv_set || mesh->has_page || mesh->names.count || mesh->skips.count ||
                 mesh->rectangles.count || mesh->rectangles_path;
    return mesh->path || !(picks || (mesh->flips_v && !mesh->triangles)) ||
           fail(error, CODE_USAGE, "--uv-set and the --mesh- flags go with --mesh FILE");
}

bool settings_check(const lm_plugin_v1 *api, const convert_settings *settings, host_error *error)
{
    if (!check_mesh_options(&settings->mesh, error))
        return false;
    bool is_auto = settings_is_auto(settings);
    bool aims_loss = container_rehearses(settings->container.kind) && settings->max_error > 0;
    if (aims_loss && settings->container.lossy_quality)
        return fail(error, CODE_USAGE, "give --max-error or --lossy, not both");
    if (!is_auto && (settings->max_bpp > 0 || (settings->max_error > 0 && !aims_loss)))
        return fail(error, CODE_USAGE,
                    "--max-bpp and --max-error go with --format " AUTO_FORMAT
                    ", and the second with an .avif too");
    /* Which options are known depends on the format, so with auto they are checked later. */
    convert_settings checked = *settings;
    checked.option_count = is_auto ? 0 : settings->option_count;
    lm_codec *encoder = settings_open_encoder(api, &checked, 0, 0, 0, error);
    api->close(encoder, NULL);
    return encoder != NULL;
}

bool settings_padded_size(const lm_plugin_v1 *api, const convert_settings *settings,
                          uint32_t *width, uint32_t *height, host_error *error)
{
    full_request full;
    lm_error cause = ABI_STRUCT(lm_error);
    return make_request(api, settings, *width, *height, &full, error) &&
           (api->padded_size(&full.request, width, height, &cause) == LM_OK ||
            fail_plugin(error, NULL, &cause));
}

lm_codec *settings_open_reference(const lm_plugin_v1 *api, const convert_settings *settings,
                                  uint32_t width, uint32_t height, uint32_t layers,
                                  host_error *error)
{
    convert_settings plain = *settings;
    plain.format = plain.platform = plain.tier = NULL;
    plain.option_count = 0;
    lm_codec *probe = settings_open_encoder(api, &plain, 0, 0, 0, error);
    if (!probe)
        return NULL;
    for (uint32_t i = 0; i < settings->option_count; i++) {
        if (codec_takes_option(api, probe, settings->options[i].name))
            plain.options[plain.option_count++] = settings->options[i];
    }
    api->close(probe, NULL);
    return settings_open_encoder(api, &plain, width, height, layers, error);
}
