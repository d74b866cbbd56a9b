#include "system/console.h"

#ifdef _WIN32

#include <io.h>
#include <stdlib.h>
#include <string.h>

#include "system/file.h"
#include "system/file_system.h"
#include "system/wide_windows.h"

#include <shellapi.h>

enum { WIPED_COLUMNS = 79 };

static UINT earlier_code_page;

/* The console outlives the program. */
void console_restore(void)
{
    if (earlier_code_page)
        SetConsoleOutputCP(earlier_code_page);
}

static HANDLE handle_of(FILE *stream)
{
    return (HANDLE)_get_osfhandle(_fileno(stream));
}

#ifdef __MINGW32__
static bool write_console(FILE *stream, const char *text, int bytes)
{
    wchar_t *wide = calloc((size_t)bytes + 1, sizeof *wide);
    int count = wide ? MultiByteToWideChar(CP_UTF8, 0, text, bytes, wide, bytes) : 0;
    DWORD written;
    bool ok = wide && fflush(stream) == 0 &&
              WriteConsoleW(handle_of(stream), wide, (DWORD)count, &written, NULL);
    free(wide);
    return ok;
}

/* The linker puts this in place of MinGW's own, which gives a console one byte at a time, and so
 * tears each letter of several bytes apart. */
int __wrap___mingw_vfprintf(FILE *stream, const char *format, va_list arguments)
{
    char *text = NULL;
    int length = __mingw_vasprintf(&text, format, arguments);
    bool ok = length >= 0 && (console_is_terminal(stream)
                                  ? write_console(stream, text, length)
                                  : fwrite(text, 1, (size_t)length, stream) == (size_t)length);
    free(text);
    return ok ? length : -1;
}
#endif

static void keep_argument(path_list *arguments, const char *text)
{
    host_error error;
    if (text && path_list_add(arguments, text, &error))
        return;
    (void)fputs("out of memory\n", stderr);
    exit(CODE_RUNTIME);
}

void console_start(int *argc, char ***argv)
{
    /* Those that main gets have lost each letter outside the system's code page. */
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), argc);
    path_list arguments = {0};
    for (int i = 0; i < *argc; i++) {
        char *text = wide ? narrow_text(wide[i]) : NULL;
        keep_argument(&arguments, text);
        free(text);
    }
    LocalFree(wide);
    *argv = arguments.paths;

    FILE *const streams[] = {stdout, stderr};
    for (size_t i = 0; i < ARRAYSIZE(streams); i++) {
        if (!console_is_terminal(streams[i]))
            system_binary(streams[i]);
    }
    if (GetConsoleOutputCP() != CP_UTF8 && atexit(console_restore) == 0) {
        earlier_code_page = GetConsoleOutputCP();
        SetConsoleOutputCP(CP_UTF8);
    }
}

void console_expand_wildcards(int *argc, char ***argv)
{
    path_list arguments = {0};
    for (int i = 0; i < *argc; i++) {
        const char *text = (*argv)[i];
        path_list matches = {0};
        host_error ignored;
        if (i == 0 || !strpbrk(text, "*?") || !file_expand(text, &matches, &ignored) ||
            !matches.count)
            keep_argument(&arguments, text);
        else
            for (uint32_t n = 0; n < matches.count; n++)
                keep_argument(&arguments, matches.paths[n]);
        path_list_free(&matches);
    }
    *argc = (int)arguments.count;
    *argv = arguments.paths;
}

/* Not isatty, which takes NUL for one. */
bool console_is_terminal(FILE *stream)
{
    DWORD mode;
    return GetConsoleMode(handle_of(stream), &mode);
}

/* With spaces, since a console takes escape sequences only if it is told to, and not every one. */
const char *console_wipe_line(void)
{
    static char text[WIPED_COLUMNS + 3];
    memset(text, ' ', WIPED_COLUMNS + 1);
    text[0] = text[WIPED_COLUMNS + 1] = '\r';
    return text;
}

#endif
