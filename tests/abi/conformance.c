/* Checks the promises of lm_plugin.h on any plugin. It knows no format by name. */
#include <stdio.h>
#include <string.h>

#include "checks.h"

static const struct {
    const char *name;
    void (*once)(void);
    void (*for_subject)(const subject *what);
} checks[] = {
    {"table", .once = check_table},
    {"catalog", .once = check_catalog},
    {"description", .for_subject = check_description},
    {"output-struct-sizes", .once = check_output_struct_sizes},
    {"input-struct-sizes", .for_subject = check_input_struct_sizes},
    {"null-arguments", .once = check_null_arguments},
    {"bad-requests", .once = check_bad_requests},
    {"bad-tiles", .for_subject = check_bad_tiles},
    {"call-order", .for_subject = check_call_order},
    {"text", .for_subject = check_text},
    {"stored-parameters", .for_subject = check_stored_parameters},
    {"tile-order", .for_subject = check_tile_order},
    {"misaligned-windows", .for_subject = check_misaligned_windows},
    {"process-modes", .for_subject = check_process_modes},
    {"failing-allocations", .for_subject = check_failing_allocations},
    {"reloading", .once = check_reloading},
    {"concurrent-tiles", .for_subject = check_concurrent_tiles},
    {"two-encoders", .for_subject = check_two_encoders},
    {"cancel", .for_subject = check_cancel},
};

static int usage(void)
{
    fputs("usage: conformance PLUGIN [--every-format] [--fast] [CHECK]...\nchecks:", stderr);
    for (size_t i = 0; i < COUNT(checks); i++)
        fprintf(stderr, " %s", checks[i].name);
    fputs("\n", stderr);
    return 2;
}

int main(int argc, char **argv)
{
    subject_choice choice = EACH_ENCODING_AND_STORAGE;
    bool named[COUNT(checks)] = {false}, any_named = false;
    for (int a = 2; a < argc; a++) {
        size_t i = 0;
        while (i < COUNT(checks) && strcmp(argv[a], checks[i].name) != 0)
            i++;
        if (i < COUNT(checks))
            any_named = named[i] = true;
        else if (strcmp(argv[a], "--every-format") == 0)
            choice = EVERY_FORMAT;
        else if (strcmp(argv[a], "--fast") == 0)
            prefers_fast = true;
        else
            return usage();
    }
    if (argc < 2 || argv[1][0] == '-')
        return usage();

    plugin_path = argv[1];
    load_plugin();
    for (size_t i = 0; i < COUNT(checks); i++) {
        if (any_named && !named[i])
            continue;
        printf("%-22s", checks[i].name);
        fflush(stdout);
        if (checks[i].once)
            checks[i].once();
        else
            for_each_subject(choice, checks[i].for_subject);
        puts("ok");
    }
    unload_plugin();
    return 0;
}
