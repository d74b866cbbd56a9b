#include "command.h"

#include <string.h>

#include "exr/reader.h"
#include "system/common.h"

enum { MAX_GROUPS = MAX_COMMAND_GROUPS + 5 };

static int upper_case(char letter)
{
    return letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
}

/* What follows `start` in the text, or NULL. */
static const char *after(const char *text, const char *start)
{
    for (; *start; text++, start++) {
        if (upper_case(*text) != upper_case(*start))
            return NULL;
    }
    return text;
}

bool is_enumerator(const char *text, const char *prefix, const char *name)
{
    const char *bare = after(text, prefix);
    const char *end = after(bare ? bare : text, name);
    return end && !*end;
}

static bool set_report_format(void *target, const char *value, host_error *error)
{
    static const char *const names[] = {"text", "json", "mini-json"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (is_enumerator(value, "", names[i])) {
            ((invocation *)target)->format = (report_format)i;
            return true;
        }
    }
    return fail(error, CODE_USAGE, "--format takes text, json or mini-json, not \"%s\"", value);
}

static const flag REPORT_FLAGS[] = {{"format", "FORMAT", "text (the default), json or mini-json",
                                     FLAG_CALL, .apply = set_report_format, .letter = 'f'},
                                    {0}};

static const flag OUTPUT_FLAGS[] = {{"stdout", NULL, "write to standard output, as does - for OUT",
                                     .offset = offsetof(invocation, uses_stdout)},
                                    {0}};

static const flag GENERAL_FLAGS[] = {
    {"stdin", NULL, "read the first input from standard input, as does -",
     .offset = offsetof(invocation, uses_stdin)},
    {"testrun", NULL, "give the same output on every run, as lmktx always does",
     .offset = offsetof(invocation, is_test_run)},
    {"help", NULL, "print this help", .offset = offsetof(invocation, wants_help), .letter = 'h'},
    {"version", NULL, "print the version", .offset = offsetof(invocation, wants_version),
     .letter = 'v'},
    {0}};

static size_t list_groups(invocation *call, flag_group groups[MAX_GROUPS])
{
    const command *what = call->what;
    size_t count = 0;
    if (what->flags)
        groups[count++] = (flag_group){what->title, what->flags, call->options};
    if (what->has_report)
        groups[count++] = (flag_group){"Report", REPORT_FLAGS, call};
    if (what->has_output)
        groups[count++] = (flag_group){"Output", OUTPUT_FLAGS, call};
    for (size_t i = 0; i < MAX_COMMAND_GROUPS && what->shared[i].flags; i++)
        groups[count++] =
            (flag_group){what->shared[i].title, what->shared[i].flags, &call->settings};
    groups[count++] = (flag_group){"Work", WORK_FLAGS, &call->settings};
    groups[count++] = (flag_group){"General", GENERAL_FLAGS, call};
    return count;
}

static bool refuse_missing_flag(const missing_flags *missing, const char *argument,
                                host_error *error)
{
    char name[64];
    int length = (int)strcspn(argument, "=");
    (void)snprintf(name, sizeof name, " %.*s ", length, argument);
    for (; missing && missing->names; missing++) {
        if (argument[0] == '-' && strstr(missing->names, name))
            return fail(error, CODE_UNSUPPORTED, "%.*s is not supported: %s", length, argument,
                        missing->reason);
    }
    return true;
}

/* Commands read their inputs more than once, and OpenImageIO reads only by name. */
static bool stage_stdin(invocation *call, const char **path, host_error *error)
{
    if (call->staged_stdin)
        return fail(error, CODE_USAGE, "only one input can be standard input");
    call->staged_stdin = output_from_stdin(error);
    if (call->staged_stdin)
        *path = output_temporary_path(call->staged_stdin);
    return call->staged_stdin != NULL;
}

