#include "pipeline/convert.h"

#include "pipeline/conversion.h"
#include "pipeline/lit_scene.h"
#include "system/common.h"

/* Even the smallest formats stay well below this on real maps. */
#define USELESS_ERROR 0.09

static bool convert_chain(const lm_plugin_v1 *api, const convert_settings *settings, lightmap *map,
                          lightmap *const *given_levels, const char *output, convert_result *result,
                          host_error *error)
{
    *result = (convert_result){0};
    work job;
    convert_settings sized = *settings;
    sized.source_width = lightmap_rows(map)->width;
    sized.source_height = lightmap_rows(map)->height;
    conversion_plan plan;
    if (!lightmap_complete(map, &sized, error) ||
        !plan_conversion(api, &sized, output, &plan, error) ||
        !work_begin(&job, api, settings_work(settings), error))
        return false;
    conversion_request request = {&plan.settings, lightmap_rows(map), map,
                                  output,         .share = 1,         .given_levels = given_levels};
    bool ok = (settings_is_auto(&plan.settings) ? run_automatic_conversion
                                                : run_conversion)(&job, &request, result, error);
    if (ok && settings->max_error > USELESS_ERROR)
        warn_user(&result->warnings,
                  "--max-error %s lets any format pass: useful limits lie between 0.001 and "
                  "0.02, and 0.004 is about one 8-bit level",
                  decimal_of(settings->max_error, 6).text);
    work_end(&job);
    return ok;
}

bool convert_lightmap(const lm_plugin_v1 *api, const convert_settings *settings, lightmap *map,
                      const char *output, convert_result *result, host_error *error)
{
    if (output && is_scene_output(settings, output))
        return convert_to_lit_scene(api, settings, map, output, result, error);
    return convert_chain(api, settings, map, NULL, output, result, error);
}

bool convert_levels(const lm_plugin_v1 *api, const convert_settings *settings,
                    const char *const *inputs, uint32_t input_count, const char *output,
                    convert_result *result, host_error *error)
{
    *result = (convert_result){0};
    uint32_t levels = settings->levels;
    if (!levels || levels > MAX_TEXTURE_LEVELS || input_count % levels)
        return fail(error, CODE_USAGE, "%u inputs do not make %u mip levels", input_count, levels);
    lightmap *maps[MAX_TEXTURE_LEVELS] = {0};
    uint32_t each = input_count / levels;
    convert_settings meshless = *settings;
    meshless.mesh = (mesh_options){0};
    bool ok = true;
    for (size_t level = 0; ok && level < levels; level++) {
        maps[level] =
            lightmap_open(api, level ? &meshless : settings, inputs + level * each, each, error);
        ok = maps[level] != NULL;
    }
    ok = ok && convert_chain(api, settings, maps[0], maps, output, result, error);
    for (size_t level = 0; level < levels; level++)
        lightmap_close(maps[level]);
    return ok;
}

static bool convert_and_close(const lm_plugin_v1 *api, const convert_settings *settings,
                              lightmap *map, const char *output, convert_result *result,
                              host_error *error)
{
    *result = (convert_result){0};
    bool ok = map && convert_lightmap(api, settings, map, output, result, error);
    lightmap_close(map);
    return ok;
}

lightmap *open_for_output(const lm_plugin_v1 *api, const convert_settings *settings,
                          const char *const *inputs, uint32_t input_count, const char *output,
                          host_error *error)
{
    convert_settings reading = *settings;
    container kind =
        settings->container.kind || !output ? settings->container.kind : container_of_path(output);
    reading.ignore_godot_import |= !container_holds_arrays(kind);
    reading.stacks_pages = is_scene_output(settings, output);
    lightmap *map = lightmap_open(api, &reading, inputs, input_count, error);
    recognition likely = map ? lightmap_found(map)->likely : (recognition){0};
    if (!is_usable(likely) || !engine_draws_layout(settings->engine, likely.source))
        return map;
    lightmap_close(map);
    reading.source = likely.source;
    return lightmap_open(api, &reading, inputs, input_count, error);
}

bool convert_files(const lm_plugin_v1 *api, const convert_settings *settings,
                   const char *const *inputs, uint32_t input_count, const char *output,
                   convert_result *result, host_error *error)
{
    lightmap *map = open_for_output(api, settings, inputs, input_count, output, error);
    return convert_and_close(api, settings, map, output, result, error);
}

bool convert_pixels(const lm_plugin_v1 *api, const convert_settings *settings, const char *name,
                    const lm_image *pixels, const char *output, convert_result *result,
                    host_error *error)
{
    image_file *image = image_from_memory(name, pixels, error);
    lightmap *map = image ? lightmap_from_image(api, settings, image, error) : NULL;
    return convert_and_close(api, settings, map, output, result, error);
}
