#include "system/file_system.h"

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <windows.h>

#include "system/file.h"

enum { SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE };

typedef struct wide_path {
    wchar_t text[4096];
} wide_path;

/* A path that is not UTF-8, or is too long, becomes empty, which no call accepts. */
static const wchar_t *widen(const char *path, wide_path *wide)
{
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide->text,
                             ARRAYSIZE(wide->text)))
        wide->text[0] = 0;
    return wide->text;
}

static int errno_of(DWORD error)
{
    switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
        return ENOENT;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
        return EEXIST;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
        return EACCES;
    case ERROR_SHARING_VIOLATION:
        return EBUSY;
    case ERROR_DISK_FULL:
        return ENOSPC;
    default:
        return EIO;
    }
}

static bool checked(BOOL succeeded)
{
    if (!succeeded)
        errno = errno_of(GetLastError());
    return succeeded;
}

FILE *system_open(const char *path, open_mode mode)
{
    static const struct {
        DWORD access, creation, flags;
        const char *stream_mode;
    } modes[] = {[OPEN_READ] = {GENERIC_READ, OPEN_EXISTING, 0, "rb"},
                 [OPEN_DEVICE] = {GENERIC_WRITE, OPEN_EXISTING, 0, "wb"},
                 [OPEN_NEW] = {GENERIC_READ | GENERIC_WRITE, CREATE_NEW, 0, "w+b"},
                 [OPEN_SCRATCH] = {GENERIC_READ | GENERIC_WRITE, CREATE_NEW,
                                   FILE_FLAG_DELETE_ON_CLOSE, "w+b"}};
    wide_path wide;
    HANDLE handle = CreateFileW(widen(path, &wide), modes[mode].access, SHARE_ALL, NULL,
                                modes[mode].creation, modes[mode].flags, NULL);
    if (!checked(handle != INVALID_HANDLE_VALUE))
        return NULL;
    int descriptor = _open_osfhandle((intptr_t)handle, _O_BINARY);
    if (descriptor < 0) {
        CloseHandle(handle);
        return NULL;
    }
    FILE *stream = _fdopen(descriptor, modes[mode].stream_mode);
    if (!stream)
        _close(descriptor);
    return stream;
}

FILE *system_binary(FILE *stream)
{
    (void)_setmode(_fileno(stream), _O_BINARY);
    return stream;
}

bool system_size(FILE *stream, unsigned long long *size)
{
    HANDLE handle = (HANDLE)_get_osfhandle(_fileno(stream));
    LARGE_INTEGER bytes;
    if (GetFileType(handle) != FILE_TYPE_DISK || !GetFileSizeEx(handle, &bytes))
        return false;
    *size = (unsigned long long)bytes.QuadPart;
    return true;
}

bool file_seek(FILE *stream, uint64_t offset)
{
    return _fseeki64(stream, (long long)offset, SEEK_SET) == 0;
}

static DWORD attributes_of(const char *path)
{
    wide_path wide;
    return GetFileAttributesW(widen(path, &wide));
}

file_kind system_kind(const char *path)
{
    if (lstrcmpiA(path, "NUL") == 0)
        return KIND_DEVICE;
    DWORD attributes = attributes_of(path);
    if (attributes == INVALID_FILE_ATTRIBUTES)
        return KIND_MISSING;
    return attributes & FILE_ATTRIBUTE_DIRECTORY ? KIND_FOLDER : KIND_REGULAR;
}

bool system_is_writable(const char *path)
{
    errno = EACCES;
    return !(attributes_of(path) & FILE_ATTRIBUTE_READONLY);
}

static bool identify(const char *path, BY_HANDLE_FILE_INFORMATION *identity)
{
    wide_path wide;
    HANDLE handle = CreateFileW(widen(path, &wide), 0, SHARE_ALL, NULL, OPEN_EXISTING,
                                FILE_FLAG_BACKUP_SEMANTICS, NULL);
    if (handle == INVALID_HANDLE_VALUE)
        return false;
    bool known = GetFileInformationByHandle(handle, identity);
    CloseHandle(handle);
    return known;
}

bool system_same_file(const char *a, const char *b)
{
    BY_HANDLE_FILE_INFORMATION first, second;
    return identify(a, &first) && identify(b, &second) &&
           first.dwVolumeSerialNumber == second.dwVolumeSerialNumber &&
           first.nFileIndexHigh == second.nFileIndexHigh &&
           first.nFileIndexLow == second.nFileIndexLow;
}

bool system_same_name(const char *a, const char *b)
{
    wide_path first, second;
    return CompareStringOrdinal(widen(a, &first), -1, widen(b, &second), -1, TRUE) == CSTR_EQUAL;
}

bool system_same_letter(char a, char b)
{
    return lower_case(a) == lower_case(b);
}

bool system_list_folder(const char *folder, void (*take)(void *user, const char *name), void *user)
{
    char *pattern = text_printf("%s%s*", folder, *path_name(folder) ? "\\" : "");
    wide_path wide;
    WIN32_FIND_DATAW entry;
    HANDLE search = pattern ? FindFirstFileW(widen(pattern, &wide), &entry) : INVALID_HANDLE_VALUE;
    bool is_open = checked(search != INVALID_HANDLE_VALUE);
    free(pattern);
    for (bool has_entry = is_open; has_entry; has_entry = FindNextFileW(search, &entry)) {
        char name[3 * ARRAYSIZE(entry.cFileName)];
        if (WideCharToMultiByte(CP_UTF8, 0, entry.cFileName, -1, name, sizeof name, NULL, NULL))
            take(user, name);
    }
    return is_open && FindClose(search);
}

char *system_resolve(const char *path)
{
    return _strdup(path);
}

char *system_temporary_folder(void)
{
    wchar_t wide[MAX_PATH + 1];
    char folder[3 * ARRAYSIZE(wide)];
    bool found = GetTempPathW(ARRAYSIZE(wide), wide) &&
                 WideCharToMultiByte(CP_UTF8, 0, wide, -1, folder, sizeof folder, NULL, NULL);
    return _strdup(found ? folder : ".\\");
}

unsigned long system_process_id(void)
{
    return GetCurrentProcessId();
}

bool system_make_folder(const char *path)
{
    wide_path wide;
    return checked(CreateDirectoryW(widen(path, &wide), NULL));
}

bool system_replace(const char *from, const char *to)
{
    wide_path source, target;
    return checked(
        MoveFileExW(widen(from, &source), widen(to, &target), MOVEFILE_REPLACE_EXISTING));
}

bool system_link(const char *from, const char *to)
{
    wide_path source, target;
    return checked(CreateHardLinkW(widen(to, &target), widen(from, &source), NULL));
}

bool system_remove(const char *path)
{
    wide_path wide;
    return checked(DeleteFileW(widen(path, &wide)));
}

#endif
