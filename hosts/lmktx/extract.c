#include "extract.h"

#include <string.h>

#include "command.h"
#include "container/ktx2.h"
#include "image/decoded.h"
#include "pipeline/exr_writer.h"
#include "system/common.h"

/* In the order of their parts of a file name. */
typedef enum axis { AXIS_LEVEL, AXIS_FACE, AXIS_LAYER, AXIS_DEPTH, AXIS_COUNT } axis;
static const char *const AXIS_NAMES[AXIS_COUNT] = {"level", "face", "layer", "depth"};

typedef struct extract_options {
    const char *selectors[AXIS_COUNT]; /* a number, "all" or NULL */
    bool all, raw, keep_primaries;
} extract_options;

typedef struct extraction {
    const invocation *call;
    const extract_options *options;
    plane_input file;       /* for raw blocks, and for the counts */
    texture_reader *reader; /* for decoding */
    uint32_t counts[AXIS_COUNT], first[AXIS_COUNT], end[AXIS_COUNT];
    bool is_array, to_folder;
} extraction;

static bool open_texture(extraction *job, host_error *error)
{
    const char *path = job->call->inputs[0];
    ktx2_header header = {0};
    bool ok = plane_input_open(&job->file, path, error) &&
              ktx2_read_header(&job->file, &header, error) &&
              ktx2_container.read_header(job->call->api, &job->file, error);
    job->counts[AXIS_LEVEL] = header.index_count;
    job->counts[AXIS_FACE] = header.faces;
    job->counts[AXIS_LAYER] = max_u32(header.layers, 1);
    job->counts[AXIS_DEPTH] = 1;
    job->is_array = header.layers > 0;
    ktx2_free_header(&header);
    if (!ok || job->options->raw)
        return ok;
    job->reader = texture_reader_open(job->call->api, path, 0, error);
    if (!job->reader)
        return false;
    const texture_info *info = texture_reader_info(job->reader);
    warning_list warnings = *info->warnings;
    if (!primaries_are_bt709(&info->primaries) && !job->options->keep_primaries &&
        !path_has_extension(job->call->output, ".png"))
        warn_of_conversion(&warnings, &info->primaries);
    print_warnings(job->call, path, &warnings);
    return info->decoder || job->file.storage->block_width == 1 ||
           fail(error, CODE_UNSUPPORTED,
                "%s: as with ktx, %s comes out only with --raw; lmconvert decodes it", path,
                job->file.storage->vk_name);
}

static bool select_range(extraction *job, axis along, host_error *error)
{
    const char *selector = job->options->selectors[along], *name = AXIS_NAMES[along];
    if (selector && job->options->all)
        return fail(error, CODE_USAGE, "--%s cannot be used with --all", name);
    if (job->options->all || (selector && is_enumerator(selector, "", "all"))) {
        job->end[along] = job->counts[along];
        job->to_folder = true;
        return !path_is_stream(job->call->output) ||
               fail(error, CODE_USAGE, "standard output cannot take several images");
    }
    if (selector && !parse_count(name, selector, 0, INT32_MAX, &job->first[along], error))
        return false;
    job->end[along] = job->first[along] + 1;
    return job->first[along] < job->counts[along] ||
           fail(error, CODE_INVALID_FILE, "%s: has no %s %u; its last is %u", job->file.path, name,
                job->first[along], job->counts[along] - 1);
}

static bool extract_raw(plane_input *file, uint32_t level, uint32_t layer, const char *path,
                        host_error *error)
{
    uint64_t bytes = layer_bytes(file->storage, &file->shape, level);
    output_file *output = output_open(path, error);
    bool ok = output != NULL;
    for (uint64_t at = 0; ok && at < bytes;) {
        uint8_t piece[1 << 15];
        size_t size = bytes - at < sizeof piece ? (size_t)(bytes - at) : sizeof piece;
        ok = plane_input_read(file, level, layer, at, piece, size, error) &&
             output_write(output, piece, size, error);
        at += size;
    }
    if (ok)
        return output_commit(&output, 1, error);
    output_discard(output);
    return false;
}

static bool extract_light(const extraction *job, uint32_t level, uint32_t layer, const char *path,
                          host_error *error)
{
    const convert_settings *settings = &job->call->settings;
    image_file *image =
        image_from_texture(job->call->api, job->reader, level, settings->threads, NULL, error);
    if (image && !job->options->keep_primaries)
        image_decode_to_bt709(image);
    bool ok = image && image_write_exr(image, layer, 1, path, settings, error);
    image_close(image);
    return ok;
}

