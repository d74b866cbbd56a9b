#include "loader/plugin.h"

#include <stdlib.h>
#include <string.h>

lm_format_info catalog_format(const lm_plugin_v1 *api, const char *platform, const char *id)
{
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; id && api->format_info(platform, i, &format, NULL) == LM_OK; i++) {
        if (strcmp(format.id, id) == 0)
            return format;
    }
    return ABI_STRUCT(lm_format_info);
}

lm_platform_info catalog_platform(const lm_plugin_v1 *api, const char *id)
{
    lm_platform_info platform = ABI_STRUCT(lm_platform_info);
    for (uint32_t i = 0; id && api->platform_info(i, &platform, NULL) == LM_OK; i++) {
        if (strcmp(platform.id, id) == 0)
            return platform;
    }
    return ABI_STRUCT(lm_platform_info);
}

bool codec_describe(const lm_plugin_v1 *api, const lm_codec *codec, codec_description *description,
                    host_error *error)
{
    lm_error cause = ABI_STRUCT(lm_error);
    lm_codec_info *info = &description->info;
    *info = ABI_STRUCT(lm_codec_info);
    /* A plugin of the first release leaves these alone. */
    info->exposure = info->blend_gamma = 1;
    lm_status status = api->codec_info(codec, info, &cause);
    if (info->input_count > MAX_CODEC_IMAGES || info->output_count > MAX_CODEC_IMAGES ||
        info->plane_count > MAX_TEXTURE_PLANES)
        return fail(error, CODE_UNSUPPORTED, "the codec has more images than this program takes");
    for (uint32_t i = 0; status == LM_OK && i < info->input_count; i++) {
        description->inputs[i] = ABI_STRUCT(lm_image_info);
        status = api->input_info(codec, i, &description->inputs[i], &cause);
    }
    for (uint32_t i = 0; status == LM_OK && i < info->output_count; i++) {
        description->outputs[i] = ABI_STRUCT(lm_image_info);
        status = api->output_info(codec, i, &description->outputs[i], &cause);
    }
    for (uint32_t i = 0; status == LM_OK && i < info->plane_count; i++) {
        description->planes[i] = ABI_STRUCT(lm_plane_info);
        description->planes[i].alpha_name = "alpha";
        status = api->plane_info(codec, i, &description->planes[i], &cause);
    }
    return status == LM_OK || fail_plugin(error, NULL, &cause);
}

int find_normals_input(const codec_description *codec)
{
    for (uint32_t i = 0; i < codec->info.input_count; i++) {
        if (strcmp(codec->inputs[i].name, NORMALS_INPUT) == 0)
            return (int)i;
    }
    return -1;
}

uint32_t codec_slices(const codec_description *codec)
{
    uint32_t count = 1;
    while (count < codec->info.input_count && (codec->inputs[count].flags & LM_IMAGE_SLICE))
        count++;
    return count;
}

bool codec_takes_option(const lm_plugin_v1 *api, const lm_codec *encoder, const char *key)
{
    lm_option_info option = ABI_STRUCT(lm_option_info);
    for (uint32_t i = 0; api->option_info(encoder, i, &option, NULL) == LM_OK; i++) {
        if (strcmp(option.key, key) == 0)
            return true;
    }
    return false;
}

typedef struct plugin_tasks {
    lm_task *task;
    void *context;
} plugin_tasks;

static void run_task(void *user, uint32_t job, uint32_t worker)
{
    (void)worker;
    const plugin_tasks *tasks = user;
    tasks->task(tasks->context, job);
}

static void run_tasks(void *workers, uint32_t count, lm_task *task, void *context)
{
    pool_run(workers, count, run_task, &(plugin_tasks){task, context});
}

bool codec_finish_analysis(const lm_plugin_v1 *api, lm_codec *encoder, pool *workers,
                           const char *name, host_error *error)
{
    const void *table;
    lm_error cause = ABI_STRUCT(lm_error);
    lm_workers shared = {sizeof shared, .user = workers, .run = run_tasks};
    lm_status status =
        api->get_extension(LM_PARALLEL_EXTENSION, &table, NULL) == LM_OK
            ? ((const lm_parallel_v1 *)table)->finish_analysis(encoder, &shared, &cause)
            : api->finish_analysis(encoder, &cause);
    return status == LM_OK || fail_plugin(error, name, &cause);
}

/* The shader in `language`, or without one the parameters. */
static char *codec_text(const lm_plugin_v1 *api, const lm_codec *codec, const char *language,
                        uint32_t flags, host_error *error)
{
    lm_error cause = ABI_STRUCT(lm_error);
    for (uint32_t capacity = 256, length = 0;; capacity = length + 1) {
        char *text = malloc(capacity);
        if (!text) {
            fail_memory(error);
            return NULL;
        }
        lm_status status =
            language ? api->shader_text(codec, language, flags, text, capacity, &length, &cause)
                     : api->parameters_json(codec, text, capacity, &length, &cause);
        if (status == LM_OK)
            return text;
        free(text);
        if (status != LM_ERROR_CAPACITY || length < capacity) {
            fail_plugin(error, NULL, &cause);
            return NULL;
        }
    }
}

char *codec_parameters(const lm_plugin_v1 *api, const lm_codec *codec, host_error *error)
{
    return codec_text(api, codec, NULL, 0, error);
}

char *codec_shader(const lm_plugin_v1 *api, const lm_codec *codec, const char *language,
                   uint32_t flags, host_error *error)
{
    return codec_text(api, codec, language, flags, error);
}
