/* The scratch memory of one call, from the host's allocator. */
#ifndef LM_BASE_WORKSPACE_H
#define LM_BASE_WORKSPACE_H

#include <stdatomic.h>
#include <stddef.h>

#include "lm_plugin.h"

/* Aligned for any vector and not cleared; NULL on failure. */
void *allocate_aligned(const lm_allocator *allocator, size_t bytes);
void release_aligned(const lm_allocator *allocator, void *memory);

enum { WORKSPACE_SLOTS = 64 };

typedef struct workspace {
    const lm_allocator *allocator;
    int taken; /* set it back to an earlier value to reuse what was taken since */
    struct {
        void *memory;
        size_t bytes;
    } slots[WORKSPACE_SLOTS];
} workspace;

/* As allocate_aligned. The memory lasts until the next patch of the tile. */
void *workspace_take(workspace *space, size_t bytes);
void workspace_release(workspace *space);

/* Fresh memory costs a page fault a page, so a codec keeps the workspaces of finished calls. */
typedef struct workspace_pool {
    _Atomic(workspace *) idle[64];
} workspace_pool;

/* NULL if memory runs out. Both may be called from several threads at once. */
workspace *borrow_workspace(workspace_pool *pool, const lm_allocator *allocator);
void return_workspace(workspace_pool *pool, workspace *space);
void empty_workspace_pool(workspace_pool *pool);

#endif
