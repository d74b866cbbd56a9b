/* What the add-on calls through ctypes: the plugin's catalog, and lmconvert's conversion for
 * pixels in memory. It takes flags and answers in JSON, so Python mirrors none of our structs.
 * A failure is {"error": "..."}. */
#include <cjson/cJSON.h>
#include <string.h>

#include "cli/flags.h"
#include "pipeline/convert.h"
#include "pipeline/plan.h"
#include "system/common.h"
#include "system/library.h"

typedef struct corner {
    float position[3], normal[3], uv[2];
} corner;

/* Both return text for lmb_free, or NULL if memory runs out. */
EXPORTED char *lmb_catalog(void);
/* `pixels` are Blender's: floats, with the bottom row first. `name` is the image's file, which is
 * then never replaced. `corners` has a `corner` for each of the triangles' three, with V from the
 * top, and `pages` a layer for each triangle. It may be called on any thread. */
EXPORTED char *lmb_export(const char *name, float *pixels, uint32_t width, uint32_t height,
                          uint32_t channels, char **flags, uint32_t flag_count, const char *output,
                          progress_function *progress, const corner *corners, const uint32_t *pages,
                          uint32_t triangle_count);
EXPORTED void lmb_free(char *text);

static char *answer(cJSON *object, bool ok, const host_error *error)
{
    if (!ok)
        cJSON_AddStringToObject(object, "error", error->message);
    char *text = cJSON_PrintUnformatted(object);
    cJSON_Delete(object);
    return text;
}

static cJSON *append_entry(cJSON *list, const char *id, const char *text)
{
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddStringToObject(entry, "id", id);
    cJSON_AddStringToObject(entry, "text", text);
    cJSON_AddItemToArray(list, entry);
    return entry;
}

/* The one that the settings would pick comes first. */
static void add_extensions(const lm_plugin_v1 *api, const convert_settings *settings, cJSON *object,
                           const char *key)
{
    cJSON *extensions = cJSON_AddArrayToObject(object, key);
    conversion_plan plan;
    host_error ignored;
    if (!plan_conversion(api, settings, NULL, &plan, &ignored))
        return;
    unsigned kinds = plan_containers(api, settings);
    for (container kind = CONTAINER_KTX2; kind < CONTAINER_END; kind++) {
        if (kinds >> kind & 1)
            cJSON_InsertItemInArray(extensions,
                                    kind == plan.settings.container.kind ? 0 : CONTAINER_END,
                                    cJSON_CreateString(container_extension(kind)));
    }
}

static void add_formats(const lm_plugin_v1 *api, cJSON *list)
{
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; api->format_info(NULL, i, &format, NULL) == LM_OK; i++) {
        cJSON *entry = append_entry(list, format.id, format.help);
        cJSON_AddNumberToObject(entry, "bits", format.bits_per_texel);
        add_extensions(api, &(convert_settings){.format = format.id}, entry, "extensions");
    }
}

static void add_platforms(const lm_plugin_v1 *api, cJSON *list)
{
    lm_platform_info platform = ABI_STRUCT(lm_platform_info);
    for (uint32_t i = 0; api->platform_info(i, &platform, NULL) == LM_OK; i++) {
        cJSON *entry = append_entry(list, platform.id, platform.label);
        cJSON_AddStringToObject(entry, "default", platform.tier_formats[platform.default_tier]);
        cJSON *formats = cJSON_AddArrayToObject(entry, "formats");
        lm_format_info format = ABI_STRUCT(lm_format_info);
        for (uint32_t n = 0; api->format_info(platform.id, n, &format, NULL) == LM_OK; n++)
            cJSON_AddItemToArray(formats, cJSON_CreateString(format.id));
    }
}

/* For each platform on which it draws ours, its choice; and the extensions of each format. */
static void add_engine(const lm_plugin_v1 *api, const cJSON *engine, cJSON *list)
{
    convert_settings settings = {.engine = table_text(engine, "id")};
    cJSON *entry = append_entry(list, settings.engine, table_text(engine, "label"));
    cJSON *defaults = cJSON_AddObjectToObject(entry, "defaults");
    lm_platform_info platform = ABI_STRUCT(lm_platform_info);
    for (uint32_t i = 0; api->platform_info(i, &platform, NULL) == LM_OK; i++) {
        conversion_plan plan;
        host_error ignored;
        settings.platform = platform.id;
        if (plan_conversion(api, &settings, NULL, &plan, &ignored))
            cJSON_AddStringToObject(defaults, platform.id, plan.settings.format);
    }
    settings.platform = NULL;
    cJSON *formats = cJSON_AddObjectToObject(entry, "extensions");
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; api->format_info(NULL, i, &format, NULL) == LM_OK; i++) {
        settings.format = format.id;
        add_extensions(api, &settings, formats, format.id);
    }
}

