#include <string.h>

#include "command.h"
#include "json.h"
#include "pipeline/lit_scene.h"
#include "system/common.h"

static const char *const TIERS[] = {"low", "normal", "high"};

static bool is_listed(const command *asked, const lm_platform_info *platform)
{
    return !asked->settings.platform || strcmp(asked->settings.platform, platform->id) == 0;
}

/* 0 for a format that the named engine does not draw. */
static uint32_t find_containers(const command *asked, const lm_format_info *format,
                                const char *names[CONTAINER_END])
{
    convert_settings settings = {.format = format->id, .engine = asked->settings.engine};
    unsigned kinds = plan_containers(asked->api, &settings);
    uint32_t count = 0;
    for (container kind = CONTAINER_NONE + 1; kind < CONTAINER_END; kind++) {
        if (kinds >> kind & 1)
            names[count++] = container_extension(kind) + 1;
    }
    conversion_plan plan;
    settings.mesh = asked->settings.mesh;
    if (plan_lit_scene(asked->api, &settings, &plan, &(host_error){0}))
        names[count++] = &SCENE_EXTENSION[1];
    return count;
}

/* The engine's own choice, on the named platform. False if it is not listed, or has none. */
static bool plan_for(const command *asked, const cJSON *engine, conversion_plan *plan)
{
    convert_settings settings = {.engine = table_text(engine, "id"),
                                 .platform = asked->settings.platform};
    host_error ignored;
    return (!asked->settings.engine || strcmp(asked->settings.engine, settings.engine) == 0) &&
           plan_conversion(asked->api, &settings, NULL, plan, &ignored);
}

static name_list joined(const char *const *names, uint32_t count)
{
    name_list list = {0};
    for (uint32_t i = 0; i < count; i++)
        name_list_add(&list, names[i]);
    return list;
}

static void print_tables(const command *asked)
{
    const lm_plugin_v1 *api = asked->api;
    printf("%-24s %5s  %-6s  %s\n", "format", "bpp", "filter", "containers");
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; api->format_info(asked->settings.platform, i, &format, NULL) == LM_OK;
         i++) {
        const char *names[CONTAINER_END];
        uint32_t count = find_containers(asked, &format, names);
        if (count > 0)
            printf("%-24s %5.2f  %-6s  %s\n", format.id, format.bits_per_texel,
                   format.flags & LM_FORMAT_FILTERABLE ? "yes" : "no", joined(names, count).text);
    }
    printf("\n%-12s %-20s %-20s %s\n", "platform", TIERS[0], TIERS[1], TIERS[2]);
    lm_platform_info platform = ABI_STRUCT(lm_platform_info);
    for (uint32_t i = 0; api->platform_info(i, &platform, NULL) == LM_OK; i++) {
        if (is_listed(asked, &platform))
            printf("%-12s %-20s %-20s %s\n", platform.id, platform.tier_formats[0],
                   platform.tier_formats[1], platform.tier_formats[2]);
    }
    printf("\n%-12s %-20s %s\n", "engine", "format", "container");
    conversion_plan plan;
    for (const cJSON *engine = engine_at(0); engine; engine = engine->next) {
        if (plan_for(asked, engine, &plan))
            printf("%-12s %-20s %s\n", plan.settings.engine, plan.settings.format,
                   container_extension(plan.settings.container.kind) + 1);
    }
    printf("\n%-18s %s\n", "layout", "from");
    lm_layout_info layout = ABI_STRUCT(lm_layout_info);
    for (uint32_t i = 0; api->layout_info(i, &layout, NULL) == LM_OK; i++)
        printf("%-18s %s\n", layout.id, joined(layout.sources, layout.source_count).text);
}

