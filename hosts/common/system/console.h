/* A command-line program's arguments and standard streams, made alike on every system. */
#ifndef LM_HOST_SYSTEM_CONSOLE_H
#define LM_HOST_SYSTEM_CONSOLE_H

#include <stdbool.h>
#include <stdio.h>

/* For main. From here on the arguments and the console are UTF-8, and a pipe or file gets exactly
 * the bytes that are written. */
void console_start(int *argc, char ***argv);
/* For a program that leaves * and ? to the shell, which on Windows does not expand them. */
void console_expand_wildcards(int *argc, char ***argv);

bool console_is_terminal(FILE *stream);
/* Text that wipes a terminal's current line, and goes back to its start. */
const char *console_wipe_line(void);

#endif
