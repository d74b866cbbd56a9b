/* The modules that wrap large libraries. One stays loaded once a file has needed it, since such a
 * library keeps threads and caches until the process ends. */
#ifndef LM_HOST_LOADER_MODULES_H
#define LM_HOST_LOADER_MODULES_H

#include "system/error.h"
#include "system/library.h"

typedef struct own_module {
    const char *name, *entry_name, *library_name;
    _Atomic(library_function) entry;
} own_module;

/* NULL if the module is not installed. `path` is the file that needs it, for the message. */
library_function own_module_entry(own_module *module, const char *path, host_error *error);

#endif
