#include "container/avif/av1.h"

#include "loader/modules.h"

const av1_module *av1_load(const char *path, host_error *error)
{
    static own_module module = {AV1_MODULE_NAME, AV1_MODULE_ENTRY, .library_name = "libavif"};
    av1_module_entry *entry = (av1_module_entry *)own_module_entry(&module, path, error);
    return entry ? entry() : NULL;
}
