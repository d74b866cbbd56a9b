/* Between UTF-8 and the UTF-16 of Windows' calls. */
#ifndef LM_HOST_SYSTEM_WIDE_WINDOWS_H
#define LM_HOST_SYSTEM_WIDE_WINDOWS_H

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

typedef struct wide_path {
    wchar_t text[4096];
} wide_path;

/* Text that is not UTF-8, or is too long, becomes empty, which no call accepts. */
const wchar_t *widen_text(const char *text, wide_path *wide);
/* The same, in the form that lifts the limit of 260 characters if the path needs that. */
const wchar_t *widen_path(const char *path, wide_path *wide);
/* For the caller to free. NULL if memory runs out. */
char *narrow_text(const wchar_t *wide);

/* Undoes what console_start did to the console, for an end that skips atexit. */
void console_restore(void);

#endif

#endif
