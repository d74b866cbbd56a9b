#include <string.h>

#include "create.h"
#include "system/common.h"

#define VK_PREFIX "VK_FORMAT_"

const lm_storage_info *find_vk_storage(const lm_plugin_v1 *api, const char *text)
{
    const lm_storage_info *storage;
    for (uint32_t i = 0; api->storage_info(i, &storage, NULL) == LM_OK; i++) {
        if (is_enumerator(text, VK_PREFIX, storage->vk_name))
            return storage;
    }
    return NULL;
}

/* Options can change a format's storage, as between sRGB and linear, so the encoder must say. */
static bool encodes_to(const invocation *call, const char *format, const lm_storage_info *storage,
                       host_error *error)
{
    convert_settings trial = call->settings;
    trial.format = format;
    lm_codec *codec = settings_open_encoder(call->api, &trial, 0, 0, 1, error);
    lm_plane_info plane = ABI_STRUCT(lm_plane_info);
    bool matches = codec && call->api->plane_info(codec, 0, &plane, NULL) == LM_OK &&
                   plane.storage->vk_format == storage->vk_format;
    (void)call->api->close(codec, NULL);
    return matches;
}

static void list_vk_names(const lm_plugin_v1 *api, const char *platform, name_list *names)
{
    const lm_storage_info *storage;
    for (uint32_t i = 0; api->storage_info(i, &storage, NULL) == LM_OK; i++) {
        lm_format_info format = ABI_STRUCT(lm_format_info);
        bool is_used = false;
        for (uint32_t j = 0; !is_used && api->format_info(platform, j, &format, NULL) == LM_OK; j++)
            is_used = format.plane_count == 1 && format.storage == storage;
        /* One ASTC block size stands for the rest, which would fill the screen. */
        if (is_used && storage->block_width <= 4)
            name_list_add(names, storage->vk_name);
    }
}

static bool refuse_name(const invocation *call, host_error *error)
{
    const char *platform = call->settings.platform;
    name_list names = {0};
    list_vk_names(call->api, platform, &names);
    return fail(
        error, CODE_USAGE,
        "--format %s holds no lightmap%s%s; use an id from `lmconvert --list-formats`, or a "
        "VkFormat such as %s",
        call->settings.format, platform ? " on " : "", platform ? platform : "", names.text);
}

static void announce(const invocation *call, const lm_format_info *format)
{
    if ((format->storage->flags & LM_STORAGE_FLOAT) || ((create_options *)call->options)->quiet)
        return;
    char text[256];
    (void)snprintf(text, sizeof text,
                   "holds light as %s, which a shader must decode; pass --format %s to confirm it",
                   format->id, format->id);
    print_warning(call, call->output, text);
}

bool resolve_vk_format(invocation *call, host_error *error)
{
    convert_settings *settings = &call->settings;
    /* Our ids have no underscore, and every VkFormat has one. */
    if (!settings->format || !strchr(settings->format, '_'))
        return true;
    const lm_storage_info *storage = find_vk_storage(call->api, settings->format);
    lm_format_info format = ABI_STRUCT(lm_format_info);
    lm_error cause = ABI_STRUCT(lm_error);
    lm_status status = LM_END;
    error->code = CODE_OK;
    for (uint32_t i = 0;
         (status = call->api->format_info(settings->platform, i, &format, &cause)) == LM_OK; i++) {
        host_error ignored;
        if (storage && format.plane_count == 1 && strcmp(format.storage->id, storage->id) == 0 &&
            encodes_to(call, format.id, storage, error->code ? &ignored : error)) {
            settings->format = format.id;
            announce(call, &format);
            return true;
        }
    }
    if (status != LM_END)
        return fail_plugin(error, NULL, &cause);
    return error->code == CODE_OK && refuse_name(call, error);
}
