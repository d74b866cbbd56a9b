/* Shared libraries for POSIX and Windows. Paths are UTF-8. Depends on nothing else in the hosts. */
#ifndef LMHOST_SYSTEM_LIBRARY_H
#define LMHOST_SYSTEM_LIBRARY_H

#include <stdbool.h>
#include <stddef.h>

#ifdef _WIN32
#define LIBRARY_PREFIX ""
#define LIBRARY_SUFFIX ".dll"
#define LIBRARY_LIST_SEPARATOR ";"
#else
#define LIBRARY_PREFIX "lib"
#define LIBRARY_SUFFIX ".so"
#define LIBRARY_LIST_SEPARATOR ":"
#endif

/* For what a module of ours exports. */
#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

#define LIBRARY_PATH_CAPACITY 4096

typedef void (*library_function)(void);

/* Opens exactly this file, with no search. On failure returns NULL and writes why to `cause`. */
void *library_open(const char *path, char *cause, size_t capacity);
library_function library_find(void *library, const char *name);
void library_close(void *library);

bool library_is_file(const char *path);
/* The folder of the program or shared module that this code is linked into. */
bool library_own_folder(char folder[LIBRARY_PATH_CAPACITY]);
/* False if the environment variable is unset, empty or too long. */
bool library_variable(const char *name, char value[LIBRARY_PATH_CAPACITY]);

#endif
