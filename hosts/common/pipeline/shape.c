#include "pipeline/shape.h"

#include <string.h>

#include "system/common.h"

/* Khronos Data Format. */
enum { ASTC_COLOUR_MODEL = 162 };

typedef enum block_rule { ANY_SIZE, WHOLE_BLOCKS_BUT_ASTC, WHOLE_BLOCKS } block_rule;

static const struct graphics_api {
    const char *name;
    uint32_t flag;
    block_rule blocks;
    uint32_t max_side; /* 0 if only the device sets one */
} APIS[] = {
    {"Direct3D", LM_API_DIRECT3D, WHOLE_BLOCKS, 16384},
    {"Metal", LM_API_METAL, ANY_SIZE, 16384},
    {"WebGL", LM_API_WEBGL, WHOLE_BLOCKS_BUT_ASTC, 0},
    {"WebGPU", LM_API_WEBGPU, WHOLE_BLOCKS, 0},
};

typedef struct shaping {
    const lm_plugin_v1 *api;
    const conversion_plan *plan;
    const char *name;
    codec_description codec;
    texture_shape *shape;
} shaping;

static bool has_whole_blocks(const shaping *s, block_rule rule)
{
    bool whole = true;
    for (uint32_t p = 0; rule != ANY_SIZE && p < s->codec.info.plane_count; p++) {
        const lm_plane_info *plane = &s->codec.planes[p];
        if (rule == WHOLE_BLOCKS || plane->storage->color_model != ASTC_COLOUR_MODEL)
            whole &=
                level_side(s->shape->width, plane->size_shift) % plane->storage->block_width == 0 &&
                level_side(s->shape->height, plane->size_shift) % plane->storage->block_height == 0;
    }
    return whole;
}

static uint32_t next_power_of_two(uint32_t side)
{
    uint32_t power = 1;
    while (power < side)
        power *= 2;
    return power;
}

static bool refuse_for_engine(const shaping *s, const char *reason, host_error *error)
{
    route_refuse(&s->plan->route, &s->plan->settings, reason, error);
    return blame(error, s->name);
}

/* ---- Sides -------------------------------------------------------------------------------- */

static bool pad_as_asked(const shaping *s, host_error *error)
{
    return settings_padded_size(s->api, &s->plan->settings, &s->shape->width, &s->shape->height,
                                error) ||
           blame(error, s->name);
}

static bool pad_for_engine(const shaping *s, host_error *error)
{
    const engine_route *route = &s->plan->route;
    texture_shape *shape = s->shape, before = *shape;
    bool needs_power = route_needs(route, "power-of-two") ||
                       (route_needs(route, "power-of-two-mips") && s->plan->settings.levels > 1);
    if (needs_power) {
        shape->width = next_power_of_two(shape->width);
        shape->height = next_power_of_two(shape->height);
    }
    bool lacks_blocks = route_needs(route, "whole-blocks") && !has_whole_blocks(s, WHOLE_BLOCKS);
    bool lacks_power = route->row && (s->codec.info.flags & LM_FORMAT_POWER_OF_TWO);
    if ((lacks_blocks || lacks_power) && !pad_as_asked(s, error))
        return false;
    if (route_takes(route, "padding") ||
        (shape->width == before.width && shape->height == before.height))
        return true;
    char reason[128];
    (void)snprintf(reason, sizeof reason, " at %ux%u; bake it at %ux%u, or take another format",
                   before.width, before.height, shape->width, shape->height);
    return refuse_for_engine(s, reason, error);
}

/* With nothing to go by, a texture file may be for any browser. */
static bool is_meant_for(const shaping *s, const struct graphics_api *api)
{
    const convert_settings *settings = &s->plan->settings;
    if (table_member(s->plan->route.engine, "apis"))
        return table_lists(s->plan->route.engine, "apis", api->name);
    if (settings->platform)
        return catalog_platform(s->api, settings->platform).apis & api->flag;
    if (settings->container.kind == CONTAINER_DDS)
        return api->flag == LM_API_DIRECT3D;
    return !settings->engine && (api->flag & (LM_API_WEBGL | LM_API_WEBGPU));
}

