/* What lmktx's commands share: their description, their arguments and the plugin. */
#ifndef LM_KTX_COMMAND_H
#define LM_KTX_COMMAND_H

#include "cli/flags.h"
#include "loader/plugin.h"
#include "settings/settings.h"
#include "system/file.h"

/* ktx's exit code when `compare` finds that two textures differ. */
enum { CODE_DIFFERENT = 7 };

enum { MAX_COMMAND_GROUPS = 4 };

typedef enum report_format { REPORT_TEXT, REPORT_JSON, REPORT_MINI_JSON } report_format;

/* Flags of ktx that lmktx lacks for one reason. */
typedef struct missing_flags {
    const char *names; /* each between spaces; NULL ends a table */
    const char *reason;
} missing_flags;

typedef struct invocation invocation;

typedef struct command {
    const char *name, *operands, *summary, *examples;
    const char *title;
    const flag *flags; /* their target is a zeroed struct of options_bytes */
    size_t options_bytes;
    flag_group shared[MAX_COMMAND_GROUPS]; /* their target is the settings */
    const missing_flags *missing;
    uint32_t least_inputs, most_inputs;
    bool has_output, has_report;
    bool (*run)(invocation *call, host_error *error);
} command;

struct invocation {
    const command *what;
    void *options;
    convert_settings settings;
    report_format format;
    const lm_plugin_v1 *api;
    const char **inputs; /* standard input has become a file */
    uint32_t input_count;
    const char *output;
    /* For a command that ran to its end and has reported bad news itself. */
    int exit_status;

    bool wants_help, wants_version, uses_stdin, uses_stdout, is_test_run;
    output_file *staged_stdin;
};

extern const command CREATE_COMMAND, EXTRACT_COMMAND, INFO_COMMAND, VALIDATE_COMMAND,
    COMPARE_COMMAND;

/* Returns the exit code. `arguments` starts after the command's name. */
int run_command(const command *what, char **arguments, uint32_t count);
void print_version(void);
void print_warning(const invocation *call, const char *path, const char *text);
void print_warnings(const invocation *call, const char *path, const warning_list *warnings);
/* Calls the file that stands in for standard input "stdin". */
void name_stdin(const invocation *call, host_error *message);
/* Compares as ktx does its enumerators: in any case, with or without the prefix. */
bool is_enumerator(const char *text, const char *prefix, const char *name);

#endif
