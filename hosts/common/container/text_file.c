#include "container/text_file.h"

#include <string.h>

#include "container/container.h"
#include "system/file.h"

size_t text_strip_encoding(char *text, size_t size, bool *is_utf16)
{
    size_t kept = 0;
    bool has_wide_mark = strncmp(text, "\xFF\xFE", 2) == 0 || strncmp(text, "\xFE\xFF", 2) == 0;
    *is_utf16 = has_wide_mark || (size >= 2 && !text[0] != !text[1]);
    size_t mark = has_wide_mark ? 2 : strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    for (size_t at = mark; at < size; at++)
        if (text[at] || !*is_utf16)
            text[kept++] = text[at];
    text[kept] = 0;
    return kept;
}

char *text_file_read(const char *path, bool *is_utf16, host_error *error)
{
    size_t size;
    char *text = file_read_all(path, MAX_METADATA_BYTES, &size, error);
    if (text)
        (void)text_strip_encoding(text, size, is_utf16);
    return text;
}
