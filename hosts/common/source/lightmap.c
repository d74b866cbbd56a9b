#include "source/lightmap.h"

#include <string.h>

#include "container/reader.h"
#include "source/bundle.h"
#include "source/godot_form.h"
#include "source/godot_import.h"
#include "source/named_inputs.h"
#include "source/own_set.h"
#include "system/common.h"
#include "system/file.h"

#define NO_BUNDLE UINT32_MAX

/* Pages come from one bundle after another, and only one is open at a time. */
typedef struct page_rows {
    row_source base;
    lightmap *map;
} page_rows;

struct lightmap {
    row_source base; /* what callers read: `upright`, or that flipped */
    page_rows pages;
    row_source *kept, *upright;
    const lm_plugin_v1 *api;
    convert_settings settings;
    codec_description codec;
    input_encoding *encoding;
    const char *const *paths;
    uint32_t path_count, bundle_count, pages_per_bundle, stacked_pages;
    bundle open;
    uint32_t open_index;
    path_list companions;
    bool is_sequential, pages_are_imported, is_joined;
    lightmap_findings found;
    own_set set;
    placed_mesh *mesh;
};

/* ---- Which file is which input ------------------------------------------------------------ */

static bool assign_paths(const lightmap *map, uint32_t index, bundle_request *request,
                         host_error *error)
{
    uint32_t next = index, end = map->settings.array ? index + 1 : map->path_count;
    for (uint32_t i = 0; i < map->codec.info.input_count; i++) {
        if (!named_path(&map->settings, &map->codec, i, index, map->bundle_count,
                        &request->paths[i], error))
            return false;
        if (!request->paths[i] && next < end && !(map->codec.inputs[i].flags & LM_IMAGE_COVERAGE))
            request->paths[i] = map->paths[next++];
    }
    return next == end || fail(error, CODE_USAGE,
                               "%u inputs are too many for one output file: give a folder "
                               "as the output, or make them the pages of an array with --array",
                               map->path_count);
}

/* Takes over `image`, which may be NULL. */
static bool open_bundle(lightmap *map, uint32_t index, image_file *image, host_error *error)
{
    bundle_close(&map->open);
    map->open_index = NO_BUNDLE;
    bundle_request request = {map->api,      &map->settings,   &map->codec,
                              map->encoding, &map->companions, .first_image = image};
    if (!assign_paths(map, index, &request, error)) {
        image_close(image);
        return false;
    }
    if (!bundle_open(&map->open, &request, error))
        return false;
    map->open_index = index;
    return true;
}

/* ---- Size and layout ---------------------------------------------------------------------- */

static bool take_size(lightmap *map, host_error *error)
{
    row_source *pages = &map->pages.base;
    const bundle *files = &map->open;
    uint32_t stacked = map->stacked_pages = files->stacked_pages;
    map->is_joined = files->is_joined;
    pages->width = files->width;
    pages->height = files->height / stacked;
    if (files->height % stacked && map->pages_are_imported)
        return fail(error, CODE_INVALID_FILE,
                    "%s: its %u rows do not divide into the %u pages that %s.import names; "
                    "--layers N overrides that",
                    pages->name, files->height, stacked, path_name(pages->name));
    if (files->height % stacked)
        return fail(error, CODE_USAGE, "%s: its %u rows do not divide into %u pages", pages->name,
                    files->height, stacked);
    if (pages->height > LM_MAX_SIDE)
        return fail(error, CODE_UNSUPPORTED, "%s: %ux%u is beyond the limit of %u texels a side",
                    pages->name, pages->width, pages->height, LM_MAX_SIDE);
    uint64_t layers = (uint64_t)stacked * files->pages * map->bundle_count;
    if (layers > LM_MAX_LAYERS)
        return fail(error, CODE_UNSUPPORTED, "%s: %.0f pages are beyond the limit of %u",
                    pages->name, (double)layers, LM_MAX_LAYERS);
    map->pages_per_bundle = stacked * files->pages;
    pages->layers = (uint32_t)layers;
    pages->layout.input_count = map->codec.info.input_count;
    for (uint32_t i = 0; i < pages->layout.input_count; i++)
        pages->layout.inputs[i] =
            (struct texel_input){0, bundle_channels(files, i), map->codec.inputs[i].flags};
    return true;
}

