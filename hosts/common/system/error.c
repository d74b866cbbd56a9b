#include "system/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void make_printable(char *text)
{
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || *text == 0x7F)
            *text = '?';
    }
}

void warn_user(warning_list *list, const char *format, ...)
{
    if (list->count == MAX_WARNINGS)
        return;
    char *line = list->text[list->count];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, MAX_WARNING_BYTES, format, arguments);
    va_end(arguments);
    make_printable(line);
    for (uint32_t i = 0; i < list->count; i++) {
        if (strcmp(list->text[i], line) == 0)
            return;
    }
    list->count++;
}

void warn_of_all(warning_list *list, const warning_list *more)
{
    for (uint32_t i = 0; i < more->count; i++)
        warn_user(list, "%s", more->text[i]);
}

bool fail(host_error *error, exit_code code, const char *format, ...)
{
    char message[sizeof error->message] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    make_printable(message);
    error->code = code;
    memcpy(error->message, message, sizeof message);
    return false;
}

static const char *errno_text(void)
{
#ifdef _WIN32
    if (errno == EBUSY)
        return "another program has it open";
#endif
    return strerror(errno);
}

bool fail_errno(host_error *error, const char *path, const char *action)
{
    exit_code code = errno == ENOMEM ? CODE_RUNTIME : CODE_IO;
    return fail(error, code, "%s%scannot %s: %s", path ? path : "", path ? ": " : "", action,
                errno_text());
}

bool fail_memory(host_error *error)
{
    return fail(error, CODE_RUNTIME, "out of memory");
}

static exit_code code_of_status(lm_status status)
{
    switch (status) {
    case LM_ERROR_REQUEST:
        return CODE_USAGE;
    case LM_ERROR_UNSUPPORTED:
        return CODE_UNSUPPORTED;
    case LM_ERROR_PARAMETERS:
        return CODE_INVALID_FILE;
    default:
        return CODE_RUNTIME;
    }
}

bool fail_plugin(host_error *error, const char *path, const lm_error *cause)
{
    return fail(error, code_of_status(cause->status), "%s%s%s", path ? path : "", path ? ": " : "",
                cause->message);
}