static void warn_of_size(const shaping *s, warning_list *warnings)
{
    uint32_t width = s->shape->width, height = s->shape->height, max_side = 0;
    name_list refusing_blocks = {0}, refusing_sides = {0};
    for (const struct graphics_api *api = APIS; api < APIS + COUNT_OF(APIS); api++) {
        if (!is_meant_for(s, api))
            continue;
        if (!has_whole_blocks(s, api->blocks))
            name_list_add(&refusing_blocks, api->name);
        if (api->max_side && max_u32(width, height) > api->max_side) {
            name_list_add(&refusing_sides, api->name);
            max_side = api->max_side;
        }
    }
    if (max_side)
        warn_user(warnings, "%s would refuse a %ux%u texture: the limit is %u texels a side",
                  refusing_sides.text, width, height, max_side);
    host_error ignored;
    if (*refusing_blocks.text &&
        settings_padded_size(s->api, &s->plan->settings, &width, &height, &ignored))
        warn_user(warnings, "%s would refuse a %ux%u texture in this format; %s %ux%u",
                  refusing_blocks.text, s->shape->width, s->shape->height,
                  route_takes(&s->plan->route, "padding") ? "--pad extends it to" : "bake it at",
                  width, height);
}

/* ---- Levels and layers -------------------------------------------------------------------- */

/* Khronos's validator rejects a level that is padded to its storage's least size, and their loader
 * rejects one that is not. So a chain of our choosing ends before such a level. */
static uint32_t automatic_levels(const shaping *s, uint32_t full)
{
    const lm_storage_info *storage = s->codec.planes[0].storage;
    uint32_t columns = divide_up(s->shape->width, storage->block_width);
    uint32_t rows = divide_up(s->shape->height, storage->block_height);
    return storage->min_blocks > 1 && !route_needs(&s->plan->route, "all-mips-or-none")
               ? full_level_count(min_u32(columns, rows) / storage->min_blocks, 1)
               : full;
}

static bool count_levels(const shaping *s, host_error *error)
{
    texture_shape *shape = s->shape;
    uint32_t asked = s->plan->settings.levels, full = full_level_count(shape->width, shape->height);
    shape->levels = asked == ALL_LEVELS ? automatic_levels(s, full) : max_u32(asked, 1);
    if (shape->levels > full)
        return fail(error, CODE_USAGE, "%s: %ux%u has at most %u mip levels, not %u", s->name,
                    shape->width, shape->height, full, shape->levels);
    const engine_route *route = &s->plan->route;
    bool needs_all =
        route_needs(route, "mips") || (shape->levels > 1 && route_needs(route, "all-mips-or-none"));
    return shape->levels == full || !needs_all ||
           refuse_for_engine(s, " with only some mip levels; give --mips in place of --levels",
                             error);
}

static bool check_layers(const shaping *s, host_error *error)
{
    const engine_route *route = &s->plan->route;
    bool has_slices = s->codec.info.flags & LM_FORMAT_ONE_ARRAY;
    if (s->shape->layers == 1 && !has_slices && route_needs(route, "several-pages"))
        return refuse_for_engine(s, " with one page; leave the container to --engine", error);
    if (route_takes(route, "array")) {
        s->shape->is_array |= route_needs(route, "array");
        return true;
    }
    s->shape->is_array = false;
    return s->shape->layers == 1 ||
           refuse_for_engine(s,
                             " as an array; convert each page on its own, or give --layers 1 to "
                             "keep a stack of pages as one image",
                             error);
}

bool choose_shape(const lm_plugin_v1 *api, const conversion_plan *plan, const char *name,
                  texture_shape *shape, warning_list *warnings, host_error *error)
{
    shaping s = {api, plan, name, .shape = shape};
    if (!settings_describe(api, &plan->settings, &s.codec, error))
        return blame(error, name);
    if ((plan->settings.pad && !pad_as_asked(&s, error)) || !pad_for_engine(&s, error) ||
        !count_levels(&s, error) || !check_layers(&s, error))
        return false;
    warn_of_size(&s, warnings);
    return true;
}
