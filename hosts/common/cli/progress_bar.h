/* A progress bar on standard error. */
#ifndef LM_HOST_CLI_PROGRESS_BAR_H
#define LM_HOST_CLI_PROGRESS_BAR_H

#include "settings/settings.h"

typedef struct progress_bar {
    const char *label;
    int percent; /* on the screen, or -1 */
} progress_bar;

/* Makes the bar the settings' progress function, if standard error is a terminal. */
void progress_bar_begin(progress_bar *bar, const char *label, convert_settings *settings);
/* Wipes it off the screen. */
void progress_bar_end(progress_bar *bar);

#endif
