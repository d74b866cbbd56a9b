#include "system/console.h"

#ifndef _WIN32

#include <unistd.h>

/* NOLINTNEXTLINE(readability-non-const-parameter): Windows replaces them. */
void console_start(int *argc, char ***argv)
{
    (void)argc, (void)argv;
}

/* NOLINTNEXTLINE(readability-non-const-parameter) */
void console_expand_wildcards(int *argc, char ***argv)
{
    (void)argc, (void)argv;
}

bool console_is_terminal(FILE *stream)
{
    return isatty(fileno(stream));
}

const char *console_wipe_line(void)
{
    return "\r\033[K";
}

#endif
