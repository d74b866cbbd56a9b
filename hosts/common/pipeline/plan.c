#include "pipeline/plan.h"

bool container_holds_codec(const container_options *options, const codec_description *codec)
{
    bool holds = true;
    for (uint32_t p = 0; options->kind != CONTAINER_NONE && p < codec->info.plane_count; p++)
        holds &= container_holds(options->kind, options->lossy_quality > 0,
                                 codec->planes[p].storage, codec->info.flags);
    return holds;
}

static bool fits_container(const lm_plugin_v1 *api, const convert_settings *settings)
{
    host_error ignored;
    codec_description codec;
    return settings_describe(api, settings, &codec, &ignored) &&
           container_holds_codec(&settings->container, &codec);
}

/* An image file cannot hold the default format. The plugin lists its better formats first. */
static void choose_for_image(const lm_plugin_v1 *api, convert_settings *settings)
{
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; api->format_info(settings->platform, i, &format, NULL) == LM_OK; i++) {
        settings->format = format.id;
        if ((format.flags & LM_FORMAT_FILTERABLE) && fits_container(api, settings))
            return;
    }
    settings->format = NULL;
}

/* A container that rehearses has one format, and meets --max-error itself. No GPU samples it: a
 * loader makes blocks of it, for its own platform. */
static bool choose_for_download(const lm_plugin_v1 *api, convert_settings *settings,
                                host_error *error)
{
    const char *name = container_name(settings->container.kind);
    if (settings->tier || settings->max_bpp > 0)
        return fail(error, CODE_USAGE,
                    "one %s serves all GPUs, so it takes no %s: give that when you make blocks of "
                    "the file",
                    name, settings->tier ? "--tier" : "--max-bpp");
    if (settings->format && !settings_is_auto(settings))
        return true;
    if (catalog_platform(api, settings->platform).id)
        settings->platform = NULL;
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; api->format_info(NULL, i, &format, NULL) == LM_OK; i++) {
        settings->format = format.id;
        if (format.flags & LM_FORMAT_WEIGHTED)
            return true;
    }
    return fail(error, CODE_UNSUPPORTED, "this plugin has no format for %s", name);
}

bool plan_conversion(const lm_plugin_v1 *api, const convert_settings *settings, const char *output,
                     conversion_plan *plan, host_error *error)
{
    *plan = (conversion_plan){.settings = *settings};
    convert_settings *planned = &plan->settings;
    if (output && planned->container.kind == CONTAINER_NONE)
        planned->container.kind = container_of_path(output);
    if (container_rehearses(planned->container.kind) && !choose_for_download(api, planned, error))
        return false;
    if (planned->engine && !route_choose(api, planned, &plan->route, error))
        return false;
    if (!planned->format && !planned->tier && container_is_image(planned->container.kind))
        choose_for_image(api, planned);
    return settings_check(api, planned, error);
}

unsigned plan_containers(const lm_plugin_v1 *api, const convert_settings *settings)
{
    convert_settings trial = *settings;
    unsigned kinds = 0;
    for (container kind = CONTAINER_NONE + 1; kind < CONTAINER_END; kind++) {
        trial.container = (container_options){.kind = kind};
        conversion_plan plan;
        host_error ignored;
        if (plan_conversion(api, &trial, NULL, &plan, &ignored) &&
            fits_container(api, &plan.settings))
            kinds |= 1u << kind;
    }
    return kinds;
}
