#ifndef LMEDIT_SCOPED_LOCK_H
#define LMEDIT_SCOPED_LOCK_H

#include <glib.h>

/* Holds a GMutex until the end of the block. */
#define SCOPED_LOCK(mutex) G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(mutex)

#endif
