/* Text and numbers that read the same under every locale. */
#ifndef LM_BASE_TEXT_H
#define LM_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "lm_plugin.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
/* For strings and integers alone: printf's floats follow the host's locale. */
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

/* Always NUL-terminated. `length` goes on counting what does not fit. */
typedef struct text {
    char *data;
    size_t capacity, length;
} text;

text text_in(char *buffer, size_t capacity);
void text_add(text *out, const char *format, ...) PRINTF_LIKE(2);
/* The shortest decimal that reads back as `value`: "2", "0.15", "1e-7". */
void text_add_number(text *out, float value);
/* Adds ", item", or "item" if *count is 0, and counts it. */
void text_add_item(text *out, int *count, const char *item);

/* Reads a decimal number at the start of `from`, and returns its end, or NULL if there is none. */
const char *read_number(const char *from, double *value);

/* Fills `error`, which may be NULL, and returns `status`. */
lm_status fail(lm_error *error, lm_status status, const char *format, ...) PRINTF_LIKE(3);

#endif
