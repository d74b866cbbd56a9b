#include "pipeline/lit_scene.h"

#include <string.h>

#include "pipeline/conversion.h"
#include "scene/glb/glb.h"
#include "system/common.h"

bool is_scene_output(const convert_settings *settings, const char *output)
{
    return settings->makes_scene ||
           (output && !settings->container.kind && path_has_extension(output, SCENE_EXTENSION));
}

/* ---- Planning ----------------------------------------------------------------------------- */

static bool check_flags(const convert_settings *settings, host_error *error)
{
    if (!settings->mesh.path)
        return fail(error, CODE_USAGE, "a .glb holds a scene with its lightmap: add --mesh FILE");
    const char *idle = settings->flip                      ? "--flip"
                       : settings->keep_primaries          ? "--keep-primaries"
                       : settings->container.sidecar       ? "--sidecar"
                       : settings->container.omit_metadata ? "--no-metadata"
                                                           : NULL;
    return !idle ||
           fail(error, CODE_USAGE, "%s does not apply to the lightmap in a .glb%s", idle,
                settings->flip ? "; if the mesh's V is the wrong way up, give --mesh-flip-v" : "");
}

/* With no engine named, the first that loads a scene gives the default image. */
static bool find_scene_route(const char *id, engine_route *route, host_error *error)
{
    if (id && !engine_find(id, error))
        return false;
    name_list able = {0};
    for (uint32_t i = 0; (route->engine = engine_at(i)); i++) {
        route->row = table_member(route->engine, "scene");
        if (route->row && (!id || strcmp(id, table_text(route->engine, "id")) == 0))
            return true;
        if (route->row)
            name_list_add(&able, table_text(route->engine, "id"));
    }
    return fail(error, CODE_UNSUPPORTED,
                "--engine %s does not read the lightmap in a .glb (MOZ_lightmap), as %s does; "
                "write the lightmap as a file of its own",
                id, able.text);
}

static bool holds_format(const lm_plugin_v1 *api, const convert_settings *settings, container kind)
{
    container_options options = settings->container;
    options.kind = kind;
    codec_description codec;
    return settings_describe(api, settings, &codec, &(host_error){0}) &&
           container_holds_codec(&options, &codec);
}

static bool needs_texture_file(const convert_settings *settings)
{
    return settings->platform || settings->levels > 1 || settings->container.zstd_level ||
           settings_is_auto(settings);
}

static container image_kind(const convert_settings *settings)
{
    return settings->embedded                  ? settings->embedded
           : needs_texture_file(settings)      ? CONTAINER_KTX2
           : settings->container.lossy_quality ? CONTAINER_WEBP
                                               : CONTAINER_PNG;
}

/* The route's own format, which every reader of MOZ_lightmap shows, if the image can hold it. */
static bool take_plain_format(const lm_plugin_v1 *api, const cJSON *row, convert_settings *settings,
                              host_error *error)
{
    convert_settings plain = *settings;
    plain.format = table_text(row, "format");
    FOR_EACH_IN (option, row, "options") {
        if (!settings_option(&plain, option->string) &&
            !settings_add_option(&plain, option->string, option->valuestring, error))
            return false;
    }
    bool is_asked = !settings->format || strcmp(settings->format, plain.format) == 0;
    if (is_asked && container_is_image(image_kind(&plain)) &&
        holds_format(api, &plain, image_kind(&plain)))
        *settings = plain;
    return true;
}

static bool choose_image(const lm_plugin_v1 *api, const engine_route *route,
                         convert_settings *settings, host_error *error)
{
    bool engine_chooses = settings->engine && settings->platform && !settings->format &&
                          !settings->tier && !container_is_image(settings->embedded);
    if (engine_chooses) {
        convert_settings bare = {.engine = settings->engine, .platform = settings->platform};
        engine_route own;
        if (!route_choose(api, &bare, &own, error))
            return false;
        settings->format = bare.format;
    }
    if (!settings->platform && !take_plain_format(api, route->row, settings, error))
        return false;
    container kind = image_kind(settings);
    if (!settings->embedded && settings->format && !holds_format(api, settings, kind))
        kind = CONTAINER_KTX2;
    settings->container.kind = kind;
    return true;
}

