#include "library.h"

#ifndef _WIN32

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#ifdef __linux__
#include <sys/auxv.h>
#endif

void *library_open(const char *path, char *cause, size_t capacity)
{
    /* dlopen would look for a bare name in the system's folders. */
    char explicit_path[LIBRARY_PATH_CAPACITY + 2];
    snprintf(explicit_path, sizeof explicit_path, "%s%s", strchr(path, '/') ? "" : "./", path);
    void *library = dlopen(explicit_path, RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        snprintf(cause, capacity, "%s", dlerror());
    return library;
}

library_function library_find(void *library, const char *name)
{
    return (library_function)dlsym(library, name);
}

void library_close(void *library)
{
    dlclose(library);
}

bool library_is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static const char *own_file(void)
{
    static const char anchor = 0;
    Dl_info self;
    if (!dladdr(&anchor, &self))
        return NULL;
#ifdef __linux__
    /* For a program dladdr gives argv[0], which need not be a path. */
    Dl_info program;
    const void *headers = (const void *)getauxval(AT_PHDR); // NOLINT(performance-no-int-to-ptr)
    if (dladdr(headers, &program) && program.dli_fbase == self.dli_fbase)
        return "/proc/self/exe";
#endif
    return self.dli_fname;
}

bool library_own_folder(char folder[LIBRARY_PATH_CAPACITY])
{
    const char *file = own_file();
    if (!file || !realpath(file, folder))
        return false;
    *strrchr(folder, '/') = '\0';
    return true;
}

bool library_variable(const char *name, char value[LIBRARY_PATH_CAPACITY])
{
    const char *text = getenv(name);
    return text && *text &&
           snprintf(value, LIBRARY_PATH_CAPACITY, "%s", text) < LIBRARY_PATH_CAPACITY;
}

#endif
