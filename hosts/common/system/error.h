/* How host code fails: a function fills a host_error and returns false or NULL. */
#ifndef LM_HOST_SYSTEM_ERROR_H
#define LM_HOST_SYSTEM_ERROR_H

#include <stdbool.h>

#include "lm_plugin.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The exit codes of Khronos's ktx. */
typedef enum exit_code {
    CODE_OK = 0,
    CODE_USAGE = 1,
    CODE_IO = 2,
    CODE_INVALID_FILE = 3,
    CODE_RUNTIME = 4,
    CODE_UNSUPPORTED = 5
} exit_code;

typedef struct host_error {
    exit_code code;
    char message[2048]; /* one line: "FILE: cause" */
} host_error;

#if defined(__MINGW32__) && !defined(__clang__)
#define PRINTF_LIKE(text, first) __attribute__((format(gnu_printf, text, first)))
#else
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#endif

/* All of these return false. A message may quote error->message; control characters become '?'.
 * `path` may be NULL. */
bool fail(host_error *error, exit_code code, const char *format, ...) PRINTF_LIKE(3, 4);
/* "PATH: cannot ACTION: " and errno's text. */
bool fail_errno(host_error *error, const char *path, const char *action);
bool fail_memory(host_error *error);
/* The plugin's message, with the exit code that its status stands for. */
bool fail_plugin(host_error *error, const char *path, const lm_error *cause);

enum { MAX_WARNINGS = 16, MAX_WARNING_BYTES = 320 };

/* Start it as {0}. */
typedef struct warning_list {
    char text[MAX_WARNINGS][MAX_WARNING_BYTES]; /* a line each, without the file's name */
    uint32_t count;
} warning_list;

/* Adds a line, unless the list has it already. Control characters become '?'. */
void warn_user(warning_list *list, const char *format, ...) PRINTF_LIKE(2, 3);

void warn_of_all(warning_list *list, const warning_list *more);

/* Replaces control characters, so that a name cannot steer a terminal. */
void make_printable(char *text);

#ifdef __cplusplus
}
#endif

#endif
