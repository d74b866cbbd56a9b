#include "pipeline/conversion.h"
#include "system/common.h"
#include "system/file.h"

bool refuse_overwriting(const char *input, host_error *error)
{
    return fail(error, CODE_USAGE, "%s: it is an input, and will not be overwritten", input);
}

bool claim_output(const convert_settings *settings, const lightmap *map, const char *path,
                  convert_result *result, host_error *error)
{
    if (map && lightmap_reads(map, path))
        return refuse_overwriting(path, error);
    if (!settings_may_write(settings, path, error))
        return false;
    char *copy = text_printf("%s", path);
    if (!copy)
        return fail_memory(error);
    result->files[result->file_count++] = copy;
    return true;
}

void describe_texture(const codec_description *codec, const texture_shape *shape,
                      convert_result *result)
{
    result->format = codec->info.format;
    result->layout = codec->info.layout;
    result->bits_per_texel = codec->info.bits_per_texel;
    result->shape = *shape;
    for (uint32_t p = 0; p < codec->info.plane_count; p++) {
        const lm_plane_info *plane = &codec->planes[p];
        for (uint32_t level = 0; level < shape->levels; level++)
            result->texture_bytes +=
                shape->layers * block_grid_of(plane->storage, shape->width, shape->height,
                                              level + plane->size_shift)
                                    .bytes;
    }
}

void convert_result_free(convert_result *result)
{
    free(result->parameters);
    advice_free(&result->advice);
    for (uint32_t i = 0; i < result->file_count; i++)
        free(result->files[i]);
    *result = (convert_result){0};
}
