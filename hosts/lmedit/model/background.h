/* Work on threads of its own. Nothing calls back: the window polls the objects that it started. */
#ifndef LMEDIT_BACKGROUND_H
#define LMEDIT_BACKGROUND_H

#include <glib.h>

/* Calls work(data) on a new thread, and then release(data). */
void background_start(GDestroyNotify work, gpointer data, GDestroyNotify release);
/* Nice values. The window and an export come first. */
typedef enum background_rank { RANK_PREVIEW = 3, RANK_COMPARISON = 9 } background_rank;

/* Lets the calling thread, and those it starts, give way to the others. */
void background_give_way(background_rank rank);
/* Waits for all work to end. Cancel it first. */
void background_finish(void);

#endif
