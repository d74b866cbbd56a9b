/* Files that exist, known by identity: however they are spelt or linked. */
#ifndef LMCONVERT_KNOWN_FILES_H
#define LMCONVERT_KNOWN_FILES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct known_file known_file;

/* Start it as {0}. */
typedef struct known_files {
    known_file *slots;
    size_t count, capacity;
} known_files;

/* Notes the file, if it exists, with a value that must outlive the set. False if memory runs out.
 */
bool known_files_add(known_files *files, const char *path, const char *value);
/* The value that it was noted with, or NULL. */
const char *known_files_find(const known_files *files, const char *path);
void known_files_free(known_files *files);

#endif
