/* Small text files that users edit, however their editor saved them. */
#ifndef LM_HOST_CONTAINER_TEXT_FILE_H
#define LM_HOST_CONTAINER_TEXT_FILE_H

#include <stddef.h>

#include "system/error.h"

/* For the caller to free, without a byte-order mark. Of UTF-16, only the ASCII comes out right.
 * Refuses more than MAX_METADATA_BYTES. */
char *text_file_read(const char *path, bool *is_utf16, host_error *error);
/* The same in place, for `size` bytes and a NUL. Returns the new size. */
size_t text_strip_encoding(char *text, size_t size, bool *is_utf16);

#endif
