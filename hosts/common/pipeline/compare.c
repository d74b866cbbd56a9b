#include <cjson/cJSON.h>

#include "pipeline/convert.h"
#include "pipeline/encode.h"
#include "source/lightmap.h"
#include "system/common.h"

typedef struct comparison {
    work job;
    convert_settings settings;
    texture_reader *reader;
    const texture_info *info;
    lightmap *map;
    row_source *padded;
    lm_codec *reference;
    meter *gauge;
    bool has_all_planes;
} comparison;

static bool was_padded_from(const texture_info *info, const row_source *source)
{
    cJSON *parameters = cJSON_Parse(info->parameters);
    const cJSON *size = cJSON_GetObjectItemCaseSensitive(parameters, "source_size");
    bool was = cJSON_GetNumberValue(cJSON_GetArrayItem(size, 0)) == source->width &&
               cJSON_GetNumberValue(cJSON_GetArrayItem(size, 1)) == source->height;
    cJSON_Delete(parameters);
    return was && source->width <= info->shape.width && source->height <= info->shape.height;
}

/* A set that is one array has one source, which bears its layout's name. */
static const char *layout_of(const lm_plugin_v1 *api, const texture_info *info)
{
    lm_codec_info codec = ABI_STRUCT(lm_codec_info);
    api->codec_info(info->decoder, &codec, NULL);
    return codec.layout;
}

static bool open_source(comparison *c, const char *const *paths, uint32_t count, host_error *error)
{
    const texture_shape *shape = &c->info->shape;
    convert_settings *settings = &c->settings;
    settings->ignore_godot_import = true;
    settings->array = shape->layers > 1 && count > 1;
    settings->stacked_pages = 0;
    if (c->info->slices > 1 && !settings->source)
        settings->source = layout_of(c->job.api, c->info);
    codec_description codec;
    if (!settings_describe(c->job.api, &(convert_settings){.source = settings->source}, &codec,
                           error))
        return false;
    uint32_t slices = shape->layers * (count > shape->layers ? 1 : codec_slices(&codec));
    if (slices > count && !is_texture_file(paths[0]))
        settings->stacked_pages = slices / count;
    c->map = lightmap_open(c->job.api, settings, paths, count, error);
    if (!c->map || !lightmap_complete(c->map, settings, error))
        return false;
    bool is_bottom_up = settings->bottom_up || lightmap_found(c->map)->bottom_up;
    if (!lightmap_set_flip(c->map, shape->bottom_up != is_bottom_up, error))
        return false;
    row_source *source = lightmap_rows(c->map);
    bool is_same_size = source->width == shape->width && source->height == shape->height;
    if (source->layers != shape->layers || !(is_same_size || was_padded_from(c->info, source)))
        return fail(error, CODE_INVALID_FILE, "%s: it is %ux%ux%u, but %s is %ux%ux%u", paths[0],
                    source->width, source->height, source->layers, c->info->paths[0], shape->width,
                    shape->height, shape->layers);
    c->padded = rows_padded(source, shape->width, shape->height, error);
    return c->padded && overlook_padding(&c->job, &c->settings, source, c->padded, error);
}

static bool measure_texture(comparison *c, measures *result, host_error *error)
{
    const texture_shape *shape = &c->info->shape;
    c->reference = open_analysed_reference(&c->job, &c->settings, c->padded, 0.2, error);
    if (!c->reference)
        return false;
    const row_source *source = lightmap_rows(c->map);
    meter_request request = {c->settings.measure ? c->settings.measure : MEASURE_ALL,
                             c->reference,
                             c->info->parameters,
                             c->info->planes[0].storage->vk_format,
                             *shape,
                             source->width,
                             .height = source->height,
                             .has_all_planes = c->has_all_planes,
                             .surface = c->settings.surface};
    c->gauge = meter_open(&c->job, &request, error);
    work_stage(&c->job, 1, (uint64_t)shape->width * shape->height * shape->layers);
    if (!c->gauge || !meter_add_all(c->gauge, c->padded, read_texture_blocks, c->reader, error))
        return false;
    *result = meter_result(c->gauge);
    return true;
}

bool compare_files(const lm_plugin_v1 *api, const convert_settings *settings, const char *texture,
                   const char *const *sources, uint32_t source_count, measures *result,
                   host_error *error)
{
    if (source_count == 0)
        return fail(error, CODE_USAGE, "%s: no source image is given to compare it with", texture);
    comparison c = {.settings = *settings};
    if (!work_begin(&c.job, api, settings_work(settings), error))
        return false;
    /* A set's first file can be measured without the others. */
    c.reader = texture_reader_open(api, texture, 0, error);
    c.has_all_planes = c.reader != NULL;
    if (!c.reader)
        c.reader = texture_reader_open(api, texture, LM_DECODE_LIGHT_ONLY, error);
    c.info = c.reader ? texture_reader_info(c.reader) : NULL;
    bool ok = c.info && open_source(&c, sources, source_count, error) &&
              measure_texture(&c, result, error);
    meter_close(c.gauge);
    api->close(c.reference, NULL);
    rows_close(c.padded);
    lightmap_close(c.map);
    texture_reader_close(c.reader);
    work_end(&c.job);
    return ok;
}
