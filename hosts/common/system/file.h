/* Files by UTF-8 path, on Windows too. The path "-" is standard input or standard output. */
#ifndef LM_HOST_SYSTEM_FILE_H
#define LM_HOST_SYSTEM_FILE_H

#include <stddef.h>
#include <stdio.h>

#include "system/error.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Paths -------------------------------------------------------------------------------- */

bool path_is_stream(const char *path);
/* These two point into `path`. The extension starts at its dot, or is "". */
const char *path_name(const char *path);
const char *path_extension(const char *path);
/* `extension` has its dot and is lower case; the path's may be in any case. */
bool path_has_extension(const char *path, const char *extension);
/* printf into memory that the caller frees. NULL if there is none. */
char *text_printf(const char *format, ...) PRINTF_LIKE(1, 2);
/* Of ASCII alone, whatever the locale. */
char lower_case(char letter);
void text_to_lower_case(char *text);
/* Replaces each byte that is not part of well-formed UTF-8 by '?'. Returns how many there were. */
size_t text_repair_utf8(char *text);

bool file_exists(const char *path);
bool file_is_folder(const char *path);
/* Not so for a pipe or a device, which cannot be read twice. */
bool file_is_regular(const char *path);

/* The same for every name of one file or folder. */
typedef struct file_identity {
    uint64_t volume, number;
} file_identity;

/* False unless it exists. */
bool file_identify(const char *path, file_identity *identity);
/* Whether writing to one would replace the other, however they are spelt or linked. Neither has to
 * exist yet. */
bool file_is_same(const char *a, const char *b);
/* Whether the part of `path` after its first `folder_bytes` is relative, and never leaves that
 * folder, by ".." or by a link. Its separators are slashes. It need not exist. */
bool file_stays_in_folder(const char *path, size_t folder_bytes);
/* Makes the folder and its parents, unless they exist. */
bool file_make_folder(const char *path, host_error *error);

/* Start it as {0}. It owns its paths. */
typedef struct path_list {
    char **paths;
    uint32_t count, capacity;
} path_list;

bool path_list_add(path_list *list, const char *path, host_error *error);
void path_list_free(path_list *list);

/* The wildcards are a shell's: *, ? and [a-z]. They skip hidden files. */
bool path_has_wildcards(const char *path);
/* Whether the pattern takes all of a name. Case counts, on every system. */
bool text_matches(const char *pattern, const char *name);
/* Both add paths in the order of their names. Any part of file_expand's may have wildcards. */
bool file_list_folder(const char *folder, const char *pattern, path_list *found, host_error *error);
bool file_expand(const char *pattern, path_list *found, host_error *error);

/* ---- Reading ------------------------------------------------------------------------------ */

/* A binary stream that can seek: a pipe is first copied to a scratch file. Close with fclose.
 * `size` may be NULL. */
FILE *file_open(const char *path, uint64_t *size, host_error *error);
bool file_seek(FILE *stream, uint64_t offset);
/* A file that ends too soon is CODE_INVALID_FILE. `path` is for the message. */
bool file_read_at(FILE *stream, const char *path, uint64_t offset, void *data, size_t bytes,
                  host_error *error);
/* The whole file and a NUL, for the caller to free. Refuses more than `limit` bytes. */
char *file_read_all(const char *path, size_t limit, size_t *size, host_error *error);
/* A nameless file that vanishes on fclose: in the folder of the path `beside`, or with NULL or "-"
 * in the system's temporary folder. */
FILE *file_open_scratch(const char *beside, host_error *error);

/* ---- Writing ------------------------------------------------------------------------------ */

/* A file that grows under a temporary name, and takes its own only when it is committed. */
typedef struct output_file output_file;

output_file *output_open(const char *path, host_error *error);
bool output_write(output_file *file, const void *data, size_t bytes, host_error *error);
/* The bytes written so far. */
uint64_t output_size(output_file *file);
/* It can seek, even for standard output. output_commit notices its errors. */
FILE *output_stream(const output_file *file);
/* For a library that writes by name instead. It ends in the final name's extension. */
const char *output_temporary_path(const output_file *file);
/* A temporary name beside `path`, for a file that another writer makes. Discard it. */
output_file *output_reserve_name(const char *path, host_error *error);
/* A copy of standard input under a temporary name, for readers that need one. Discard it. */
output_file *output_from_stdin(host_error *error);
/* Puts all the files in place, the first one last, or else leaves the earlier ones as they were.
 * Frees them either way. */
bool output_commit(output_file *const *files, size_t count, host_error *error);
/* Removes and frees a file that was not committed. NULL is allowed. */
void output_discard(output_file *file);

/* For a program's main: Ctrl-C and the like remove the temporary files before they end it, and a
 * file size limit becomes a write error. */
void output_clean_up_on_interrupt(void);

#ifdef __cplusplus
}
#endif

#endif
