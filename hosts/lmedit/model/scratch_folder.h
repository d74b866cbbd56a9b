/* A temporary folder, for conversions whose files are only looked at. */
#ifndef LMEDIT_SCRATCH_FOLDER_H
#define LMEDIT_SCRATCH_FOLDER_H

#include <glib.h>

#include "container/container.h"

typedef struct scratch_folder {
    char *path, *output;
} scratch_folder;

/* `output` becomes a name in it for a file of this kind. */
bool scratch_folder_make(scratch_folder *folder, container kind, host_error *error);
/* Removes it with its files. All zero is allowed. */
void scratch_folder_clear(scratch_folder *folder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(scratch_folder, scratch_folder_clear)

#endif
