#include "cli/progress_bar.h"

#include <stdio.h>

#include "system/common.h"
#include "system/console.h"
#include "system/file.h"

enum { BAR_CELLS = 25, LABEL_BYTES = 40 };

static bool draw(void *user, double done)
{
    progress_bar *bar = user;
    int percent = (int)(done * 100);
    if (percent == bar->percent)
        return true;
    bar->percent = percent;
    int full = percent * BAR_CELLS / 100;
    /* Short enough for 80 columns, since a wrapped line cannot be wiped. */
    char label[LABEL_BYTES + 1];
    (void)snprintf(label, sizeof label, "%s", bar->label);
    make_printable(label);
    text_repair_utf8(label);
    (void)fprintf(stderr, "\r[%.*s%*s] %3d%% %s", full, "#########################",
                  BAR_CELLS - full, "", percent, label);
    return true;
}

void progress_bar_begin(progress_bar *bar, const char *label, convert_settings *settings)
{
    *bar = (progress_bar){label, -1};
    if (!console_is_terminal(stderr))
        return;
    settings->progress = draw;
    settings->progress_user = bar;
}

void progress_bar_end(progress_bar *bar)
{
    if (bar->percent >= 0)
        (void)fputs(console_wipe_line(), stderr);
    bar->percent = -1;
}
