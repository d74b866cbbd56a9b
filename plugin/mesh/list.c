#include "mesh/list.h"

#include <string.h>

static void *allocate_items(const lm_allocator *allocator, uint64_t count, size_t item_bytes)
{
    return count < SIZE_MAX / 2 / item_bytes
               ? allocate_aligned(allocator, (size_t)count * item_bytes)
               : NULL;
}

bool grow_list(const lm_allocator *allocator, void *items_address, uint32_t *capacity,
               uint32_t count, size_t item_bytes, uint32_t more)
{
    uint64_t wanted = (uint64_t)count + (more > count ? more : count) + 64;
    void *old, *grown = wanted < NO_INDEX ? allocate_items(allocator, wanted, item_bytes) : NULL;
    if (!grown)
        return false;
    memcpy(&old, items_address, sizeof old);
    if (count)
        memcpy(grown, old, count * item_bytes);
    release_aligned(allocator, old);
    memcpy(items_address, &grown, sizeof grown);
    *capacity = (uint32_t)wanted;
    return true;
}

void *allocate_filled(const lm_allocator *allocator, uint64_t count, size_t item_bytes, int fill)
{
    void *items = allocate_items(allocator, count, item_bytes);
    return items ? memset(items, fill, (size_t)count * item_bytes) : NULL;
}

uint32_t table_size_for(uint32_t count)
{
    uint32_t size = 16;
    while (size / 2 < count)
        size *= 2;
    return size;
}
