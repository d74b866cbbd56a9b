#include <inttypes.h>

#include "container/ktx2.h"
#include "container/metadata.h"
#include "container/refusal.h"
#include "create.h"
#include "system/common.h"

enum { PIECE_BYTES = 1 << 15 };

/* Blocks in one of our formats get its parameters, which --set must give in full. */
static bool describe_by_encoder(const invocation *call, lm_codec *codec, plane_output *plane,
                                host_error *error)
{
    codec_description description;
    lm_error cause = ABI_STRUCT(lm_error);
    if (!codec_describe(call->api, codec, &description, error))
        return false;
    if (description.info.plane_count > 1)
        return fail(error, CODE_USAGE, "--raw makes one texture, but this format has %u",
                    description.info.plane_count);
    if (call->api->finish_analysis(codec, &cause) != LM_OK)
        return fail(error, CODE_USAGE, "--raw needs the parameters of %s from --set: %s",
                    description.info.format, cause.message);
    plane->storage = description.planes[0].storage;
    char *parameters = codec_parameters(call->api, codec, error);
    if (!parameters)
        return false;
    plane->metadata = metadata_of_first(parameters, plane->shape.bottom_up,
                                        &plane->options->primaries, &(file_set){.count = 1});
    free(parameters);
    return plane->metadata || fail_memory(error);
}

static bool describe(const invocation *call, plane_output *plane, host_error *error)
{
    const convert_settings *settings = &call->settings;
    plane->storage = settings->format ? find_vk_storage(call->api, settings->format) : NULL;
    if (plane->storage)
        return (!settings->option_count && !settings->platform) ||
               fail(error, CODE_USAGE,
                    "with --raw, --set and --platform need one of our format ids");
    lm_codec *codec = settings_open_encoder(call->api, settings, plane->shape.width,
                                            plane->shape.height, plane->shape.layers, error);
    bool ok = codec && describe_by_encoder(call, codec, plane, error);
    (void)call->api->close(codec, NULL);
    if (settings->container.omit_metadata) {
        free(plane->metadata);
        plane->metadata = NULL;
    }
    return ok;
}

static bool copy_input(const char *path, uint32_t level, uint64_t start, plane_output *plane,
                       host_error *error)
{
    uint64_t bytes = 0, wanted = layer_bytes(plane->storage, &plane->shape, level);
    FILE *stream = file_open(path, &bytes, error);
    if (!stream)
        return false;
    bool ok = bytes == wanted || fail(error, CODE_INVALID_FILE,
                                      "%s: has %" PRIu64 " bytes, but level %u needs %" PRIu64,
                                      path, bytes, level, wanted);
    for (uint64_t at = 0; ok && at < bytes; at += PIECE_BYTES) {
        uint8_t piece[PIECE_BYTES];
        size_t size = bytes - at < PIECE_BYTES ? (size_t)(bytes - at) : PIECE_BYTES;
        ok = file_read_at(stream, path, at, piece, size, error) &&
             spool_write(plane->blocks, start + at, piece, size, error);
    }
    (void)fclose(stream);
    return ok;
}

static bool gather(const invocation *call, plane_output *plane, host_error *error)
{
    plane->blocks =
        spool_open(bytes_before_level(plane, plane->shape.levels), plane->path, true, error);
    bool ok = plane->blocks != NULL;
    uint64_t start = 0;
    for (uint32_t i = 0; ok && i < call->input_count; i++) {
        uint32_t level = i / plane->shape.layers;
        ok = copy_input(call->inputs[i], level, start, plane, error);
        start += layer_bytes(plane->storage, &plane->shape, level);
    }
    return ok;
}

static bool check_raw_flags(const invocation *call, host_error *error)
{
    const create_options *options = call->options;
    const convert_settings *settings = &call->settings;
    if (!options->width || !options->height)
        return fail(error, CODE_USAGE, "--raw needs --width and --height");
    const struct {
        bool is_given;
        const char *name;
    } conflicts[] = {{options->generate_mipmap, "--generate-mipmap"},
                     {options->converted_origin != ORIGIN_UNSET, "--convert-texcoord-origin"},
                     {options->sidecar, "--sidecar"},
                     {settings->pad, "--pad"},
                     {settings->premultiplied, "--premultiplied"},
                     {settings->layer || settings->input_count, "--layer, --mask or other inputs"},
                     {settings->input_encoding != NULL, "--assign-tf or --input-encoding"}};
    for (size_t i = 0; i < COUNT_OF(conflicts); i++) {
        if (conflicts[i].is_given)
            return fail(error, CODE_USAGE, "--raw cannot be used with %s", conflicts[i].name);
    }
    return true;
}

bool create_from_raw(const invocation *call, host_error *error)
{
    const create_options *options = call->options;
    /* Finished blocks cannot be converted, so their primaries are kept. */
    container_options file = call->settings.container;
    if (call->settings.input_primaries &&
        !primaries_of_name(call->settings.input_primaries, &file.primaries))
        return fail(error, CODE_USAGE, "the primaries '%s' are unknown",
                    call->settings.input_primaries);
    plane_output plane = {.path = (char *)call->output,
                          .shape = {options->width, options->height, max_u32(options->layers, 1),
                                    max_u32(options->levels, 1), options->layers > 0,
                                    call->settings.bottom_up},
                          .options = &file};
    if (!check_raw_flags(call, error))
        return false;
    if (!check_shape(&plane.shape, plane.path, error)) {
        error->code = CODE_USAGE;
        return false;
    }
    bool ok = describe(call, &plane, error) &&
              check_container_holds(call->api, &ABI_STRUCT(lm_codec_info), &plane, error) &&
              gather(call, &plane, error) && write_plane_file(&plane, error);
    spool_close(plane.blocks);
    free(plane.metadata);
    return ok;
}
