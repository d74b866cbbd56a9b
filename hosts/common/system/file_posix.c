#include "system/file_system.h"

#ifndef _WIN32

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "system/file.h"

FILE *system_open(const char *path, open_mode mode)
{
    static const struct {
        int flags;
        mode_t permissions;
        const char *stream_mode;
    } modes[] = {[OPEN_READ] = {O_RDONLY, 0, "rb"},
                 [OPEN_DEVICE] = {O_WRONLY, 0, "wb"},
                 [OPEN_NEW] = {O_RDWR | O_CREAT | O_EXCL, 0666, "w+b"},
                 [OPEN_SCRATCH] = {O_RDWR | O_CREAT | O_EXCL, 0600, "w+b"}};
    int descriptor = open(path, modes[mode].flags | O_CLOEXEC, modes[mode].permissions);
    if (descriptor < 0)
        return NULL;
    if (mode == OPEN_SCRATCH)
        (void)unlink(path);
    FILE *stream = fdopen(descriptor, modes[mode].stream_mode);
    if (!stream)
        (void)close(descriptor);
    return stream;
}

FILE *system_binary(FILE *stream)
{
    return stream;
}

bool system_size(FILE *stream, unsigned long long *size)
{
    struct stat status;
    if (fstat(fileno(stream), &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *size = (unsigned long long)status.st_size;
    return true;
}

bool file_seek(FILE *stream, uint64_t offset)
{
    return fseeko(stream, (off_t)offset, SEEK_SET) == 0;
}

file_kind system_kind(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return KIND_MISSING;
    if (S_ISDIR(status.st_mode))
        return KIND_FOLDER;
    return S_ISREG(status.st_mode) ? KIND_REGULAR : KIND_DEVICE;
}

bool system_is_writable(const char *path)
{
    return access(path, W_OK) == 0;
}

bool file_identify(const char *path, file_identity *identity)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    *identity = (file_identity){(uint64_t)status.st_dev, status.st_ino};
    return true;
}

bool system_same_name(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

bool system_same_letter(char a, char b)
{
    return a == b;
}

bool system_list_folder(const char *folder, void (*take)(void *user, const char *name), void *user)
{
    DIR *entries = opendir(folder);
    if (!entries)
        return false;
    for (const struct dirent *entry; (entry = readdir(entries));)
        take(user, entry->d_name);
    return closedir(entries) == 0;
}

char *system_resolve(const char *path)
{
#ifndef __wasi__
    char *real = realpath(path, NULL);
    if (real)
        return real;
#endif
    return strdup(path);
}

char *system_temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return text_printf("%s/", folder && *folder ? folder : "/tmp");
}

unsigned long system_process_id(void)
{
    return (unsigned long)getpid();
}

bool system_make_folder(const char *path)
{
    return mkdir(path, 0777) == 0;
}

bool system_replace(const char *from, const char *to)
{
    return rename(from, to) == 0;
}

bool system_link(const char *from, const char *to)
{
    return link(from, to) == 0;
}

bool system_remove(const char *path)
{
    return unlink(path) == 0;
}

void system_end_by_signal(int number)
{
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

#endif
