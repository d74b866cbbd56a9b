#include "loader/modules.h"

#include <stdio.h>

#include "loader/plugin.h"

library_function own_module_entry(own_module *module, const char *path, host_error *error)
{
    if (module->entry)
        return module->entry;
    char name[64], found[LIBRARY_PATH_CAPACITY], cause[512] = "it is not installed";
    (void)snprintf(name, sizeof name, "%s" LIBRARY_SUFFIX, module->name);
    void *library = find_own_module(name, found) ? library_open(found, cause, sizeof cause) : NULL;
    if (library)
        module->entry = library_find(library, module->entry_name);
    if (!module->entry)
        fail(error, CODE_UNSUPPORTED, "%s: it takes the %s module %s: %s", path,
             module->library_name, name, library ? "it is of another version" : cause);
    return module->entry;
}
