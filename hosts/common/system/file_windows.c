#include "system/file_system.h"

#ifdef _WIN32

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <string.h>

#include "system/file.h"
#include "system/wide_windows.h"

enum { SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE };

/* A virus scanner, or an engine that imports the file, lets go of it in a moment. */
enum { REPLACE_ATTEMPTS = 20, REPLACE_PAUSE_MILLISECONDS = 100 };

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
    case ERROR_USER_MAPPED_FILE:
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
    HANDLE handle = CreateFileW(widen_path(path, &wide), modes[mode].access, SHARE_ALL, NULL,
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
    return GetFileAttributesW(widen_path(path, &wide));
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

/* Only to ask about it, which no other program can forbid. */
static HANDLE open_for_query(const char *path)
{
    wide_path wide;
    return CreateFileW(widen_path(path, &wide), 0, SHARE_ALL, NULL, OPEN_EXISTING,
                       FILE_FLAG_BACKUP_SEMANTICS, NULL);
}

bool file_identify(const char *path, file_identity *identity)
{
    HANDLE handle = open_for_query(path);
    if (handle == INVALID_HANDLE_VALUE)
        return false;
    BY_HANDLE_FILE_INFORMATION found = {0};
    GetFileInformationByHandle(handle, &found);
    CloseHandle(handle);
    *identity = (file_identity){found.dwVolumeSerialNumber,
                                (uint64_t)found.nFileIndexHigh << 32 | found.nFileIndexLow};
    /* Some network drives number no file. */
    return identity->number != 0;
}

bool system_same_name(const char *a, const char *b)
{
    wide_path first, second;
    return CompareStringOrdinal(widen_text(a, &first), -1, widen_text(b, &second), -1, TRUE) ==
           CSTR_EQUAL;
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
    HANDLE search =
        pattern ? FindFirstFileW(widen_path(pattern, &wide), &entry) : INVALID_HANDLE_VALUE;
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
    wide_path wide;
    HANDLE handle = attributes_of(path) & FILE_ATTRIBUTE_REPARSE_POINT ? open_for_query(path)
                                                                       : INVALID_HANDLE_VALUE;
    if (handle == INVALID_HANDLE_VALUE)
        return _strdup(path);
    DWORD length = GetFinalPathNameByHandleW(handle, wide.text, ARRAYSIZE(wide.text), 0);
    CloseHandle(handle);
    return length && length < ARRAYSIZE(wide.text) ? narrow_text(wide.text) : _strdup(path);
}

char *system_temporary_folder(void)
{
    wchar_t wide[MAX_PATH + 1];
    return GetTempPathW(ARRAYSIZE(wide), wide) ? narrow_text(wide) : _strdup(".\\");
}

unsigned long system_process_id(void)
{
    return GetCurrentProcessId();
}

bool system_make_folder(const char *path)
{
    wide_path wide;
    return checked(CreateDirectoryW(widen_path(path, &wide), NULL));
}

static bool move(const char *from, const char *to)
{
    wide_path source, target;
    return checked(
        MoveFileExW(widen_path(from, &source), widen_path(to, &target), MOVEFILE_REPLACE_EXISTING));
}

/* An open file cannot be replaced, but it can be renamed if its reader allows that. The reader
 * keeps what it had, and the file goes when it is closed. */
static bool move_past_reader(const char *from, const char *to)
{
    char *aside = temporary_name(to);
    bool is_aside = aside && move(to, aside), is_done = is_aside && move(from, to);
    int cause = errno;
    if (is_done)
        (void)system_remove(aside);
    else if (is_aside)
        (void)move(aside, to);
    free(aside);
    errno = cause;
    return is_done;
}

bool system_replace(const char *from, const char *to)
{
    for (int attempt = 1; !move(from, to); attempt++) {
        if (errno == EACCES && system_kind(to) == KIND_REGULAR && move_past_reader(from, to))
            break;
        if (errno != EBUSY || attempt == REPLACE_ATTEMPTS)
            return false;
        Sleep(REPLACE_PAUSE_MILLISECONDS);
    }
    return true;
}

/* A second name of a file that another program holds open could not be removed again. */
bool system_link(const char *from, const char *to)
{
    (void)from, (void)to;
    errno = ENOSYS;
    return false;
}

bool system_remove(const char *path)
{
    wide_path wide;
    return checked(DeleteFileW(widen_path(path, &wide)));
}

/* raise would exit with 3, which stands for an invalid file. */
void system_end_by_signal(int number)
{
    (void)number;
    console_restore();
    TerminateProcess(GetCurrentProcess(), CONTROL_C_EXIT);
}

#endif
