#include "storage/astc/pool.h"

/* Threads beyond this many make a context for each patch. */
enum { POOL_SLOTS = 128 };

/* The library's presets stop near 40 dB, which most blocks of a dim map reach at once. */
#define ENOUGH_DB 60.0f

typedef struct astc_pool {
    astc_digit_codes digit_codes;
    /* A copy of a job, with another quality, shares its pool. */
    _Atomic(astc_context *) idle[QUALITY_COUNT][ASTC_TOOL_COUNT][POOL_SLOTS];
} astc_pool;

static astc_setup setup_of(const storage_job *job, astc_tool tool)
{
    static const float efforts[QUALITY_COUNT] = {10, 60, 98};
    const lm_storage_info *info = &job->storage->info;
    astc_setup setup = {.profile = info->flags & LM_STORAGE_SRGB ? ASTC_SRGB : ASTC_LDR,
                        .width = (int)info->block_width,
                        .height = (int)info->block_height,
                        .decodes_only = tool == ASTC_TOOL_DECODER,
                        .effort = efforts[job->quality],
                        .enough_db = ENOUGH_DB};
    if ((info->flags & LM_STORAGE_FLOAT) && tool != ASTC_TOOL_LDR)
        setup.profile = ASTC_HDR;
    return setup;
}

bool open_astc_pool(storage_job *job)
{
    astc_pool *pool = allocate_aligned(job->allocator, sizeof *pool);
    if (!pool)
        return false;
    memset(pool, 0, sizeof *pool);
    astc_list_digit_codes(&pool->digit_codes);
    job->state = pool;
    return true;
}

void close_astc_pool(storage_job *job)
{
    astc_pool *pool = job->state;
    for (int level = 0; pool && level < QUALITY_COUNT; level++)
        for (int tool = 0; tool < ASTC_TOOL_COUNT; tool++)
            for (int slot = 0; slot < POOL_SLOTS; slot++)
                astc_close(pool->idle[level][tool][slot]);
    release_aligned(job->allocator, pool);
    job->state = NULL;
}

const astc_digit_codes *pooled_digit_codes(const storage_job *job)
{
    const astc_pool *pool = job->state;
    return &pool->digit_codes;
}

static _Atomic(astc_context *) *slots_of(const storage_job *job, astc_tool tool)
{
    astc_pool *pool = job->state;
    return pool->idle[tool == ASTC_TOOL_DECODER ? 0 : job->quality][tool];
}

astc_context *borrow_astc_context(const storage_job *job, astc_tool tool)
{
    _Atomic(astc_context *) *slots = slots_of(job, tool);
    for (int slot = 0; slot < POOL_SLOTS; slot++) {
        astc_context *context = atomic_exchange(&slots[slot], NULL);
        if (context)
            return context;
    }
    astc_setup setup = setup_of(job, tool);
    return astc_open(&setup);
}

void return_astc_context(const storage_job *job, astc_tool tool, astc_context *context)
{
    _Atomic(astc_context *) *slots = slots_of(job, tool);
    for (int slot = 0; context && slot < POOL_SLOTS; slot++)
        context = atomic_exchange(&slots[slot], context);
    astc_close(context);
}