static bool check_like_first(const lightmap *map, host_error *error)
{
    const row_source *pages = &map->pages.base;
    const bundle *files = &map->open;
    const char *path = files->inputs[0].image->path;
    uint32_t stacked = map->stacked_pages;
    if (files->width != pages->width || files->height != pages->height * stacked ||
        files->pages * stacked != map->pages_per_bundle)
        return fail(error, CODE_INVALID_FILE,
                    "%s: it is %ux%u, but the pages of an array must be "
                    "alike, and %s is %ux%u",
                    path, files->width, files->height, pages->name, pages->width,
                    pages->height * stacked);
    for (uint32_t i = 1; i < pages->layout.input_count; i++) {
        if (bundle_channels(files, i) != pages->layout.inputs[i].channels)
            return fail(error, CODE_INVALID_FILE, "%s: only one of it and %s has the layer '%s'",
                        path, pages->name, map->codec.inputs[i].name);
    }
    return true;
}

static bool take_findings(lightmap *map, uint32_t index, host_error *error)
{
    const bundle *files = &map->open;
    const image_file *image = files->inputs[0].image;
    lightmap_findings *found = &map->found;
    for (uint32_t i = 0; i < files->warnings.count; i++)
        warn_user(&found->warnings, "%s%s%s", index ? path_name(image->path) : "",
                  index ? ": " : "", files->warnings.text[i]);
    if (index == 0) {
        found->bottom_up = image->tags.bottom_up;
        memcpy(found->source_size, image->tags.source_size, sizeof found->source_size);
        found->kept_primaries = files->kept_primaries;
    }
    if (found->source_size[0] && map->settings.stacked_pages > 1)
        return fail(error, CODE_USAGE, "%s: it was padded, so it cannot be cut into pages",
                    image->path);
    const char *difference =
        found->bottom_up != image->tags.bottom_up ? "origin"
        : memcmp(found->source_size, image->tags.source_size, sizeof found->source_size) != 0
            ? "uv_scale"
        : !primaries_are_same(&found->kept_primaries, &files->kept_primaries) ? "primaries"
                                                                              : NULL;
    return !difference ||
           fail(error, CODE_INVALID_FILE,
                "%s: it differs from %s in its %s, but the pages of an array must be alike",
                image->path, map->pages.base.name, difference);
}

/* Opens every file once, so that a bad one is found before any work is done. */
static bool survey(lightmap *map, image_file *image, host_error *error)
{
    texel_layout *layout = &map->pages.base.layout;
    for (uint32_t index = 0; index < map->bundle_count; index++) {
        if (!open_bundle(map, index, image, error) ||
            !(index == 0 ? take_size(map, error) : check_like_first(map, error)) ||
            !take_findings(map, index, error))
            return false;
        layout->inputs[0].channels =
            max_u32(layout->inputs[0].channels, bundle_channels(&map->open, 0));
        map->is_sequential |= map->open.is_sequential;
    }
    for (uint32_t i = 0; i < layout->input_count; i++) {
        layout->inputs[i].first = layout->floats;
        layout->floats += bundle_floats(&map->open.request, i, layout->inputs[i].channels);
    }
    return true;
}

/* ---- Rows --------------------------------------------------------------------------------- */

static bool read_pages(row_source *base, uint32_t layer, uint32_t y, uint32_t count, float *texels,
                       host_error *error)
{
    lightmap *map = ((page_rows *)base)->map;
    uint32_t index = layer / map->pages_per_bundle, page = layer % map->pages_per_bundle;
    uint32_t stacked = map->stacked_pages;
    if (index != map->open_index &&
        !(open_bundle(map, index, NULL, error) && check_like_first(map, error)))
        return false;
    return bundle_read(&map->open, &base->layout, page / stacked, page % stacked * base->height + y,
                       count, texels, error);
}

/* The picture turns over. Padding stays after it, and repeats its new last row. */
static bool read_flipped(const lightmap *map, uint32_t layer, uint32_t y, uint32_t count,
                         float *texels, host_error *error)
{
    row_source *upright = map->upright;
    uint32_t height = map->found.source_size[1] ? map->found.source_size[1] : upright->height;
    uint32_t first = min_u32(y, height - 1), real_rows = min_u32(count, height - first);
    size_t floats = rows_floats(upright);
    if (!upright->read(upright, layer, height - first - real_rows, real_rows, texels, error))
        return false;
    rows_reverse(texels, real_rows, floats);
    for (uint32_t row = real_rows; row < count; row++)
        memcpy(texels + row * floats, texels + (row - 1) * floats, floats * sizeof(float));
    return true;
}

static bool read_page(const lightmap *map, uint32_t layer, uint32_t y, uint32_t count,
                      float *texels, host_error *error)
{
    return map->settings.flip ? read_flipped(map, layer, y, count, texels, error)
                              : map->upright->read(map->upright, layer, y, count, texels, error);
}

static bool is_bottom_up(const lightmap *map)
{
    return map->settings.bottom_up || map->found.bottom_up;
}

static page_form form_of_pages(const lightmap *map)
{
    if (map->bundle_count > 1)
        return PAGES_SEPARATE;
    return map->stacked_pages > 1 && is_bottom_up(map) ? PAGES_CUT_UP : PAGES_CUT;
}

