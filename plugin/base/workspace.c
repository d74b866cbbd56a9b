#include "base/workspace.h"

#include <stdlib.h>

#include "base/text.h"

enum { ALIGNMENT = 64 };

void *allocate_aligned(const lm_allocator *allocator, size_t bytes)
{
    size_t padded = bytes + ALIGNMENT;
    uint8_t *raw =
        allocator->allocate ? allocator->allocate(allocator->user, padded) : malloc(padded);
    if (!raw)
        return NULL;
    size_t skipped = ALIGNMENT - (uintptr_t)raw % ALIGNMENT;
    raw[skipped - 1] = (uint8_t)skipped;
    return raw + skipped;
}

void release_aligned(const lm_allocator *allocator, void *memory)
{
    if (!memory)
        return;
    uint8_t *aligned = memory, *raw = aligned - aligned[-1];
    if (allocator->allocate)
        allocator->release(allocator->user, raw);
    else
        free(raw);
}

void *workspace_take(workspace *space, size_t bytes)
{
    if (space->taken == WORKSPACE_SLOTS)
        return NULL;
    int slot = space->taken++;
    if (!space->slots[slot].memory || space->slots[slot].bytes < bytes) {
        release_aligned(space->allocator, space->slots[slot].memory);
        space->slots[slot].memory = allocate_aligned(space->allocator, bytes);
        space->slots[slot].bytes = bytes;
    }
    return space->slots[slot].memory;
}

void workspace_release(workspace *space)
{
    for (int slot = 0; slot < WORKSPACE_SLOTS; slot++)
        release_aligned(space->allocator, space->slots[slot].memory);
}

static void destroy_workspace(workspace *space)
{
    if (!space)
        return;
    workspace_release(space);
    release_aligned(space->allocator, space);
}

workspace *borrow_workspace(workspace_pool *pool, const lm_allocator *allocator)
{
    workspace *space = NULL;
    for (size_t n = 0; n < COUNT_OF(pool->idle) && !space; n++)
        space = atomic_exchange(&pool->idle[n], NULL);
    if (!space && (space = allocate_aligned(allocator, sizeof *space)))
        *space = (workspace){.allocator = allocator};
    return space;
}

void return_workspace(workspace_pool *pool, workspace *space)
{
    for (size_t n = 0; n < COUNT_OF(pool->idle) && space; n++)
        space = atomic_exchange(&pool->idle[n], space);
    destroy_workspace(space);
}

void empty_workspace_pool(workspace_pool *pool)
{
    for (size_t n = 0; n < COUNT_OF(pool->idle); n++)
        destroy_workspace(atomic_exchange(&pool->idle[n], NULL));
}
