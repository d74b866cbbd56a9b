#include "engine/route.h"

#include <string.h>

#include "loader/plugin.h"
#include "system/common.h"

/* What the choices call it when the user names no platform. */
#define NO_PLATFORM "none"

/* How near a route comes to what was asked. The nearest one explains a refusal. */
typedef enum fit {
    FIT_NOTHING,
    FIT_FORMAT,
    FIT_BUT_FOR_A_KEY,
    FIT_CONTAINER,
    FIT_OPTIONS,
    FIT_BUT_FOR_SIZE,
    FIT_ALL
} fit;

typedef struct search {
    const lm_plugin_v1 *api;
    const convert_settings *asked;
    const char *layout;
    engine_route nearest;
    const char *format; /* of the nearest */
    fit nearness;
} search;

bool route_takes(const engine_route *route, const char *word)
{
    return !route->row || table_lists(route->row, "takes", word) || route_needs(route, word);
}

bool route_needs(const engine_route *route, const char *word)
{
    return table_lists(route->row, "needs", word);
}

bool route_is_rare(const engine_route *route, const char *platform)
{
    return table_lists(route->row, "rare_on", platform ? platform : NO_PLATFORM);
}

bool engine_draws_layout(const char *id, const char *layout)
{
    host_error ignored;
    const cJSON *engine = id ? engine_find(id, &ignored) : NULL;
    bool draws = false;
    FOR_EACH_IN (row, engine, "routes")
        draws |= table_lists(row, "layouts", layout);
    return draws;
}

static bool has_rows(const engine_route *route, const char *order)
{
    const cJSON *owner = table_member(route->row, "rows") ? route->row : route->engine;
    return strcmp(table_text(owner, "rows"), order) == 0;
}

bool route_flips(const engine_route *route, bool is_bottom_up, bool asks_to_flip)
{
    return has_rows(route, "bottom-up")  ? !is_bottom_up
           : has_rows(route, "top-down") ? is_bottom_up
           : route->row                  ? is_bottom_up != asks_to_flip
                                         : asks_to_flip;
}

static container container_of_row(const cJSON *row)
{
    char path[MAX_NAME_BYTES];
    (void)snprintf(path, sizeof path, "a.%s", table_text(row, "container"));
    return container_of_path(path);
}

/* ---- Matching ----------------------------------------------------------------------------- */

static bool is_same_value(const char *a, const char *b)
{
    cJSON *first = cJSON_ParseWithOpts(a, NULL, true), *second = cJSON_ParseWithOpts(b, NULL, true);
    bool is_same = strcmp(a, b) == 0 || cJSON_Compare(first, second, true);
    cJSON_Delete(first);
    cJSON_Delete(second);
    return is_same;
}

/* The first of the row's options to which the settings give another value, or NULL. */
static const cJSON *contradicted_option(const cJSON *row, const convert_settings *settings)
{
    FOR_EACH_IN (option, row, "options") {
        const char *given = settings_option(settings, option->string);
        if (given && !is_same_value(given, option->valuestring))
            return option;
    }
    return NULL;
}

/* What the settings ask for and the route lacks, as the end of a refusal; or NULL. */
static const char *missing_feature(const engine_route *route, const convert_settings *settings)
{
    if (settings->levels > 1 && !route_takes(route, "mips"))
        return " with mip levels";
    if (settings->container.zstd_level && !route_takes(route, "zstd"))
        return " with --zstd";
    if (settings->container.lossy_quality && !route_takes(route, "lossy"))
        return " with --lossy";
    if (settings->pad && !route_takes(route, "padding"))
        return " with --pad";
    if (settings->flip && has_rows(route, "top-down"))
        return " with --flip";
    if (settings->keep_primaries)
        return " with --keep-primaries";
    return NULL;
}

static bool draws(const search *s, const cJSON *row, const char *format)
{
    const char *platform = s->asked->platform;
    return table_lists(row, "formats", format) &&
           !(platform && table_lists(row, "not_on", platform)) &&
           (table_member(row, "layouts") ? table_lists(row, "layouts", s->layout)
                                         : strcmp(s->layout, "plain") == 0);
}

/* Whether a format of our own choosing would be refused for the source's size. */
static bool is_wrong_size(const search *s, const engine_route *route, const char *format)
{
    const convert_settings *asked = s->asked;
    if (asked->format || asked->tier || !route_needs(route, "whole-blocks") ||
        route_takes(route, "padding"))
        return false;
    const lm_storage_info *storage = catalog_format(s->api, NULL, format).storage;
    return asked->source_width % storage->block_width ||
           asked->source_height % storage->block_height;
}

/* Whether a format of our own choosing lacks one of the user's options. */
static bool lacks_option(const search *s, const char *format)
{
    convert_settings trial = *s->asked;
    trial.format = format;
    codec_description codec;
    host_error ignored;
    return !s->asked->format && !s->asked->tier &&
           !settings_describe(s->api, &trial, &codec, &ignored);
}

static fit fit_of(const search *s, const engine_route *route, const char *format)
{
    container kind = s->asked->container.kind;
    if (!draws(s, route->row, format))
        return FIT_NOTHING;
    if (kind != CONTAINER_NONE && kind != container_of_row(route->row))
        return FIT_FORMAT;
    if (lacks_option(s, format))
        return FIT_BUT_FOR_A_KEY;
    if (contradicted_option(route->row, s->asked))
        return FIT_CONTAINER;
    if (missing_feature(route, s->asked))
        return FIT_OPTIONS;
    return is_wrong_size(s, route, format) ? FIT_BUT_FOR_SIZE : FIT_ALL;
}

