/* Arrays that follow the mesh's size, from the host's allocator. */
#ifndef LM_MESH_LIST_H
#define LM_MESH_LIST_H

#include <stdbool.h>

#include "base/workspace.h"

#define NO_INDEX UINT32_MAX

#define LIST_OF(type)             \
    struct {                      \
        type *items;              \
        uint32_t count, capacity; \
    }

/* Makes room for `more` items after the list's count. False if memory runs out. */
#define RESERVE(allocator, list, more)                                                         \
    ((uint64_t)(list).count + (more) <= (list).capacity ||                                     \
     grow_list(allocator, &(list).items, &(list).capacity, (list).count, sizeof *(list).items, \
               more))

bool grow_list(const lm_allocator *allocator, void *items_address, uint32_t *capacity,
               uint32_t count, size_t item_bytes, uint32_t more);

/* Every byte is `fill`. NULL if memory runs out. */
void *allocate_filled(const lm_allocator *allocator, uint64_t count, size_t item_bytes, int fill);

/* The size of a hash table that `count` entries leave at least half empty: a power of two. */
uint32_t table_size_for(uint32_t count);

static inline uint64_t mix_hash(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value ^ value >> 32) * 0x9e3779b97f4a7c15u;
    hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9u;
    return hash ^ hash >> 32;
}

/* For long loops, which look only now and then. */
static inline bool is_cancelled_at(const atomic_bool *cancelled, uint32_t index)
{
    return index % 4096 == 0 && atomic_load(cancelled);
}

#endif
