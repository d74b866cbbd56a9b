/* What file.c and file_output.c need of the operating system. Failures set errno. */
#ifndef LM_HOST_SYSTEM_FILE_SYSTEM_H
#define LM_HOST_SYSTEM_FILE_SYSTEM_H

#include <stdbool.h>
#include <stdio.h>

#ifdef _WIN32
#define PATH_SEPARATORS "/\\:"
#else
#define PATH_SEPARATORS "/"
#endif

typedef enum file_kind { KIND_MISSING, KIND_REGULAR, KIND_FOLDER, KIND_DEVICE } file_kind;

typedef enum open_mode {
    OPEN_READ,
    OPEN_DEVICE, /* for writing; it must exist */
    OPEN_NEW,    /* for writing and reading; it must not exist */
    OPEN_SCRATCH /* the same, and it vanishes however the process ends */
} open_mode;

FILE *system_open(const char *path, open_mode mode);
/* Returns the standard stream, which from now on translates no line ends. */
FILE *system_binary(FILE *stream);
/* False for a stream that is not a regular file. */
bool system_size(FILE *stream, unsigned long long *size);

file_kind system_kind(const char *path);
bool system_is_writable(const char *path);
bool system_same_name(const char *a, const char *b);
bool system_same_letter(char a, char b);
/* Calls `take` with the name of each entry, in any order. */
bool system_list_folder(const char *folder, void (*take)(void *user, const char *name), void *user);
/* The file behind any symbolic links, for the caller to free. */
char *system_resolve(const char *path);
/* With a separator at its end, for the caller to free. */
char *system_temporary_folder(void);
unsigned long system_process_id(void);

bool system_make_folder(const char *path);
bool system_replace(const char *from, const char *to);
bool system_link(const char *from, const char *to);
/* Safe in a signal handler. */
bool system_remove(const char *path);
/* As if the signal had not been caught. */
void system_end_by_signal(int number);

/* A name in the folder of `beside` that no other call returns, for the caller to free. */
char *temporary_name(const char *beside);
/* Creates a file of such a name. */
FILE *open_temporary(const char *beside, open_mode mode, char **name);
/* Copies the rest of `from`, and flushes. */
bool copy_stream(FILE *from, FILE *to);

#endif
