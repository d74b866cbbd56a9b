/* The lmconvert command that makes the same file as an export. */
#ifndef LMEDIT_COMMAND_LINE_H
#define LMEDIT_COMMAND_LINE_H

#include <glib.h>

#include "settings/settings.h"

/* One line of UTF-8 for a Unix shell, in which no name is more than text. `inputs` ends in NULL.
 * With neither inputs nor output it holds only the flags. */
char *command_line(const convert_settings *settings, const char *const *inputs, const char *output);

#endif
