#include "system/wide_windows.h"

#ifdef _WIN32

#include <stdbool.h>
#include <stdlib.h>
#include <wchar.h>

/* A new folder must leave room for a name of 8 and 3 letters. */
enum { SHORT_PATH_LIMIT = MAX_PATH - 12 };

const wchar_t *widen_text(const char *text, wide_path *wide)
{
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, -1, wide->text,
                             ARRAYSIZE(wide->text)))
        wide->text[0] = 0;
    return wide->text;
}

const wchar_t *widen_path(const char *path, wide_path *wide)
{
    static const wchar_t drive_prefix[] = L"\\\\?\\", share_prefix[] = L"\\\\?\\UNC";
    /* Behind such a prefix nothing is resolved: not "/", nor "..", nor the current folder. */
    wide_path full;
    DWORD capacity = ARRAYSIZE(full.text) - ARRAYSIZE(share_prefix);
    DWORD length = GetFullPathNameW(widen_text(path, wide), capacity, full.text, NULL);
    if (length < SHORT_PATH_LIMIT || length >= capacity)
        return wide->text;
    bool is_share = full.text[1] == L'\\';
    bool has_prefix = is_share && (full.text[2] == L'?' || full.text[2] == L'.');
    wcscpy(wide->text, has_prefix ? L"" : is_share ? share_prefix : drive_prefix);
    return wcscat(wide->text, full.text + (is_share && !has_prefix));
}

char *narrow_text(const wchar_t *wide)
{
    int bytes = WideCharToMultiByte(CP_UTF8, 0, wide, -1, NULL, 0, NULL, NULL);
    char *text = calloc((size_t)bytes + 1, 1);
    if (text)
        WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, bytes, NULL, NULL);
    return text;
}

#endif