/* The routes of our own package are taken only for a container that the user names. */
static const char *list_of_routes(const cJSON *engine, container kind)
{
    FOR_EACH_IN (row, engine, "package_routes") {
        if (container_of_row(row) == kind)
            return "package_routes";
    }
    return "routes";
}

static void try_format(search *s, const char *format)
{
    engine_route route = {.engine = s->nearest.engine};
    FOR_EACH_IN (row, route.engine, list_of_routes(route.engine, s->asked->container.kind)) {
        route.row = row;
        fit nearness = fit_of(s, &route, format);
        if (nearness > s->nearness || !s->format) {
            s->nearness = nearness;
            s->nearest = route;
            s->format = format;
        }
    }
}

static bool is_for_platform(const cJSON *choice, const char *platform)
{
    return table_lists(choice, "platforms", platform ? platform : NO_PLATFORM);
}

/* The engine's own choices come first. A container or a layout may call for another format. */
static void try_all_formats(search *s)
{
    const char *platform = s->asked->platform;
    FOR_EACH_IN (choice, s->nearest.engine, "choices") {
        const char *format = table_text(choice, "format");
        if (is_for_platform(choice, platform) && catalog_format(s->api, platform, format).id)
            try_format(s, format);
    }
    if (s->nearness > FIT_BUT_FOR_A_KEY)
        return;
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; s->api->format_info(platform, i, &format, NULL) == LM_OK; i++) {
        if (!(format.flags & LM_FORMAT_RARE))
            try_format(s, format.id);
    }
}

/* ---- Refusing ----------------------------------------------------------------------------- */

/* Each format that would work, and its containers. With `only`, just that format's. */
static name_list working_formats(const search *s, const char *only)
{
    name_list working = {0};
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; s->api->format_info(s->asked->platform, i, &format, NULL) == LM_OK; i++) {
        char entry[4 * MAX_NAME_BYTES] = "";
        FOR_EACH_IN (row, s->nearest.engine,
                     list_of_routes(s->nearest.engine, s->asked->container.kind)) {
            size_t used = strlen(entry);
            if (draws(s, row, format.id) && (!only || strcmp(only, format.id) == 0) &&
                !strstr(entry, container_extension(container_of_row(row))))
                (void)snprintf(entry + used, sizeof entry - used, "%s %s %s", used ? "" : format.id,
                               used ? "or" : "in", container_extension(container_of_row(row)));
        }
        if (*entry)
            name_list_add(&working, entry);
    }
    return working;
}

bool route_refuse(const engine_route *route, const convert_settings *settings, const char *reason,
                  host_error *error)
{
    container kind = settings->container.kind;
    const char *hint = table_text(route->engine, "hint");
    return fail(error, CODE_UNSUPPORTED, "%s would refuse or misdraw %s%s%s%s%s%s",
                table_text(route->engine, "label"), settings->format, kind ? " in " : "",
                container_extension(kind), reason, *hint ? ". " : "", hint);
}

static bool explain_refusal(const search *s, host_error *error)
{
    convert_settings named = *s->asked;
    named.format = s->format;
    char reason[sizeof(name_list) + 2 * MAX_NAME_BYTES];
    if (s->nearness == FIT_OPTIONS) {
        (void)snprintf(reason, sizeof reason, "%s; leave that out",
                       missing_feature(&s->nearest, s->asked));
    } else if (s->nearness == FIT_CONTAINER) {
        const cJSON *option = contradicted_option(s->nearest.row, s->asked);
        (void)snprintf(reason, sizeof reason, " with %s=%.60s; it needs %s=%s", option->string,
                       settings_option(s->asked, option->string), option->string,
                       option->valuestring);
    } else {
        bool keeps_format = s->nearness == FIT_FORMAT && s->asked->format;
        name_list working = working_formats(s, keeps_format ? s->format : NULL);
        named.format = *working.text ? s->format : s->layout;
        (void)snprintf(reason, sizeof reason, "; it draws %s",
                       *working.text ? working.text : "plain lightmaps");
    }
    return route_refuse(&s->nearest, &named, reason, error);
}

/* ---- Choosing ----------------------------------------------------------------------------- */

static bool take_route(const search *s, convert_settings *settings, host_error *error)
{
    settings->container.kind = container_of_row(s->nearest.row);
    if (settings_is_auto(settings))
        return true;
    settings->format = s->format;
    settings->tier = NULL;
    if (!settings->levels && route_needs(&s->nearest, "mips"))
        settings->levels = ALL_LEVELS;
    FOR_EACH_IN (option, s->nearest.row, "options") {
        if (!settings_option(settings, option->string) &&
            !settings_add_option(settings, option->string, option->valuestring, error))
            return false;
    }
    return true;
}

bool route_choose(const lm_plugin_v1 *api, convert_settings *settings, engine_route *route,
                  host_error *error)
{
    search s = {api, settings, .nearest = {.engine = engine_find(settings->engine, error)}};
    /* No GPU samples what such a container holds: the loader makes blocks of it. */
    if (container_rehearses(settings->container.kind) &&
        catalog_platform(api, settings->platform).id)
        settings->platform = NULL;
    convert_settings bare = *settings;
    bare.option_count = 0;
    codec_description codec;
    if (!s.nearest.engine || !settings_describe(api, &bare, &codec, error))
        return false;
    s.layout = codec.info.layout;
    if (settings->tier || (settings->format && !settings_is_auto(settings)))
        try_format(&s, codec.info.format);
    else
        try_all_formats(&s);
    *route = s.nearest;
    /* An unknown option or a wrong size is refused later, with what would work. */
    return s.nearness >= FIT_BUT_FOR_SIZE || s.nearness == FIT_BUT_FOR_A_KEY
               ? take_route(&s, settings, error)
               : explain_refusal(&s, error);
}
