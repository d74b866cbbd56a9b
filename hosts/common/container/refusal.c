#include "container/refusal.h"

#include "system/common.h"

bool container_is_lossy(const container_options *options)
{
    return container_type_of(options->kind)->loss == LOSS_ALWAYS || options->lossy_quality;
}

bool check_container_options(const container_options *options, const char *path, host_error *error)
{
    container kind = options->kind;
    if (kind == CONTAINER_NONE) {
        name_list extensions = {0};
        for (container other = CONTAINER_KTX2; other < CONTAINER_END; other++)
            name_list_add(&extensions, container_extension(other));
        return fail(error, CODE_USAGE, "%s: the extension names no container; use one of %s", path,
                    extensions.text);
    }
    if (options->zstd_level < 0 || options->zstd_level > MAX_ZSTD_LEVEL)
        return fail(error, CODE_USAGE, "%s: the zstd level must be from 1 to %d", path,
                    MAX_ZSTD_LEVEL);
    if (options->zstd_level && !container_type_of(kind)->takes_zstd)
        return fail(error, CODE_USAGE, "%s: %s has no zstd compression; write a .ktx2", path,
                    container_name(kind));
    if (options->lossy_quality < 0 || options->lossy_quality > 100)
        return fail(error, CODE_USAGE, "%s: the lossy quality must be from 1 to 100", path);
    if (options->lossy_quality && container_type_of(kind)->loss == LOSS_NEVER)
        return fail(error, CODE_USAGE, "%s: %s is never lossy; write an .avif, a .webp or a .jpg",
                    path, container_name(kind));
    if (options->sidecar && path_is_stream(path))
        return fail(error, CODE_USAGE, "standard output can have no sidecar; name a file");
    return true;
}

static bool refuse_storage(const lm_plugin_v1 *plugin, const lm_codec_info *codec,
                           const plane_output *plane, host_error *error)
{
    container kind = plane->options->kind;
    bool lossy = container_is_lossy(plane->options);
    name_list containers = {0}, formats = {0};
    for (container other = CONTAINER_KTX2; other < CONTAINER_END; other++) {
        if (container_holds(other, false, plane->storage, codec->flags))
            name_list_add(&containers,
                          other == kind ? "lossless .webp" : container_extension(other));
    }
    lm_format_info format = {.struct_size = sizeof format};
    for (uint32_t i = 0; plugin->format_info(NULL, i, &format, NULL) == LM_OK; i++) {
        if (container_holds(kind, lossy, format.storage, format.flags))
            name_list_add(&formats, format.id);
    }
    const char *adjective =
        lossy && container_type_of(kind)->loss == LOSS_ON_REQUEST ? "lossy " : "";
    if (codec->plane_count > 1)
        return fail(error, CODE_UNSUPPORTED, "%s: %s%s cannot hold this %s plane; write %s",
                    plane->path, adjective, container_name(kind), plane->storage->id,
                    containers.text);
    bool alpha_suffers = lossy && container_holds(CONTAINER_PNG, false, plane->storage, 0) &&
                         plane->storage->channels == 4;
    return fail(error, CODE_UNSUPPORTED, "%s: %s%s cannot hold %s%s; write %s, or choose from %s",
                plane->path, adjective, container_name(kind), codec->format,
                alpha_suffers ? ", which keeps data in alpha" : "", containers.text, formats.text);
}

bool check_container_holds(const lm_plugin_v1 *plugin, const lm_codec_info *codec,
                           const plane_output *plane, host_error *error)
{
    const container_options *options = plane->options;
    const container_type *type = container_type_of(options->kind);
    const texture_shape *shape = &plane->shape;
    if (!container_holds(options->kind, container_is_lossy(options), plane->storage, codec->flags))
        return refuse_storage(plugin, codec, plane, error);
    if (type->is_image && (shape->levels > 1 || (shape->is_array && !type->stacks_pages)))
        return fail(error, CODE_UNSUPPORTED, "%s: %s cannot hold %s; write a .ktx2", plane->path,
                    type->name, shape->levels > 1 ? "mip levels" : "an array");
    if (shape->width > type->max_side || shape->height > type->max_side)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: %s holds at most %u texels a side, not %ux%u; write a .png or a .ktx2",
                    plane->path, type->name, type->max_side, shape->width, shape->height);
    uint32_t full = full_level_count(shape->width, shape->height);
    if (type->needs_whole_chain && shape->levels > 1 && shape->levels < full)
        return fail(error, CODE_UNSUPPORTED, "%s: %s holds one mip level or all %u, not %u",
                    plane->path, type->name, full, shape->levels);
    if (type->max_level_bytes && bytes_before_level(plane, 1) > type->max_level_bytes)
        return fail(error, CODE_UNSUPPORTED, "%s: %s cannot hold so large a level; write a .ktx2",
                    plane->path, type->name);
    if (options->zstd_level && bytes_before_level(plane, 1) > MAX_ZSTD_OUTPUT_BYTES)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: a level of over %u GiB is beyond the limit for zstd; write it without",
                    plane->path, (unsigned)(MAX_ZSTD_OUTPUT_BYTES >> 30));
    return true;
}
