/* Turns the inputs and the output into jobs, and runs one after another. */
#include <string.h>

#include "cli/progress_bar.h"
#include "command.h"
#include "container/reader.h"
#include "inputs.h"
#include "known_files.h"
#include "pipeline/lit_scene.h"
#include "report.h"
#include "system/common.h"
#include "system/file.h"

#define EXR ".exr"

typedef struct batch {
    command *asked;
    input_files found;
    bool to_folder;
    char extension[16]; /* from --container, with its dot; or empty */
    known_files inputs, outputs;
    report printer;
} batch;

typedef struct job {
    const char *const *inputs;
    uint32_t input_count;
    const char *output;
} job;

static bool is_known_kind(const char *path)
{
    return container_of_path(path) != CONTAINER_NONE || path_has_extension(path, EXR) ||
           path_has_extension(path, SCENE_EXTENSION);
}

static name_list known_extensions(void)
{
    name_list extensions = {0};
    for (container kind = CONTAINER_NONE + 1; kind < CONTAINER_END; kind++)
        name_list_add(&extensions, container_extension(kind));
    name_list_add(&extensions, SCENE_EXTENSION);
    name_list_add(&extensions, EXR);
    return extensions;
}

static bool guard_output(void *user, const char *path, host_error *error)
{
    const batch *all = user;
    if (known_files_find(&all->inputs, path))
        return refuse_overwriting(path, error);
    const char *maker = known_files_find(&all->outputs, path);
    return !maker || fail(error, CODE_USAGE,
                          "%s: it was just made from %s, and will not be "
                          "overwritten; give the inputs different names",
                          path, maker);
}

/* ---- Planning ----------------------------------------------------------------------------- */

static bool take_extension(batch *all, host_error *error)
{
    const char *given = all->asked->extension;
    if (!given)
        return true;
    char name[sizeof all->extension + 1];
    (void)snprintf(all->extension, sizeof all->extension, ".%s", given + (given[0] == '.'));
    (void)snprintf(name, sizeof name, "a%s", all->extension);
    if (!is_known_kind(name) || strcmp(path_extension(name), all->extension) != 0)
        return fail(error, CODE_USAGE, "--container takes one of %s; not '%s'",
                    known_extensions().text, given);
    all->asked->settings.container.kind = container_of_path(name);
    all->asked->settings.makes_scene = path_has_extension(name, SCENE_EXTENSION);
    return true;
}

static bool plan_output(batch *all, host_error *error)
{
    const command *asked = all->asked;
    const char *output = asked->output;
    if (path_is_stream(output)) {
        if (!asked->extension && !asked->settings.engine)
            all->asked->settings.container.kind = CONTAINER_KTX2;
        return true;
    }
    bool is_named_file = is_known_kind(output) && !file_is_folder(output);
    if (is_named_file && asked->extension &&
        (container_of_path(output) != asked->settings.container.kind ||
         path_has_extension(output, SCENE_EXTENSION) != asked->settings.makes_scene))
        return fail(error, CODE_USAGE, "%s: its extension contradicts --container %s", output,
                    asked->extension);
    all->to_folder = !is_named_file && (file_is_folder(output) || !*path_name(output) ||
                                        (all->found.may_be_several && !asked->settings.array));
    if (all->to_folder && asked->settings.array)
        return fail(error, CODE_USAGE, "%s: --array makes one file, so -o must name it", output);
    if (all->to_folder && *path_extension(output) && !file_is_folder(output))
        report_warning(output, "its extension names no container and there are several inputs, so "
                               "it becomes a folder; end a folder's name in /");
    if (!all->to_folder && !is_named_file && !asked->extension)
        return fail(error, *path_extension(output) ? CODE_UNSUPPORTED : CODE_USAGE,
                    "%s: the output must end in %s, or in / for a folder", output,
                    known_extensions().text);
    return true;
}

static bool take_inputs(batch *all, host_error *error)
{
    if (!find_inputs(all->asked, &all->found, error))
        return false;
    all->asked->inputs = (const char *const *)all->found.list.paths;
    all->asked->input_count = all->found.list.count;
    bool ok = true;
    for (uint32_t i = 0; ok && i < all->asked->input_count; i++)
        ok = known_files_add(&all->inputs, all->asked->inputs[i], all->asked->inputs[i]);
    all->asked->settings.may_write = guard_output;
    all->asked->settings.may_write_user = all;
    return ok || fail_memory(error);
}

/* The first flag that only an encoder can follow, or NULL. */
static const char *encoding_flag(const convert_settings *settings)
{
    const container_options *file = &settings->container;
    const struct {
        bool given;
        const char *name;
    } flags[] = {
        {settings->engine, "--engine"},           {settings->format, "--format"},
        {settings->platform, "--platform"},       {settings->tier, "--tier"},
        {settings->levels, "--mips or --levels"}, {settings->pad, "--pad"},
        {settings->embedded, "--embed"},          {file->zstd_level, "--zstd"},
        {file->lossy_quality, "--lossy"},         {file->sidecar, "--sidecar"},
    };
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (flags[i].given)
            return flags[i].name;
    }
    return NULL;
}

