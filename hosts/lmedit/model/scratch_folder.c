#include "model/scratch_folder.h"

#include <glib/gstdio.h>

bool scratch_folder_make(scratch_folder *folder, container kind, host_error *error)
{
    g_autoptr(GError) cause = NULL;
    folder->path = g_dir_make_tmp("lmedit-XXXXXX", &cause);
    if (!folder->path)
        return fail(error, CODE_IO, "%s", cause->message);
    folder->output = g_strconcat(folder->path, "/trial", container_extension(kind), NULL);
    return true;
}

void scratch_folder_clear(scratch_folder *folder)
{
    GDir *files = folder->path ? g_dir_open(folder->path, 0, NULL) : NULL;
    for (const char *name; files && (name = g_dir_read_name(files));) {
        g_autofree char *path = g_build_filename(folder->path, name, NULL);
        g_remove(path);
    }
    if (files) {
        g_dir_close(files);
        g_rmdir(folder->path);
    }
    g_clear_pointer(&folder->path, g_free);
    g_clear_pointer(&folder->output, g_free);
}