static bool take_operands(invocation *call, char **operands, uint32_t count, host_error *error)
{
    const command *what = call->what;
    if (what->has_output && (call->uses_stdout || count > 0))
        call->output = call->uses_stdout ? "-" : operands[--count];
    uint32_t inputs = count + call->uses_stdin;
    if (inputs < what->least_inputs || inputs > what->most_inputs ||
        (what->has_output && !call->output))
        return fail(error, CODE_USAGE, "too %s files: it takes %s",
                    inputs > what->most_inputs ? "many" : "few", what->operands);
    call->inputs = allocate_zeroed(inputs, sizeof *call->inputs, error);
    if (!call->inputs)
        return false;
    call->input_count = inputs;
    for (uint32_t i = 0; i < inputs; i++) {
        const char **path = &call->inputs[i];
        *path = i < call->uses_stdin ? "-" : operands[i - call->uses_stdin];
        if (call->output && file_is_same(*path, call->output))
            return fail(error, CODE_USAGE, "%s: the output would replace an input", call->output);
        if (path_is_stream(*path) && !stage_stdin(call, path, error))
            return false;
    }
    return true;
}

static void print_help(const command *what, const flag_group *groups, size_t group_count)
{
    printf("Usage: lmktx %s [OPTION...] %s\n\n%s.\n", what->name, what->operands, what->summary);
    print_flags(stdout, groups, group_count);
    printf("\nExamples:\n%s", what->examples);
}

void print_version(void)
{
    puts("lmktx version: " LMCODEC_RELEASE);
}

static bool run_with_plugin(invocation *call, host_error *error)
{
    host_plugin plugin;
    if (!plugin_load(call->settings.plugin_path, &plugin, error))
        return false;
    call->api = plugin.api;
    call->settings.ignore_godot_import = true; /* As for ktx, only --layers makes an array. */
    call->settings.open_image = open_with_tinyexr_first;
    bool ok = call->what->run(call, error);
    plugin_unload(&plugin);
    return ok;
}

static bool parse_and_run(invocation *call, char **arguments, uint32_t count, host_error *error)
{
    for (uint32_t i = 0; i < count && strcmp(arguments[i], "--") != 0; i++) {
        if (!refuse_missing_flag(call->what->missing, arguments[i], error))
            return false;
    }
    flag_group groups[MAX_GROUPS];
    size_t group_count = list_groups(call, groups);
    uint32_t operand_count = 0;
    if (!parse_flags(arguments, count, groups, group_count, &operand_count, error))
        return false;
    if (call->wants_help)
        print_help(call->what, groups, group_count);
    else if (call->wants_version)
        print_version();
    else if (!take_operands(call, arguments, operand_count, error) || !run_with_plugin(call, error))
        return false;
    return fflush(stdout) == 0 || fail_errno(error, "standard output", "write");
}

void name_stdin(const invocation *call, host_error *message)
{
    if (!call->staged_stdin)
        return;
    const char *staged = output_temporary_path(call->staged_stdin);
    for (const char *at; (at = strstr(message->message, staged));)
        fail(message, message->code, "%.*sstdin%s", (int)(at - message->message), message->message,
             at + strlen(staged));
}

void print_warning(const invocation *call, const char *path, const char *text)
{
    host_error warning;
    fail(&warning, CODE_OK, "%s: %s", path, text);
    name_stdin(call, &warning);
    (void)fprintf(stderr, "lmktx %s warning: %s\n", call->what->name, warning.message);
}

void print_warnings(const invocation *call, const char *path, const warning_list *warnings)
{
    for (uint32_t i = 0; i < warnings->count; i++)
        print_warning(call, path, warnings->text[i]);
}

int run_command(const command *what, char **arguments, uint32_t count)
{
    host_error error;
    invocation call = {.what = what, .options = allocate_zeroed(1, what->options_bytes, &error)};
    if (!call.options || !parse_and_run(&call, arguments, count, &error)) {
        name_stdin(&call, &error);
        (void)fprintf(stderr, "lmktx %s fatal: %s\n", what->name, error.message);
        if (error.code == CODE_USAGE)
            (void)fprintf(stderr, "See 'lmktx %s --help'.\n", what->name);
        call.exit_status = (int)error.code;
    }
    output_discard(call.staged_stdin);
    free((void *)call.inputs);
    free(call.options);
    return call.exit_status;
}
