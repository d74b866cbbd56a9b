#include <string.h>

#include "container/reader.h"
#include "pipeline/convert.h"
#include "report.h"
#include "system/common.h"

static bool streams_differ(FILE *first, FILE *second)
{
    uint8_t a[1 << 14], b[sizeof a];
    size_t bytes = sizeof a;
    while (bytes == sizeof a) {
        bytes = fread(a, 1, sizeof a, first);
        if (fread(b, 1, sizeof b, second) != bytes || memcmp(a, b, bytes) != 0)
            return true;
    }
    return false;
}

/* Scripts that compare two textures expect ktx's verdict on their bytes. */
static bool compare_bytes(invocation *call, host_error *error)
{
    FILE *first = file_open(call->inputs[0], NULL, error);
    FILE *second = first ? file_open(call->inputs[1], NULL, error) : NULL;
    if (second) {
        call->exit_status = streams_differ(first, second) ? CODE_DIFFERENT : CODE_OK;
        (void)fclose(second);
    }
    if (first)
        (void)fclose(first);
    return second != NULL;
}

static bool is_sound_pair(const invocation *call)
{
    bool sound = true;
    for (uint32_t i = 0; sound && i < 2; i++) {
        host_error ignored;
        texture_reader *reader = texture_reader_open(call->api, call->inputs[i], 0, &ignored);
        sound = reader != NULL;
        texture_reader_close(reader);
    }
    return sound;
}

/* The meter filters the plugin's own samples, so a texture that the hosts unpack or swizzle can
 * only be the source. One that does not open is left for compare_files to report. */
static bool check_measurable(const invocation *call, const char *path, host_error *error)
{
    texture_reader *reader = texture_reader_open(call->api, path, LM_DECODE_LIGHT_ONLY, error);
    const texture_info *info = reader ? texture_reader_info(reader) : NULL;
    bool ok = !info || (info->decoder && strncmp(info->swizzle, "rgb", 3) == 0) ||
              fail(error, CODE_UNSUPPORTED,
                   "%s: another tool's %s%s cannot be measured; extract it to an EXR", path,
                   info->decoder ? "grey or swizzled " : "", info->planes[0].storage->vk_name);
    texture_reader_close(reader);
    return ok;
}

static void add_measure(cJSON *report, const char *name, double value)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%.6g", value);
    cJSON_AddNumberToObject(report, name, strtod(text, NULL));
}

static bool compare(invocation *call, host_error *error)
{
    const char **inputs = call->inputs;
    uint32_t last = call->input_count - 1;
    bool first_is_texture = is_texture_file(inputs[0]);
    bool last_is_texture = is_texture_file(inputs[last]);
    bool texture_is_last = last_is_texture && !first_is_texture;
    bool are_two_textures = last == 1 && first_is_texture && last_is_texture;
    if (are_two_textures && !compare_bytes(call, error))
        return false;

    measures found;
    call->settings.measure = MEASURE_ALL;
    const char *texture = inputs[texture_is_last ? last : 0];
    bool is_measurable = check_measurable(call, texture, error);
    bool measured = is_measurable && compare_files(call->api, &call->settings, texture,
                                                   inputs + !texture_is_last, last, &found, error);
    /* Textures of two sizes have no measures, but their bytes still have a verdict. */
    bool has_verdict = are_two_textures && (call->exit_status == CODE_DIFFERENT || !is_measurable);
    if (!measured && !(has_verdict && is_sound_pair(call)))
        return false;
    cJSON *report = cJSON_CreateObject();
    if (are_two_textures)
        cJSON_AddBoolToObject(report, "identical", call->exit_status == CODE_OK);
    if (measured) {
        add_measure(report, "display", found.display);
        add_measure(report, "sampled", found.sampled);
        add_measure(report, "filtered", found.filtered);
        add_measure(report, "gutter", found.gutter);
        add_measure(report, "rmse", found.rmse);
        if (found.is_shaded)
            add_measure(report, "shaded", found.shaded);
    } else {
        print_warning(call, "not measured", error->message);
    }
    return print_report(report, call->format, error);
}

static const missing_flags MISSING_FLAGS[] = {
    {" --content --per-pixel-output --allow-invalid-input --ignore-format-header "
     "--ignore-supercomp --ignore-index --ignore-dfd --ignore-bdfd-bytesplane --ignore-metadata "
     "--ignore-sgd ",
     "lmktx compares decoded light, and two textures also byte by byte"},
    {0}};

const command COMPARE_COMMAND = {
    .name = "compare",
    .operands = "IN.ktx2 SOURCE...",
    .summary = "Measure a texture's error against its source image",
    .examples = "  lmktx compare hut.ktx2 hut.exr\n"
                "  lmktx compare --format json atlas.ktx2 page0.exr page1.exr\n",
    .shared = {{"Source", INPUT_FLAGS, NULL}, {"Directional sets", SET_FLAGS, NULL}},
    .missing = MISSING_FLAGS,
    .least_inputs = 2,
    .most_inputs = UINT32_MAX,
    .has_report = true,
    .run = compare};
