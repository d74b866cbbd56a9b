/* Work on threads of its own. Nothing calls back: the window polls the objects that it started. */
#ifndef LMEDIT_BACKGROUND_H
#define LMEDIT_BACKGROUND_H

#include <glib.h>

/* Calls work(data) on a new thread, and then release(data). */
void background_start(GDestroyNotify work, gpointer data, GDestroyNotify release);
/* Lets the calling thread, and those it starts, give way to the others. */
void background_give_way(void);
/* Waits for all work to end. Cancel it first. */
void background_finish(void);

#endif
