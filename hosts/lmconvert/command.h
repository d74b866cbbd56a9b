/* What lmconvert was asked to do, and the parts that do it. */
#ifndef LMCONVERT_COMMAND_H
#define LMCONVERT_COMMAND_H

#include "pipeline/convert.h"

typedef struct command {
    convert_settings settings;
    const char *const *inputs;
    uint32_t input_count;
    const char *output;
    const char *extension; /* of the files in an output folder */
    uint32_t level;        /* to decode */
    const char *shader_language;
    bool uniforms, list_formats, list_options, json, quiet, help, version;
    const lm_plugin_v1 *api;
} command;

bool command_parse(command *asked, int argc, char **argv, host_error *error);
void command_print_help(void);

/* Reports each file's failure itself, and returns the code of the first. */
exit_code run_batch(command *asked);

bool list_formats(const command *asked, host_error *error);
bool list_options(const command *asked, host_error *error);
bool print_shader(const command *asked, host_error *error);

#endif