/* With settings.stacks_pages, its rows run through all the pages. */
static bool read_lightmap(row_source *base, uint32_t layer, uint32_t y, uint32_t count,
                          float *texels, host_error *error)
{
    const lightmap *map = (lightmap *)base;
    const row_source *pages = map->upright;
    bool runs_up = base->layers < pages->layers && form_of_pages(map) == PAGES_CUT_UP;
    for (uint32_t rows, end = y + count; y < end; y += rows, texels += rows * rows_floats(base)) {
        uint32_t page = layer + y / pages->height, top = y % pages->height;
        rows = min_u32(end - y, pages->height - top);
        if (!read_page(map, runs_up ? pages->layers - 1 - page : page, top, rows, texels, error))
            return false;
    }
    return true;
}

static void close_nothing(row_source *base)
{
    (void)base;
}

bool lightmap_set_flip(lightmap *map, bool flip, host_error *error)
{
    map->settings.flip = flip;
    if (map->mesh)
        mesh_orient(map->mesh, is_bottom_up(map) != flip);
    /* Reading a PNG from the bottom up would take quadratic time. */
    if (map->kept || (rows_bytes(map->upright) > MAX_KEPT_BYTES && !(map->is_sequential && flip)))
        return true;
    map->kept = rows_kept(&map->pages.base, error);
    if (map->kept)
        map->upright = map->kept;
    return map->kept != NULL;
}

static bool arrange_rows(lightmap *map, host_error *error)
{
    map->upright = &map->pages.base;
    map->base = map->pages.base;
    map->base.read = read_lightmap;
    if (!map->settings.stacks_pages || map->base.layers == 1)
        return true;
    if (map->found.source_size[0] || map->base.height * map->base.layers > LM_MAX_SIDE)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: its %u pages are padded or too high to be one image; convert each with "
                    "--mesh-page",
                    map->base.name, map->base.layers);
    map->base.height *= map->base.layers;
    map->base.layers = 1;
    return true;
}

/* ---- Opening ------------------------------------------------------------------------------ */

static bool describe_inputs(lightmap *map, host_error *error)
{
    lm_codec *encoder = settings_open_reference(map->api, &map->settings, 0, 0, 0, error);
    bool ok = encoder && codec_describe(map->api, encoder, &map->codec, error);
    map->api->close(encoder, NULL);
    return ok && check_input_names(&map->settings, &map->codec, error);
}

static lightmap *new_lightmap(const lm_plugin_v1 *api, const convert_settings *settings,
                              const char *name, uint32_t bundle_count, host_error *error)
{
    lightmap *map = allocate_zeroed(1, sizeof *map, error);
    if (!map)
        return NULL;
    map->api = api;
    map->settings = *settings;
    map->pages = (page_rows){{.name = name, .read = read_pages, .close = close_nothing}, map};
    map->bundle_count = bundle_count;
    map->encoding = input_encoding_open(api, settings->input_encoding, error);
    if (map->encoding && describe_inputs(map, error))
        return map;
    lightmap_close(map);
    return NULL;
}

static bool read_godot_imports(lightmap *map, host_error *error)
{
    uint32_t pages = 0, others;
    if (map->settings.ignore_godot_import && codec_slices(&map->codec) == 1)
        return true;
    /* --layers overrides even a file that cannot be read. */
    if (!godot_import_beside(map->paths[0], &pages, &map->found.warnings, error) &&
        !map->settings.stacked_pages)
        return false;
    map->found.black_is_unused = pages && !has_coverage_setting(&map->settings, &map->codec);
    if (map->settings.stacked_pages)
        return true;
    for (uint32_t i = 1; i < map->bundle_count; i++) {
        if (!godot_import_beside(map->paths[i], &others, &map->found.warnings, error))
            return false;
        if (max_u32(others, 1) != max_u32(pages, 1))
            return fail(error, CODE_INVALID_FILE,
                        "%s: by their .import files it has %u pages and %s has %u, but the files "
                        "of an array must be alike",
                        map->paths[i], max_u32(others, 1), map->paths[0], max_u32(pages, 1));
    }
    map->pages_are_imported = pages > 1;
    map->settings.stacked_pages = pages > 1 || codec_slices(&map->codec) > 1 ? pages : 0;
    return true;
}

