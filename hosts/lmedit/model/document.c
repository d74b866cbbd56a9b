#include "model/document.h"

#include "container/reader.h"
#include "model/choices.h"
#include "model/guess.h"
#include "model/tiling.h"
#include "system/common.h"
#include "tiles/scratch.h"

static void clear_document(gpointer data)
{
    document *map = data;
    map->api->close(map->reference, NULL);
    held_rows_free(map->rows);
    lightmap_close(map->files);
    free(map->mesh_normals);
    g_strfreev(map->paths);
}

document *document_ref(document *map)
{
    return g_atomic_rc_box_acquire(map);
}

void document_unref(document *map)
{
    g_atomic_rc_box_release_full(map, clear_document);
}

/* The format of a compressed file is the one to start from, but a download is there to become
 * another. A set in world space cannot be encoded again without its normals, so only its plain
 * light is. */
static bool follow_texture(document *map, host_error *error)
{
    texture_reader *reader = texture_reader_open(map->api, map->paths[0], 0, error);
    codec_description codec;
    bool ok =
        reader && codec_describe(map->api, texture_reader_info(reader)->decoder, &codec, error);
    if (ok && !container_rehearses(texture_reader_info(reader)->kind)) {
        map->settings.format = catalog_format(map->api, NULL, codec.info.format).id;
        if (find_normals_input(&codec) >= 0 && !settings_input(&map->settings, NORMALS_INPUT))
            map->settings.source = NULL;
        else if (!map->settings.layout)
            map->settings.layout = g_intern_string(codec.info.layout);
    }
    texture_reader_close(reader);
    return ok;
}

lightmap *document_reopen(const document *map, host_error *error)
{
    return lightmap_open(map->api, &map->settings, (const char *const *)map->paths,
                         g_strv_length(map->paths), error);
}

const placed_mesh *document_mesh(const document *map)
{
    return map->settings.surface;
}

static bool read_rows(document *map, const atomic_bool *is_cancelled, host_error *error)
{
    lightmap *files = document_reopen(map, error);
    map->rows = files ? hold_rows(lightmap_rows(files), is_cancelled, error) : NULL;
    if (files)
        map->warnings = lightmap_found(files)->warnings;
    bool ok = map->rows && lightmap_complete(files, &map->settings, error);
    if (ok && document_mesh(map))
        map->files = files;
    else
        lightmap_close(files);
    return ok;
}

static bool open_reference(document *map, const atomic_bool *is_cancelled, host_error *error)
{
    const row_source *size = &map->rows->base;
    map->reference = settings_open_reference(map->api, &map->settings, size->width, size->height,
                                             size->layers, error);
    return map->reference &&
           analyse_rows(map->api, map->reference, map->rows, map->settings.threads, is_cancelled,
                        error) &&
           codec_describe(map->api, map->reference, &map->codec, error) &&
           mesh_check_fit(document_mesh(map), map->reference, &map->warnings, error);
}

static lm_image mesh_normals_of(const document *map, uint32_t layer)
{
    const row_source *size = &map->rows->base;
    return (lm_image){sizeof(lm_image),
                      LM_TYPE_FLOAT,
                      map->mesh_normals + (size_t)3 * layer * size->width * size->height,
                      sizeof(float[3]),
                      (int64_t)(size->width * sizeof(float[3])),
                      .width = size->width,
                      .height = size->height,
                      .channels = 3};
}

static bool take_mesh_normals(document *map, host_error *error)
{
    const placed_mesh *mesh = document_mesh(map);
    if (!mesh || find_normals_input(&map->codec) < 0 || document_normals(map, 0, &(lm_image){0}))
        return true;
    const row_source *size = &map->rows->base;
    map->mesh_normals =
        allocate_zeroed((size_t)size->width * size->height * size->layers, sizeof(float[3]), error);
    tiling tiles = tiling_for(&map->codec.info, size->width, size->height, size->layers);
    bool ok = map->mesh_normals != NULL;
    for (uint32_t i = 0; ok && i < tiling_count(&tiles); i++) {
        lm_tile tile = tile_of_rect(tiling_rect(&tiles, i), tiling_layer(&tiles, i));
        lm_image normals = mesh_normals_of(map, tile.layer);
        tile.outputs = (const lm_image *[]){NULL, &normals};
        tile.output_count = 2;
        ok = call_tile(mesh->table->surface_tile, map->reference, &tile, error);
    }
    return ok;
}