static void add_format(const command *asked, cJSON *list, const lm_format_info *format)
{
    const char *names[CONTAINER_END];
    uint32_t count = find_containers(asked, format, names);
    if (count == 0)
        return;
    cJSON *entry = json_append_object(list);
    const lm_storage_info *storage = format->storage;
    cJSON_AddStringToObject(entry, "id", format->id);
    cJSON_AddStringToObject(entry, "encoding", format->encoding);
    cJSON_AddStringToObject(entry, "storage", storage->id);
    cJSON_AddStringToObject(entry, "help", format->help);
    json_add_figure(entry, "bits_per_texel", format->bits_per_texel);
    cJSON_AddNumberToObject(entry, "planes", format->plane_count);
    cJSON_AddNumberToObject(entry, "block_width", storage->block_width);
    cJSON_AddNumberToObject(entry, "block_height", storage->block_height);
    cJSON_AddBoolToObject(entry, "filterable", (format->flags & LM_FORMAT_FILTERABLE) != 0);
    cJSON_AddBoolToObject(entry, "power_of_two", (format->flags & LM_FORMAT_POWER_OF_TWO) != 0);
    cJSON_AddStringToObject(entry, "vk_name", storage->vk_name);
    cJSON_AddNumberToObject(entry, "vk_format", storage->vk_format);
    cJSON_AddNumberToObject(entry, "dxgi_format", storage->dxgi_format);
    cJSON_AddNumberToObject(entry, "gl_internal_format", storage->gl_internal_format);
    cJSON_AddBoolToObject(entry, "rare", (format->flags & LM_FORMAT_RARE) != 0);
    json_add_strings(entry, "containers", names, count);
}

static void add_platform(cJSON *entry, const lm_platform_info *platform)
{
    cJSON_AddStringToObject(entry, "id", platform->id);
    cJSON_AddStringToObject(entry, "label", platform->label);
    cJSON_AddStringToObject(entry, "default_tier",
                            TIERS[min_u32(platform->default_tier, LM_TIER_HIGH)]);
    cJSON *tiers = cJSON_AddObjectToObject(entry, "tiers");
    for (size_t tier = 0; tier < COUNT_OF(TIERS); tier++)
        cJSON_AddStringToObject(tiers, TIERS[tier], platform->tier_formats[tier]);
}

static void add_engine(cJSON *entry, const conversion_plan *plan)
{
    cJSON_AddStringToObject(entry, "id", plan->settings.engine);
    cJSON_AddStringToObject(entry, "label", table_text(plan->route.engine, "label"));
    cJSON_AddStringToObject(entry, "format", plan->settings.format);
    cJSON_AddStringToObject(entry, "container",
                            container_extension(plan->settings.container.kind) + 1);
}

static void print_json(const command *asked)
{
    const lm_plugin_v1 *api = asked->api;
    cJSON *root = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(root, "formats");
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; api->format_info(asked->settings.platform, i, &format, NULL) == LM_OK; i++)
        add_format(asked, list, &format);
    list = cJSON_AddArrayToObject(root, "platforms");
    lm_platform_info platform = ABI_STRUCT(lm_platform_info);
    for (uint32_t i = 0; api->platform_info(i, &platform, NULL) == LM_OK; i++) {
        if (is_listed(asked, &platform))
            add_platform(json_append_object(list), &platform);
    }
    list = cJSON_AddArrayToObject(root, "engines");
    conversion_plan plan;
    for (const cJSON *engine = engine_at(0); engine; engine = engine->next) {
        if (plan_for(asked, engine, &plan))
            add_engine(json_append_object(list), &plan);
    }
    list = cJSON_AddArrayToObject(root, "layouts");
    lm_layout_info layout = ABI_STRUCT(lm_layout_info);
    for (uint32_t i = 0; api->layout_info(i, &layout, NULL) == LM_OK; i++) {
        cJSON *entry = json_append_object(list);
        cJSON_AddStringToObject(entry, "id", layout.id);
        cJSON_AddStringToObject(entry, "help", layout.help);
        json_add_strings(entry, "sources", layout.sources, layout.source_count);
    }
    json_print(root);
    printf("\n");
}

bool list_formats(const command *asked, host_error *error)
{
    lm_error cause = ABI_STRUCT(lm_error);
    lm_format_info first = ABI_STRUCT(lm_format_info);
    if (asked->api->format_info(asked->settings.platform, 0, &first, &cause) > LM_END)
        return fail_plugin(error, NULL, &cause);
    if (asked->settings.engine && !engine_find(asked->settings.engine, error))
        return false;
    (asked->json ? print_json : print_tables)(asked);
    return true;
}
