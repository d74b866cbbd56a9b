/* Keeps the names that one file gives of others inside its own folder. */
#include <stdlib.h>
#include <string.h>

#include "system/file.h"
#include "system/file_system.h"

/* Windows drops the dots and spaces that end a name. */
static bool climbs(const char *part, size_t length)
{
    return length > 1 && strspn(part, ". ") >= length;
}

/* Whether the folder is where `path` really is, or above that. */
static bool leads_into(const char *path, const char *folder)
{
    char *real = system_resolve(path);
    bool found = false;
    for (size_t length = real ? strlen(real) : 0; length > 0 && !found; length--) {
        if (!real[length] || strchr(PATH_SEPARATORS, real[length - 1])) {
            real[length] = '\0';
            found = file_is_same(real, folder);
        }
    }
    free(real);
    return found;
}

bool file_stays_in_folder(const char *path, size_t folder_bytes)
{
    const char *name = path + folder_bytes;
    if (name[0] == '/' || strpbrk(name, ":\\"))
        return false;
    char *folder = text_printf("%.*s", (int)folder_bytes, path), *prefix = text_printf("%s", path);
    bool stays = folder && prefix, exists = true;
    for (size_t length; stays && *name; name += length + (name[length] == '/')) {
        length = strcspn(name, "/");
        char *end = prefix + (name - path) + length;
        *end = '\0';
        exists = exists && file_exists(prefix);
        stays = !climbs(name, length) && (!exists || leads_into(prefix, folder));
        *end = name[length];
    }
    free(prefix);
    free(folder);
    return stays;
}