static char *output_in_folder(const batch *all, const char *input)
{
    const char *folder = all->asked->output, *name = path_name(input), *extension = all->extension;
    if (!*extension)
        extension = is_texture_file(input) && !encoding_flag(&all->asked->settings) ? EXR : ".ktx2";
    return text_printf("%s%s%.*s%s", folder, *path_name(folder) ? "/" : "",
                       (int)(path_extension(input) - name), name, extension);
}

/* ---- Running ------------------------------------------------------------------------------ */

static bool is_to_exr(const command *asked, const char *output)
{
    return path_has_extension(output, EXR) ||
           (asked->extension && asked->settings.container.kind == CONTAINER_NONE &&
            !asked->settings.makes_scene);
}

/* An engine picks the container of a folder's files, and of a pipe. */
static bool check_encoding(batch *all, host_error *error)
{
    command *asked = all->asked;
    conversion_plan plan;
    const char *output = all->to_folder ? NULL : asked->output;
    if (is_scene_output(&asked->settings, output))
        return plan_lit_scene(asked->api, &asked->settings, &plan, error);
    if (asked->settings.embedded)
        return fail(error, CODE_USAGE, "--embed goes with a .glb output");
    if (!plan_conversion(asked->api, &asked->settings, output, &plan, error))
        return false;
    if (asked->settings.engine) {
        asked->settings.container.kind = plan.settings.container.kind;
        (void)snprintf(all->extension, sizeof all->extension, "%s",
                       container_extension(plan.settings.container.kind));
    }
    return true;
}

static bool is_plain_decoding(const command *asked, const job *one)
{
    const convert_settings *settings = &asked->settings;
    return one->input_count == 1 && !settings->input_encoding && !settings->source &&
           !settings->layout && !settings->layer && !settings->option_count &&
           !settings_input(settings, MASK_INPUT) && !settings->mesh.path &&
           is_texture_file(one->inputs[0]);
}

static bool make_folder_of(const char *output, host_error *error)
{
    char *folder = text_printf("%.*s", (int)(path_name(output) - output), output);
    bool ok = folder ? !*folder || file_make_folder(folder, error) : fail_memory(error);
    free(folder);
    return ok;
}

static bool convert(const batch *all, const job *one, convert_result *result, host_error *error)
{
    command *asked = all->asked;
    convert_settings *settings = &asked->settings;
    bool to_exr = settings->ignore_godot_import = is_to_exr(asked, one->output);
    if (to_exr && encoding_flag(settings))
        return fail(error, CODE_USAGE,
                    "%s: an EXR holds plain light, so %s does not apply; to "
                    "compress, write a .ktx2 or .dds",
                    one->output, encoding_flag(settings));
    if (to_exr && is_plain_decoding(asked, one))
        return (!file_exists(one->inputs[0]) || make_folder_of(one->output, error)) &&
               decode_file(asked->api, settings, one->inputs[0], asked->level, one->output, result,
                           error);
    if (asked->level)
        return fail(error, CODE_USAGE, "%s: --level is for decoding to an EXR; --levels makes mips",
                    one->inputs[0]);
    lightmap *map =
        open_for_output(asked->api, settings, one->inputs, one->input_count, one->output, error);
    bool ok = map && make_folder_of(one->output, error) &&
              (to_exr ? write_reference : convert_lightmap)(asked->api, settings, map, one->output,
                                                            result, error);
    lightmap_close(map);
    return ok;
}

static exit_code run_job(batch *all, const job *one)
{
    progress_bar bar = {.percent = -1};
    convert_result result = {0};
    host_error error;
    if (!all->asked->quiet)
        progress_bar_begin(&bar, path_name(one->inputs[0]), &all->asked->settings);
    bool ok = one->output ? convert(all, one, &result, &error) : fail_memory(&error);
    progress_bar_end(&bar);
    for (uint32_t i = 0; ok && i < result.file_count; i++)
        ok = known_files_add(&all->outputs, result.files[i], one->inputs[0]) || fail_memory(&error);
    if (ok)
        report_success(&all->printer, one->inputs, one->input_count, &result);
    else
        report_failure(&all->printer, one->inputs, one->input_count, &error);
    convert_result_free(&result);
    return ok ? CODE_OK : error.code;
}

static exit_code run_jobs(batch *all)
{
    const command *asked = all->asked;
    if (!all->to_folder)
        return run_job(all, &(job){asked->inputs, asked->input_count, asked->output});
    exit_code first = CODE_OK;
    for (uint32_t i = 0; i < asked->input_count; i++) {
        char *output = output_in_folder(all, asked->inputs[i]);
        exit_code code = run_job(all, &(job){&asked->inputs[i], 1, output});
        first = first ? first : code;
        free(output);
    }
    return first;
}

exit_code run_batch(command *asked)
{
    batch all = {asked,
                 .printer = {asked->json, .quiet = asked->quiet || path_is_stream(asked->output)}};
    host_error error;
    exit_code code;
    if (take_extension(&all, &error) && take_inputs(&all, &error) && plan_output(&all, &error) &&
        (is_to_exr(asked, asked->output) || check_encoding(&all, &error)) &&
        (!all.to_folder || file_make_folder(asked->output, &error))) {
        code = run_jobs(&all);
        report_end(&all.printer);
    } else {
        code = report_error(&error);
    }
    path_list_free(&all.found.list);
    known_files_free(&all.inputs);
    known_files_free(&all.outputs);
    return code;
}
