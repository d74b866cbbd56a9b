/* The host's structs start with their size, which may be older or newer than ours. */
#ifndef LM_BASE_SIZED_H
#define LM_BASE_SIZED_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline size_t size_of_struct(const void *theirs)
{
    uint32_t size = 0;
    if (theirs)
        memcpy(&size, theirs, sizeof size);
    return size;
}

/* Both return false for NULL or a size that was never set. */
static inline bool read_struct(void *ours, size_t our_size, const void *theirs)
{
    size_t size = size_of_struct(theirs);
    memset(ours, 0, our_size);
    if (size < sizeof(uint32_t))
        return false;
    memcpy(ours, theirs, size < our_size ? size : our_size);
    return true;
}

static inline bool write_struct(void *theirs, const void *ours, size_t our_size)
{
    size_t size = size_of_struct(theirs), skip = sizeof(uint32_t);
    if (size < skip)
        return false;
    memcpy((char *)theirs + skip, (const char *)ours + skip,
           (size < our_size ? size : our_size) - skip);
    return true;
}

#endif
