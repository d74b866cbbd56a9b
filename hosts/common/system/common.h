/* Small things that much of the hosts' code wants. */
#ifndef LM_HOST_SYSTEM_COMMON_H
#define LM_HOST_SYSTEM_COMMON_H

#include <stdio.h>
#include <stdlib.h>

#include "system/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* The brightest light: the largest half. */
#define MAX_LIGHT 65504.0f

static inline uint32_t min_u32(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t max_u32(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

/* a - b, or 0 if that would be negative. */
static inline uint32_t minus_u32(uint32_t a, uint32_t b)
{
    return a - min_u32(a, b);
}

static inline uint32_t divide_up(uint32_t value, uint32_t divisor)
{
    return (value + divisor - 1) / divisor;
}

/* calloc that fills `error`. */
static inline void *allocate_zeroed(size_t count, size_t size, host_error *error)
{
    void *memory = calloc(count ? count : 1, size ? size : 1);
    if (!memory)
        fail_memory(error);
    return memory;
}

/* Puts a file's name before the message. Returns false. */
static inline bool blame(host_error *error, const char *path)
{
    return fail(error, error->code, "%s: %s", path, error->message);
}

/* A figure with a decimal point under any locale. */
typedef struct decimal {
    char text[32];
} decimal;

decimal decimal_of(double value, int digits);

/* A list for a message, cut short if it is very long. Start it as {0}. */
typedef struct name_list {
    char text[1200];
} name_list;

void name_list_add(name_list *list, const char *name);

#endif
