/* The conversions that end in an EXR file. */
#include <string.h>

#include "image/decoded.h"
#include "pipeline/conversion.h"
#include "pipeline/encode.h"
#include "pipeline/exr_writer.h"
#include "pipeline/findings.h"
#include "system/common.h"
#include "system/file.h"

/* Closes the image, which may be NULL. */
static bool write_image(image_file *image, const convert_settings *settings, const char *output,
                        convert_result *result, host_error *error)
{
    bool ok = image && image_write_exr(image, 0, image->part_count, output, settings, error);
    if (ok) {
        result->source_width = image->parts->width;
        result->source_height = image->parts->height;
    }
    image_close(image);
    host_error ignored;
    FILE *written =
        ok && file_is_regular(output) ? file_open(output, &result->file_bytes, &ignored) : NULL;
    if (written)
        (void)fclose(written);
    return ok;
}

static bool describe_file(const lm_plugin_v1 *api, const texture_info *info, bool has_normals,
                          convert_result *result, host_error *error)
{
    codec_description codec;
    if (!texture_describe(api, info, &codec, error))
        return false;
    describe_texture(&codec, &info->shape, result);
    if (!has_normals && find_normals_input(&codec) >= 0)
        warn_user(&result->warnings,
                  "the set is in world space: without --normals its highlight is only an estimate");
    if (!info->parameters) {
        warn_user(&result->warnings,
                  "it has no lmcodec parameters, so its samples count as linear light");
        return true;
    }
    result->parameters = text_printf("%s", info->parameters);
    return result->parameters || fail_memory(error);
}

static image_file *open_light(const lm_plugin_v1 *api, const convert_settings *settings,
                              texture_reader *reader, uint32_t level, image_file *normals,
                              convert_result *result, host_error *error)
{
    image_file *image = image_from_texture(api, reader, level, settings->threads, normals, error);
    if (image && !settings->keep_primaries)
        image_decode_to_bt709(image);
    if (image)
        warn_of_all(&result->warnings, &image->tags.warnings);
    return image;
}

static bool check_not_input(const texture_info *info, const char *normals, const char *output,
                            host_error *error)
{
    bool is_input = normals && file_is_same(normals, output);
    for (uint32_t p = 0; p < info->plane_count; p++)
        is_input |= file_is_same(info->paths[p], output);
    return !is_input || refuse_overwriting(output, error);
}

bool decode_file(const lm_plugin_v1 *api, const convert_settings *settings, const char *input,
                 uint32_t level, const char *output, convert_result *result, host_error *error)
{
    *result = (convert_result){0};
    texture_reader *reader = texture_reader_open(api, input, 0, error);
    if (!reader)
        return false;
    const texture_info *info = texture_reader_info(reader);
    const char *normals_path = settings_input(settings, NORMALS_INPUT);
    image_file *normals = normals_path ? image_open(&(image_access){api, settings->threads, false},
                                                    normals_path, error)
                                       : NULL;
    bool ok = (normals || !normals_path) && check_not_input(info, normals_path, output, error) &&
              claim_output(settings, NULL, output, result, error) &&
              describe_file(api, info, normals != NULL, result, error) &&
              write_image(open_light(api, settings, reader, level, normals, result, error),
                          settings, output, result, error);
    image_close(normals);
    texture_reader_close(reader);
    if (!ok)
        convert_result_free(result);
    return ok;
}

static bool has_coverage(const texel_layout *layout)
{
    bool found = layout->inputs[0].channels == 4;
    for (uint32_t i = 1; i < layout->input_count; i++)
        found |= (layout->inputs[i].flags & LM_IMAGE_COVERAGE) && layout->inputs[i].channels;
    return found;
}

static image_file *open_reference(const work *job, lm_codec *encoder, lightmap *map,
                                  convert_result *result, host_error *error)
{
    codec_description codec;
    if (!codec_describe(job->api, encoder, &codec, error))
        return NULL;
    warn_of_all(&result->warnings, &lightmap_found(map)->warnings);
    warn_of_findings(&codec.info, &ABI_STRUCT(lm_tile_report), &result->warnings);
    row_source *rows = lightmap_rows(map);
    image_file *image = image_from_reference(job->api, encoder, rows, has_coverage(&rows->layout),
                                             job->options.threads, error);
    if (image)
        image->tags.primaries = lightmap_found(map)->kept_primaries;
    return image;
}

bool write_reference(const lm_plugin_v1 *api, const convert_settings *settings, lightmap *map,
                     const char *output, convert_result *result, host_error *error)
{
    row_source *rows = lightmap_rows(map);
    *result = (convert_result){.shape = {rows->width, rows->height, rows->layers, .levels = 1}};
    /* The lightmap has flipped its rows already, and the bar is for the writing alone. */
    convert_settings writing = *settings;
    writing.flip = false;
    work job;
    if (!lightmap_complete(map, &writing, error) ||
        !work_begin(&job, api, (work_options){settings->threads, .tile = settings->tile}, error))
        return false;
    lm_codec *encoder =
        settings_open_reference(api, &writing, rows->width, rows->height, rows->layers, error);
    bool ok = encoder && claim_output(settings, map, output, result, error) &&
              analyse_source(&job, encoder, rows, 1, error) &&
              mesh_check_fit(writing.surface, encoder, &result->warnings, error) &&
              write_image(open_reference(&job, encoder, map, result, error), &writing, output,
                          result, error);
    api->close(encoder, NULL);
    work_end(&job);
    if (!ok)
        convert_result_free(result);
    return ok;
}