static bool open_mesh(lightmap *map, bool is_file, host_error *error)
{
    if (!mesh_is_given(&map->settings.mesh))
        return true;
    const row_source *rows = &map->base;
    const uint32_t *lit = map->found.source_size;
    map_pages pages = {rows->name,
                       lit[0] ? lit[0] : rows->width,
                       lit[1] ? lit[1] : rows->height,
                       map->upright->layers,
                       form_of_pages(map),
                       map->settings.stacks_pages};
    /* A Godot atlas that stays whole still has the pages that a mesh may name. */
    uint32_t imported = 0;
    if (is_file && pages.count == 1 && map->settings.ignore_godot_import &&
        godot_import_beside(rows->name, &imported, &(warning_list){0}, &(host_error){0}) &&
        imported > 1) {
        pages.count = imported;
        pages.is_stacked = true;
    }
    map->mesh = mesh_open(map->api, &map->settings.mesh, &pages, error);
    return map->mesh != NULL;
}

static lightmap *finish_opening(lightmap *map, image_file *image, host_error *error)
{
    if ((image || read_godot_imports(map, error)) && survey(map, image, error) &&
        arrange_rows(map, error) && open_mesh(map, !image, error) &&
        lightmap_set_flip(map, map->settings.flip, error) &&
        inspect_bands(map->upright, &map->codec, settings_option(&map->settings, FORM_OPTION),
                      &map->found.form, &map->found.warnings, error))
        return map;
    lightmap_close(map);
    return NULL;
}

lightmap *lightmap_open(const lm_plugin_v1 *api, const convert_settings *settings,
                        const char *const *paths, uint32_t count, host_error *error)
{
    if (count == 0) {
        fail(error, CODE_USAGE, "no input file is given");
        return NULL;
    }
    own_set set = own_set_find(api, settings, paths[0]);
    convert_settings reading = *settings;
    lightmap *map = own_set_apply(&set, &reading, error)
                        ? new_lightmap(api, &reading, paths[0], settings->array ? count : 1, error)
                        : NULL;
    if (!map)
        return NULL;
    map->set = set;
    map->paths = paths;
    map->path_count = count;
    if (!finish_opening(map, NULL, error))
        return NULL;
    if (!reading.source && !settings->layout && !settings->layer && !settings->input_encoding)
        map->found.likely = recognise_bake(map->open.inputs[0].image, settings->stacked_pages);
    warn_of_recognition(map->found.likely, &map->found.warnings);
    return map;
}

lightmap *lightmap_from_image(const lm_plugin_v1 *api, const convert_settings *settings,
                              image_file *image, host_error *error)
{
    lightmap *map = new_lightmap(api, settings, image->path, 1, error);
    if (!map) {
        image_close(image);
        return NULL;
    }
    map->paths = &map->pages.base.name;
    map->path_count = 1;
    return finish_opening(map, image, error);
}

void lightmap_close(lightmap *map)
{
    if (!map)
        return;
    mesh_close(map->mesh);
    rows_close(map->kept);
    bundle_close(&map->open);
    input_encoding_close(map->encoding);
    path_list_free(&map->companions);
    free(map);
}

row_source *lightmap_rows(lightmap *map)
{
    return &map->base;
}

const lightmap_findings *lightmap_found(const lightmap *map)
{
    return &map->found;
}

const placed_mesh *lightmap_mesh(const lightmap *map)
{
    return map->mesh;
}

bool lightmap_complete(const lightmap *map, convert_settings *settings, host_error *error)
{
    settings->surface = map->mesh;
    if (!own_set_apply(&map->set, settings, error))
        return false;
    settings->source = settings->source ? settings->source : map->settings.source;
    return !map->found.form || settings_option(settings, FORM_OPTION) ||
           settings_add_option(settings, FORM_OPTION, map->found.form, error);
}

bool lightmap_is_array(const lightmap *map)
{
    bool is_asked = map->settings.array || (map->settings.stacked_pages && !map->is_joined);
    return (is_asked && !map->settings.stacks_pages) || map->base.layers > 1;
}

/* A compressed input may be a set of files. */
static bool is_part_of(const lightmap *map, const char *input, const char *path)
{
    host_error ignored;
    texture_reader *reader = file_is_regular(input) && file_exists(path) && is_texture_file(input)
                                 ? texture_reader_open(map->api, input, 0, &ignored)
                                 : NULL;
    bool is_part = file_is_same(input, path);
    for (uint32_t p = 0; reader && p < texture_reader_info(reader)->plane_count; p++)
        is_part |= file_is_same(texture_reader_info(reader)->paths[p], path);
    texture_reader_close(reader);
    return is_part;
}

bool lightmap_reads(const lightmap *map, const char *path)
{
    bool reads = mesh_reads(map->mesh, path);
    for (uint32_t i = 0; i < map->path_count; i++)
        reads |= is_part_of(map, map->paths[i], path);
    for (uint32_t i = 0; i < map->settings.input_count; i++)
        reads |= file_is_same(map->settings.inputs[i].value, path);
    for (uint32_t i = 0; i < map->companions.count; i++)
        reads |= file_is_same(map->companions.paths[i], path);
    return reads;
}
