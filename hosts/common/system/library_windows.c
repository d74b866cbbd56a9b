#include "library.h"

#ifdef _WIN32

#include <stdio.h>
#include <wchar.h>

#include "wide_windows.h"

static bool narrow(const wchar_t *wide, char text[LIBRARY_PATH_CAPACITY])
{
    return WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, LIBRARY_PATH_CAPACITY, NULL, NULL) > 0;
}

static bool fits(DWORD length)
{
    return length > 0 && length < LIBRARY_PATH_CAPACITY;
}

void *library_open(const char *path, char *cause, size_t capacity)
{
    wide_path wide;
    wchar_t full[LIBRARY_PATH_CAPACITY];
    HMODULE library = NULL;
    if (fits(GetFullPathNameW(widen_path(path, &wide), LIBRARY_PATH_CAPACITY, full, NULL)))
        library = LoadLibraryExW(full, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    if (!library)
        snprintf(cause, capacity, "Windows error %lu", GetLastError());
    return library;
}

library_function library_find(void *library, const char *name)
{
    return (library_function)GetProcAddress(library, name);
}

void library_close(void *library)
{
    FreeLibrary(library);
}

bool library_is_file(const char *path)
{
    wide_path wide;
    DWORD attributes = GetFileAttributesW(widen_path(path, &wide));
    return attributes != INVALID_FILE_ATTRIBUTES && !(attributes & FILE_ATTRIBUTE_DIRECTORY);
}

bool library_own_folder(char folder[LIBRARY_PATH_CAPACITY])
{
    static const wchar_t anchor = 0;
    DWORD by_address =
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    HMODULE self;
    wchar_t path[LIBRARY_PATH_CAPACITY];
    if (!GetModuleHandleExW(by_address, &anchor, &self) ||
        !fits(GetModuleFileNameW(self, path, LIBRARY_PATH_CAPACITY)))
        return false;
    wchar_t *name = wcsrchr(path, L'\\');
    if (name)
        *name = L'\0';
    return name && narrow(path, folder);
}

bool library_variable(const char *name, char value[LIBRARY_PATH_CAPACITY])
{
    wide_path wide_name;
    wchar_t wide_value[LIBRARY_PATH_CAPACITY];
    return fits(GetEnvironmentVariableW(widen_text(name, &wide_name), wide_value,
                                        LIBRARY_PATH_CAPACITY)) &&
           narrow(wide_value, value);
}

#endif
