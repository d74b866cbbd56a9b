/* lmktx: lmcodec behind the command line of Khronos's ktx. */
#include <string.h>

#include "command.h"
#include "system/common.h"
#include "system/console.h"

static const command *const COMMANDS[] = {&CREATE_COMMAND, &EXTRACT_COMMAND, &INFO_COMMAND,
                                          &VALIDATE_COMMAND, &COMPARE_COMMAND};

static void print_usage(FILE *stream)
{
    (void)fputs("Usage: lmktx COMMAND [OPTION...] FILE...\n\n"
                "Compresses lightmaps to KTX2, with the commands and flags of Khronos's ktx.\n\n",
                stream);
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        (void)fprintf(stream, "  %-10s%s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    (void)fputs("\nFor a command's options and examples: lmktx help COMMAND\n", stream);
}

static bool is_one_of(const char *text, const char *first, const char *second, const char *third)
{
    return strcmp(text, first) == 0 || strcmp(text, second) == 0 || strcmp(text, third) == 0;
}

static int dispatch(const char *name, char **arguments, uint32_t count)
{
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        if (is_enumerator(name, "", COMMANDS[i]->name))
            return run_command(COMMANDS[i], arguments, count);
    }
    if (is_one_of(name, "encode", "transcode", "deflate") || strcmp(name, "convert") == 0 ||
        strcmp(name, "patch") == 0) {
        (void)fprintf(stderr, "lmktx: %s is not supported: use create on the source image\n", name);
        return CODE_UNSUPPORTED;
    }
    (void)fprintf(stderr, "lmktx: unknown command \"%s\"\n\n", name);
    print_usage(stderr);
    return CODE_USAGE;
}

int main(int argc, char **argv)
{
    console_start(&argc, &argv);
    console_expand_wildcards(&argc, &argv);
    output_clean_up_on_interrupt();
    if (argc < 2) {
        print_usage(stderr);
        return CODE_USAGE;
    }
    if (is_one_of(argv[1], "version", "--version", "-v")) {
        print_version();
        return CODE_OK;
    }
    if (!is_one_of(argv[1], "help", "--help", "-h"))
        return dispatch(argv[1], argv + 2, (uint32_t)argc - 2);
    char *help[] = {"--help"};
    if (argc > 2)
        return dispatch(argv[2], help, 1);
    print_usage(stdout);
    return CODE_OK;
}