static bool would_replace_input(const extraction *job, const char *path)
{
    const texture_info *info = job->reader ? texture_reader_info(job->reader) : NULL;
    for (uint32_t i = 1; info && i < info->plane_count; i++) {
        if (file_is_same(info->paths[i], path))
            return true;
    }
    return file_is_same(job->file.path, path);
}

static bool extract_to(extraction *job, const uint32_t *at, const char *path, host_error *error)
{
    uint32_t level = at[AXIS_LEVEL];
    uint32_t layer = at[AXIS_LAYER] * job->counts[AXIS_FACE] + at[AXIS_FACE];
    if (would_replace_input(job, path))
        return fail(error, CODE_USAGE, "%s: the output would replace an input", path);
    if (job->options->raw)
        return extract_raw(&job->file, level, layer, path, error);
    if (path_has_extension(path, ".png"))
        return extract_png(job->call->api, job->reader, level, layer, path, error);
    return extract_light(job, level, layer, path, error);
}

static bool extract_image(extraction *job, const uint32_t *at, host_error *error)
{
    if (!job->to_folder)
        return extract_to(job, at, job->call->output, error);
    char suffix[64] = "";
    for (axis along = AXIS_LEVEL; along < AXIS_DEPTH; along++) {
        size_t used = strlen(suffix);
        if (along == AXIS_LAYER ? job->is_array : job->counts[along] > 1)
            (void)snprintf(suffix + used, sizeof suffix - used, "_%s%u", AXIS_NAMES[along],
                           at[along]);
    }
    char *path =
        text_printf("%s/output%s.%s", job->call->output, suffix, job->options->raw ? "raw" : "exr");
    bool ok = path ? extract_to(job, at, path, error) : fail_memory(error);
    free(path);
    return ok;
}

static bool extract_selected(extraction *job, host_error *error)
{
    for (axis along = AXIS_LEVEL; along < AXIS_COUNT; along++) {
        if (!select_range(job, along, error))
            return false;
    }
    bool ok = !job->to_folder || file_make_folder(job->call->output, error);
    uint32_t at[AXIS_COUNT];
    memcpy(at, job->first, sizeof at);
    /* Counts like an odometer, with the level as its slowest wheel. */
    for (int wheel = 0; ok && wheel >= 0;) {
        ok = extract_image(job, at, error);
        for (wheel = AXIS_COUNT - 1; wheel >= 0 && ++at[wheel] == job->end[wheel]; wheel--)
            at[wheel] = job->first[wheel];
    }
    return ok;
}

static bool extract(invocation *call, host_error *error)
{
    extraction job = {.call = call, .options = call->options};
    bool ok = open_texture(&job, error) && extract_selected(&job, error);
    texture_reader_close(job.reader);
    plane_input_close(&job.file);
    return ok;
}

#define SELECTOR(along) FLAG_TEXT, .offset = offsetof(extract_options, selectors[along])

static const flag EXTRACT_FLAGS[] = {
    {"level", "N|all", "the mip level; 0 by default", SELECTOR(AXIS_LEVEL)},
    {"layer", "N|all", "the layer of an array; 0 by default", SELECTOR(AXIS_LAYER)},
    {"face", "N|all", "the face of a cube map; 0 by default", SELECTOR(AXIS_FACE)},
    {"depth", "0|all", NULL, SELECTOR(AXIS_DEPTH)},
    {"all", NULL, "every image; with any `all`, OUT is a folder",
     .offset = offsetof(extract_options, all)},
    {"raw", NULL, "write the blocks as they are", .offset = offsetof(extract_options, raw)},
    {"keep-primaries", NULL, "tag the EXR with other primaries, in place of converting to BT.709",
     .offset = offsetof(extract_options, keep_primaries)},
    {0}};

static const missing_flags MISSING_FLAGS[] = {
    {" --transcode ", "there is no Basis Universal decoder"},
    {" --uri ", "use --level, --layer and --face"},
    {0}};

const command EXTRACT_COMMAND = {
    .name = "extract",
    .operands = "IN.ktx2 OUT",
    .summary = "Decode to linear light in an EXR, or to stored values in a .png",
    .examples = "  lmktx extract hut.ktx2 hut.exr\n"
                "  lmktx extract --level all hut.ktx2 levels\n"
                "  lmktx extract --raw --layer 1 atlas.ktx2 page1.raw\n",
    .title = "Selection",
    .flags = EXTRACT_FLAGS,
    .options_bytes = sizeof(extract_options),
    .missing = MISSING_FLAGS,
    .least_inputs = 1,
    .most_inputs = 1,
    .has_output = true,
    .run = extract};
