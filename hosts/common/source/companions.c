#include "source/companions.h"

#include <string.h>

#include "system/common.h"
#include "system/file.h"

static const char *const EXTENSIONS[] = {".png", ".exr", ".tga", ".hdr"};

/* The first `length` bytes of `path` and `ending`, with an extension under which a file exists. */
static char *find_named(const char *path, size_t length, const char *ending)
{
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++) {
        char *found = text_printf("%.*s%s%s", (int)length, path, ending, EXTENSIONS[i]);
        if (found && file_exists(found))
            return found;
        free(found);
    }
    return NULL;
}

static bool ends_in(const char *path, size_t stem, const char *word)
{
    return stem >= strlen(word) && strncmp(path + stem - strlen(word), word, strlen(word)) == 0;
}

/* Unity keeps the direction of NAME_light.exr in NAME_dir.png, or in NAME_dir.exr. */
static char *find_direction(const char *path, size_t stem)
{
    char *found =
        ends_in(path, stem, "light") ? find_named(path, stem - strlen("light"), "dir") : NULL;
    found = found ? found : find_named(path, stem, "-dir");
    return found ? found : find_named(path, stem, "_dir");
}

char *find_companion(const char *path, const char *first, const char *input)
{
    size_t stem = (size_t)(path_extension(path) - path);
    if (strcmp(input, "direction") == 0)
        return find_direction(path, stem);
    /* Bakery keeps NAME_L1x.tga beside NAME_L0.hdr. */
    return ends_in(path, stem, first) && ends_in(path, stem - strlen(first), "_")
               ? find_named(path, stem - strlen(first), input)
               : NULL;
}