static bool check_one_texture(const lm_plugin_v1 *api, const convert_settings *settings,
                              host_error *error)
{
    codec_description codec;
    if (settings_is_auto(settings) && !settings->source && !settings->layout)
        return true;
    if (!settings_describe(api, settings, &codec, error))
        return false;
    return codec.info.plane_count == 1 ||
           fail(error, CODE_UNSUPPORTED,
                "the lightmap in a .glb is one texture, but %s in the layout %s takes %u; take "
                "plain light in another format, or write a .ktx2",
                codec.info.format, codec.info.layout, codec.info.plane_count);
}

bool plan_lit_scene(const lm_plugin_v1 *api, const convert_settings *settings,
                    conversion_plan *plan, host_error *error)
{
    convert_settings image = *settings;
    engine_route route;
    if (!check_flags(settings, error) || !find_scene_route(settings->engine, &route, error) ||
        !choose_image(api, &route, &image, error))
        return false;
    image.engine = NULL;
    image.makes_scene = false;
    image.embedded = CONTAINER_NONE;
    image.wants_one_plane = true;
    /* The materials' transforms undo it, so it costs the user nothing. */
    image.pad = image.container.kind == CONTAINER_KTX2;
    if (!plan_conversion(api, &image, NULL, plan, error) ||
        !check_one_texture(api, &plan->settings, error))
        return false;
    plan->route = settings->engine ? route : (engine_route){0};
    return true;
}

/* ---- Writing ------------------------------------------------------------------------------ */

/* The user has never heard of the image's temporary file. */
static bool rename_in_message(host_error *error, const char *temporary, const char *output)
{
    const char *at = strstr(error->message, temporary);
    return at && fail(error, error->code, "%.*s%s%s", (int)(at - error->message), error->message,
                      output, at + strlen(temporary));
}

static bool write_scene(const placed_mesh *mesh, container kind, const char *image,
                        const char *output, convert_result *result, host_error *error)
{
    size_t size;
    char *bytes = file_read_all(image, MAX_SCENE_BYTES, &size, error);
    embedded_lightmap lightmap = {
        {(const uint8_t *)bytes, size}, kind, result->parameters, result->shape.levels > 1};
    output_file *file = bytes ? output_open(output, error) : NULL;
    bool ok = file && glb_write(mesh->file, &lightmap, file, error);
    free(bytes);
    if (!ok) {
        output_discard(file);
        return false;
    }
    result->file_bytes = output_size(file);
    return output_commit(&file, 1, error);
}

bool convert_to_lit_scene(const lm_plugin_v1 *api, const convert_settings *settings, lightmap *map,
                          const char *output, convert_result *result, host_error *error)
{
    *result = (convert_result){0};
    conversion_plan plan;
    if (!plan_lit_scene(api, settings, &plan, error))
        return false;
    const placed_mesh *mesh = lightmap_mesh(map);
    if (!mesh || !mesh->file || lightmap_is_array(map))
        return fail(error, CODE_USAGE, "%s: a .glb takes a mesh file, and a map of one page",
                    output);
    plan.settings.flip = settings->bottom_up || lightmap_found(map)->bottom_up;
    plan.settings.may_write = NULL;
    convert_result claimed = {0};
    output_file *image = claim_output(settings, map, output, &claimed, error)
                             ? output_reserve_name(output, error)
                             : NULL;
    const char *temporary = image ? output_temporary_path(image) : NULL;
    bool ok = image && convert_lightmap(api, &plan.settings, map, temporary, result, error);
    if (ok) {
        char *own = result->files[0];
        result->files[0] = claimed.files[0];
        claimed.files[0] = own;
    }
    advice_subject subject = {&output, 1, result->parameters, .shape = &result->shape,
                              .storage =
                                  ok ? catalog_format(api, NULL, result->format).storage : NULL};
    ok = ok && advice_write(&plan.route, &subject, &result->advice, error) &&
         write_scene(mesh, plan.settings.container.kind, temporary, output, result, error);
    if (!ok && image)
        rename_in_message(error, temporary, output);
    if (!ok)
        convert_result_free(result);
    output_discard(image);
    convert_result_free(&claimed);
    return ok;
}
