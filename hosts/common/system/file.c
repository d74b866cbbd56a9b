#include "system/file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "system/file_system.h"

enum { NAME_ATTEMPTS = 1000 };

bool path_is_stream(const char *path)
{
    return strcmp(path, "-") == 0;
}

const char *path_name(const char *path)
{
    const char *name = path;
    for (const char *at = path; *at; at++) {
        if (strchr(PATH_SEPARATORS, *at))
            name = at + 1;
    }
    return name;
}

const char *path_extension(const char *path)
{
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return dot ? dot : name + strlen(name);
}

/* Not tolower: a host may have set a Turkish locale. */
char lower_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? (char)(letter - 'A' + 'a') : letter;
}

void text_to_lower_case(char *text)
{
    for (; *text; text++)
        *text = lower_case(*text);
}

bool path_has_extension(const char *path, const char *extension)
{
    const char *at = path_extension(path);
    for (; *at && *extension; at++, extension++) {
        if (lower_case(*at) != *extension)
            return false;
    }
    return *at == *extension;
}

char *text_printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (!text)
        return NULL;
    va_start(arguments, format);
    (void)vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

/* 0 for a stray byte, an overlong form, a surrogate or a code beyond Unicode. */
static size_t utf8_sequence_length(const unsigned char *at)
{
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    if (at[0] < 0x80)
        return 1;
    if (at[0] < 0xC0 || at[0] > 0xF4)
        return 0;
    size_t length = 2u + (at[0] >= 0xE0) + (at[0] >= 0xF0);
    uint32_t code = at[0] & (0x7Fu >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3Fu);
    }
    bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least_code[length] && code <= 0x10FFFF && !is_surrogate ? length : 0;
}

size_t text_repair_utf8(char *text)
{
    size_t replaced = 0;
    while (*text) {
        size_t length = utf8_sequence_length((const unsigned char *)text);
        if (!length) {
            *text = '?';
            replaced++;
        }
        text += length;
    }
    return replaced;
}

bool file_exists(const char *path)
{
    return system_kind(path) != KIND_MISSING;
}

bool file_is_folder(const char *path)
{
    return system_kind(path) == KIND_FOLDER;
}

bool file_is_regular(const char *path)
{
    return !path_is_stream(path) && system_kind(path) == KIND_REGULAR;
}

static char *folder_of(const char *path)
{
    return text_printf("%.*s.", (int)(path_name(path) - path), path);
}

static bool have_one_identity(const char *a, const char *b)
{
    file_identity first, second;
    return file_identify(a, &first) && file_identify(b, &second) && first.volume == second.volume &&
           first.number == second.number;
}

bool file_is_same(const char *a, const char *b)
{
    if (path_is_stream(a) || path_is_stream(b))
        return false;
    if (system_same_name(a, b) || have_one_identity(a, b))
        return true;
    if (!system_same_name(path_name(a), path_name(b)))
        return false;
    char *first = folder_of(a), *second = folder_of(b);
    bool same = !first || !second || have_one_identity(first, second);
    free(first);
    free(second);
    return same;
}

bool file_make_folder(const char *path, host_error *error)
{
    char *parent = text_printf("%s", path);
    if (!parent)
        return fail_memory(error);
    /* A parent that cannot be made shows when its child cannot be. */
    for (size_t i = 1; i < strlen(path); i++) {
        if (!strchr(PATH_SEPARATORS, path[i]))
            continue;
        parent[i] = 0;
        (void)system_make_folder(parent);
        parent[i] = path[i];
    }
    free(parent);
    if (system_make_folder(path))
        return true;
    int cause = errno;
    if (file_is_folder(path))
        return true;
    errno = cause;
    return fail_errno(error, path, "make the folder");
}

char *temporary_name(const char *beside)
{
    static atomic_uint serial;
    return text_printf("%.*s.lmcodec-%lu-%u%.16s", (int)(path_name(beside) - beside), beside,
                       system_process_id(), atomic_fetch_add(&serial, 1), path_extension(beside));
}

