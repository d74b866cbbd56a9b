/* A module loads no libraries: ours are linked in, and answer to their files' names. */
#include "system/library.h"

#include <stdio.h>
#include <string.h>

#include "image/openexr/shim.h"
#include "scene/readers/shim.h"
#include "system/common.h"
#include "system/file.h"

exr_shim_function lmcodec_exr_shim_1;
mesh_shim_function lmcodec_mesh_shim_1;

typedef struct linked_library {
    const char *file, *entry_name;
    library_function entry;
} linked_library;

static linked_library *library_named(const char *path)
{
    static linked_library libraries[] = {
        {LIBRARY_PREFIX "lmcodec" LIBRARY_SUFFIX, LM_PLUGIN_ENTRY_NAME,
         (library_function)lm_plugin_entry},
        {EXR_SHIM_NAME LIBRARY_SUFFIX, EXR_SHIM_ENTRY, (library_function)lmcodec_exr_shim_1},
        {MESH_SHIM_NAME LIBRARY_SUFFIX, MESH_SHIM_ENTRY, (library_function)lmcodec_mesh_shim_1}};
    for (size_t i = 0; i < COUNT_OF(libraries); i++) {
        if (strcmp(path_name(path), libraries[i].file) == 0)
            return &libraries[i];
    }
    return NULL;
}

bool library_is_file(const char *path)
{
    return library_named(path) != NULL;
}

void *library_open(const char *path, char *cause, size_t capacity)
{
    (void)snprintf(cause, capacity, "WebAssembly loads no libraries");
    return library_named(path);
}

library_function library_find(void *library, const char *name)
{
    const linked_library *linked = library;
    return strcmp(name, linked->entry_name) == 0 ? linked->entry : NULL;
}

void library_close(void *library)
{
    (void)library;
}

bool library_own_folder(char folder[LIBRARY_PATH_CAPACITY])
{
    memcpy(folder, ".", sizeof ".");
    return true;
}

bool library_variable(const char *name, char value[LIBRARY_PATH_CAPACITY])
{
    (void)name;
    value[0] = '\0';
    return false;
}