static bool add_quality(const lm_plugin_v1 *api, cJSON *catalog, host_error *error)
{
    lm_codec *encoder = settings_open_encoder(api, &(convert_settings){0}, 0, 0, 0, error);
    if (!encoder)
        return false;
    lm_option_info option = ABI_STRUCT(lm_option_info);
    for (uint32_t i = 0; api->option_info(encoder, i, &option, NULL) == LM_OK; i++) {
        if (strcmp(option.key, "quality") != 0)
            continue;
        cJSON *quality = cJSON_AddObjectToObject(catalog, "quality");
        cJSON_AddStringToObject(quality, "text", option.help);
        cJSON_AddStringToObject(quality, "default", option.default_value);
        cJSON_AddItemToObject(quality, "choices",
                              cJSON_CreateStringArray(option.choices, (int)option.choice_count));
    }
    api->close(encoder, NULL);
    return true;
}

char *lmb_catalog(void)
{
    host_error error;
    host_plugin plugin;
    cJSON *catalog = cJSON_CreateObject();
    bool ok = plugin_load(NULL, &plugin, &error) && add_quality(plugin.api, catalog, &error);
    if (ok) {
        add_formats(plugin.api, cJSON_AddArrayToObject(catalog, "formats"));
        add_platforms(plugin.api, cJSON_AddArrayToObject(catalog, "platforms"));
        cJSON *engines = cJSON_AddArrayToObject(catalog, "engines");
        for (const cJSON *engine = engine_at(0); engine; engine = engine->next)
            add_engine(plugin.api, engine, engines);
    }
    plugin_unload(&plugin);
    return answer(catalog, ok, &error);
}

static bool read_flags(char **flags, uint32_t count, convert_settings *settings, host_error *error)
{
    const flag_group groups[] = {{"", FORMAT_FLAGS, settings},
                                 {"", INPUT_FLAGS, settings},
                                 {"", TEXTURE_FLAGS, settings},
                                 {"", FILE_FLAGS, settings}};
    uint32_t operands;
    return parse_flags(flags, count, groups, COUNT_OF(groups), &operands, error) &&
           (operands == 0 || fail(error, CODE_USAGE, "'%s' is not a flag", flags[0]));
}

static void add_result(cJSON *object, const convert_result *result)
{
    cJSON_AddStringToObject(object, "format", result->format);
    cJSON_AddNumberToObject(object, "bytes", (double)result->file_bytes);
    cJSON_AddNumberToObject(object, "display", result->error.display);
    if (result->error.has_seams) {
        cJSON_AddNumberToObject(object, "seam", result->error.seam);
        cJSON_AddNumberToObject(object, "source_seam", result->error.source_seam);
    }
    if (result->advice.engine) {
        cJSON_AddStringToObject(object, "code", result->advice.code);
        cJSON_AddStringToObject(object, "notes", result->advice.notes);
    }
    cJSON *warnings = cJSON_AddArrayToObject(object, "warnings");
    for (uint32_t i = 0; i < result->warnings.count; i++)
        cJSON_AddItemToArray(warnings, cJSON_CreateString(result->warnings.text[i]));
}

char *lmb_export(const char *name, float *pixels, uint32_t width, uint32_t height,
                 uint32_t channels, char **flags, uint32_t flag_count, const char *output,
                 progress_function *progress, const corner *corners, const uint32_t *pages,
                 uint32_t triangle_count)
{
    /* Top row first, as the image would be in a saved file. */
    int64_t row_floats = (int64_t)width * channels;
    lm_image image = {.struct_size = sizeof image,
                      .type = LM_TYPE_FLOAT,
                      .data = pixels + minus_u32(height, 1) * row_floats,
                      .row_stride = -row_floats * (int64_t)sizeof(float),
                      .width = width,
                      .height = height,
                      .channels = channels};
    convert_settings settings = {.measure = MEASURE_TEXELS, .progress = progress};
    lm_triangles triangles;
    if (triangle_count) {
        triangles = (lm_triangles){sizeof triangles,
                                   triangle_count,
                                   3 * triangle_count,
                                   .positions = corners->position,
                                   .uvs = corners->uv,
                                   .normals = corners->normal,
                                   .position_stride = sizeof *corners,
                                   .uv_stride = sizeof *corners,
                                   .normal_stride = sizeof *corners,
                                   .pages = pages};
        settings.mesh = (mesh_options){.triangles = &triangles, .batch_count = 1};
    }
    host_error error;
    host_plugin plugin = {0};
    convert_result result;
    cJSON *object = cJSON_CreateObject();
    bool ok = read_flags(flags, flag_count, &settings, &error) &&
              plugin_load(NULL, &plugin, &error) &&
              convert_pixels(plugin.api, &settings, name, &image, output, &result, &error);
    if (ok) {
        add_result(object, &result);
        convert_result_free(&result);
    }
    plugin_unload(&plugin);
    return answer(object, ok, &error);
}

void lmb_free(char *text)
{
    cJSON_free(text);
}