FILE *open_temporary(const char *beside, open_mode mode, char **name)
{
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        *name = temporary_name(beside);
        FILE *stream = *name ? system_open(*name, mode) : NULL;
        if (stream)
            return stream;
        int cause = errno;
        free(*name);
        *name = NULL;
        errno = cause;
        if (cause != EEXIST)
            break;
    }
    return NULL;
}

FILE *file_open_scratch(const char *beside, host_error *error)
{
    bool anywhere = !beside || path_is_stream(beside) || system_kind(beside) == KIND_DEVICE;
    char *place = anywhere ? system_temporary_folder() : text_printf("%s", beside);
    char *name = NULL;
    FILE *stream = place ? open_temporary(place, OPEN_SCRATCH, &name) : NULL;
    if (!stream)
        fail_errno(error, place, anywhere ? "create a scratch file" : "write");
    free(name);
    free(place);
    return stream;
}

bool copy_stream(FILE *from, FILE *to)
{
    char buffer[1 << 15];
    size_t bytes = sizeof buffer;
    while (bytes == sizeof buffer) {
        bytes = fread(buffer, 1, sizeof buffer, from);
        if (ferror(from) || fwrite(buffer, 1, bytes, to) != bytes)
            return false;
    }
    return fflush(to) == 0;
}

static FILE *seekable_copy(FILE *pipe, const char *path, unsigned long long *size,
                           host_error *error)
{
    FILE *copy = file_open_scratch(NULL, error);
    if (!copy || (copy_stream(pipe, copy) && system_size(copy, size) && file_seek(copy, 0)))
        return copy;
    fail_errno(error, path, "read");
    (void)fclose(copy);
    return NULL;
}

FILE *file_open(const char *path, uint64_t *size, host_error *error)
{
    bool is_standard = path_is_stream(path);
    if (!is_standard && file_is_folder(path)) {
        fail(error, CODE_IO, "%s: is a folder, not a file", path);
        return NULL;
    }
    FILE *stream = is_standard ? system_binary(stdin) : system_open(path, OPEN_READ);
    if (!stream) {
        fail_errno(error, path, "open");
        return NULL;
    }
    unsigned long long bytes = 0;
    if (is_standard || !system_size(stream, &bytes)) {
        FILE *pipe = stream;
        stream = seekable_copy(pipe, path, &bytes, error);
        if (!is_standard)
            (void)fclose(pipe);
    }
    if (size)
        *size = bytes;
    return stream;
}

bool file_read_at(FILE *stream, const char *path, uint64_t offset, void *data, size_t bytes,
                  host_error *error)
{
    if (!file_seek(stream, offset))
        return fail_errno(error, path, "read");
    if (fread(data, 1, bytes, stream) == bytes)
        return true;
    if (ferror(stream))
        return fail_errno(error, path, "read");
    return fail(error, CODE_INVALID_FILE, "%s: the file is cut short, before byte %" PRIu64, path,
                offset + bytes);
}

static char *read_text(FILE *stream, const char *path, size_t bytes, host_error *error)
{
    char *text = calloc(bytes + 1, 1);
    if (text ? file_read_at(stream, path, 0, text, bytes, error) : fail_memory(error))
        return text;
    free(text);
    return NULL;
}

char *file_read_all(const char *path, size_t limit, size_t *size, host_error *error)
{
    uint64_t bytes = 0;
    FILE *stream = file_open(path, &bytes, error);
    if (!stream)
        return NULL;
    char *text = NULL;
    if (bytes > limit)
        fail(error, CODE_UNSUPPORTED, "%s: has %" PRIu64 " bytes; the limit is %" PRIu64, path,
             bytes, (uint64_t)limit);
    else
        text = read_text(stream, path, (size_t)bytes, error);
    (void)fclose(stream);
    if (size)
        *size = (size_t)bytes;
    return text;
}