static bool count_light(document *map, host_error *error)
{
    const row_source *size = &map->rows->base;
    tiling tiles = tiling_for(&map->codec.info, size->width, size->height, size->layers);
    for (uint32_t i = 0; i < tiling_count(&tiles); i++) {
        g_auto(image_set) outputs = {0};
        texel_rect rect = tiling_rect(&tiles, i);
        if (!document_reference(map, map->reference, tiling_layer(&tiles, i), rect, 1, &outputs))
            return fail_memory(error);
        histogram_add(&map->light, outputs.images[0].data, (size_t)rect.width * rect.height);
    }
    return true;
}

document *document_open(const lm_plugin_v1 *api, const convert_settings *settings,
                        const char *const *paths, const atomic_bool *is_cancelled,
                        host_error *error)
{
    g_autoptr(document) map = g_atomic_rc_box_new0(document);
    map->api = api;
    map->paths = g_strdupv((GStrv)paths);
    map->settings = *settings;
    map->settings.flip = false;
    map->is_compressed = !paths[1] && plugin_decodes_texture(api, paths[0]);
    guess_reading(api, &map->settings, map->paths);
    if ((map->is_compressed && !follow_texture(map, error)) ||
        !read_rows(map, is_cancelled, error) || !open_reference(map, is_cancelled, error) ||
        !take_mesh_normals(map, error) || !count_light(map, error))
        return NULL;
    map->settings.source = g_intern_string(map->codec.info.source);
    return g_steal_pointer(&map);
}

bool document_has_blocks(const document *map)
{
    return map->is_compressed && map->settings.stacked_pages <= 1;
}

static bool reference_every(const document *map, lm_codec *encoder, uint32_t layer, texel_rect rect,
                            uint32_t step, image_set *outputs)
{
    input_windows inputs;
    held_rows_as_inputs(map->rows, layer, step, &inputs);
    lm_codec_info info = ABI_STRUCT(lm_codec_info);
    map->api->codec_info(encoder, &info, NULL);
    image_set_add(outputs, rect, info.output_count);
    lm_tile tile = tile_of_rect(rect, layer);
    tile.inputs = inputs.list;
    tile.input_count = inputs.count;
    tile.outputs = outputs->list;
    tile.output_count = outputs->count;
    return map->api->reference_tile(encoder, &tile, NULL) == LM_OK;
}

bool document_reference(const document *map, lm_codec *encoder, uint32_t layer, texel_rect rect,
                        uint32_t step, image_set *outputs)
{
    if (step == 1 || !document_mesh(map) || rect.width == 0 || rect.height == 0)
        return reference_every(map, encoder, layer, rect, step, outputs);
    /* What a mesh does to a texel goes by its true place. */
    texel_rect whole = {rect.x * step, rect.y * step, (rect.width - 1) * step + 1,
                        (rect.height - 1) * step + 1};
    g_auto(image_set) all = {0};
    if (!reference_every(map, encoder, layer, whole, 1, &all))
        return false;
    image_set_add(outputs, rect, all.count);
    for (uint32_t i = 0; i < all.count; i++) {
        for (uint32_t at = 0; at < rect.width * rect.height; at++) {
            uint32_t x = at % rect.width, y = at / rect.width;
            memcpy(texel_at(&outputs->images[i], x, y),
                   texel_at(&all.images[i], x * step, y * step), sizeof(float[4]));
        }
    }
    return true;
}

bool document_normals(const document *map, uint32_t layer, lm_image *normals)
{
    if (map->mesh_normals) {
        *normals = mesh_normals_of(map, layer);
        return true;
    }
    int input = find_normals_input(&map->codec);
    if (input < 0)
        return false;
    input_windows inputs;
    held_rows_as_inputs(map->rows, layer, 1, &inputs);
    *normals = inputs.images[input];
    return inputs.list[input] != NULL;
}
