#include "container/block_order.h"

#include <stdlib.h>
#include <string.h>

/* Enough rows for long runs in Morton order, and few enough to sort quickly. */
enum { BAND_ROWS = 32, MAX_RUN_BYTES = 1 << 14 };

typedef struct placed_block {
    uint64_t position;
    size_t offset; /* in the caller's rows */
} placed_block;

typedef struct move {
    const block_rows *rows;
    block_grid grid;
    uint8_t *blocks;
    bool is_store;
    block_transfer transfer;
    void *user;
} move;

static int by_position(const void *a, const void *b)
{
    uint64_t first = ((const placed_block *)a)->position;
    uint64_t second = ((const placed_block *)b)->position;
    return (first > second) - (first < second);
}

static bool place_blocks(const move *job, size_t first, size_t count, placed_block *placed,
                         host_error *error)
{
    const block_rows *rows = job->rows;
    lm_error cause = {.struct_size = sizeof cause};
    for (size_t i = 0; i < count; i++) {
        uint32_t column = (uint32_t)((first + i) % job->grid.columns);
        uint32_t row = rows->first_row + (uint32_t)((first + i) / job->grid.columns);
        placed[i].offset = (first + i) * rows->storage->block_bytes;
        if (rows->plugin->block_position(rows->codec, rows->plane, rows->level, column, row,
                                         &placed[i].position, &cause) != LM_OK)
            return fail_plugin(error, NULL, &cause);
    }
    qsort(placed, count, sizeof *placed, by_position);
    return true;
}

static bool move_run(const move *job, const placed_block *run, size_t count, host_error *error)
{
    uint8_t buffer[MAX_RUN_BYTES];
    size_t size = job->rows->storage->block_bytes;
    for (size_t i = 0; job->is_store && i < count; i++)
        memcpy(buffer + i * size, job->blocks + run[i].offset, size);
    if (!job->transfer(job->user, run->position * size, buffer, count * size, error))
        return false;
    for (size_t i = 0; !job->is_store && i < count; i++)
        memcpy(job->blocks + run[i].offset, buffer + i * size, size);
    return true;
}

static bool move_runs(const move *job, const placed_block *placed, size_t count, host_error *error)
{
    size_t longest = MAX_RUN_BYTES / job->rows->storage->block_bytes;
    for (size_t start = 0, end = 1; start < count; start = end++) {
        while (end < count && end - start < longest &&
               placed[end].position == placed[end - 1].position + 1)
            end++;
        if (!move_run(job, placed + start, end - start, error))
            return false;
    }
    return true;
}

static bool move_scattered(const move *job, host_error *error)
{
    size_t total = (size_t)job->rows->rows * job->grid.columns;
    size_t band = (size_t)BAND_ROWS * job->grid.columns;
    placed_block *placed = malloc(band * sizeof *placed);
    if (!placed)
        return fail_memory(error);
    bool ok = true;
    for (size_t first = 0; ok && first < total; first += band) {
        size_t count = total - first < band ? total - first : band;
        ok = place_blocks(job, first, count, placed, error) && move_runs(job, placed, count, error);
    }
    free(placed);
    return ok;
}

static bool move_rows(move job, host_error *error)
{
    const block_rows *rows = job.rows;
    job.grid = block_grid_of(rows->storage, rows->shape->width, rows->shape->height, rows->level);
    if (rows->level >= rows->shape->levels || rows->layer >= rows->shape->layers ||
        rows->first_row > job.grid.rows || rows->rows > job.grid.rows - rows->first_row)
        return fail(error, CODE_RUNTIME, "level %u, layer %u has no %u rows of blocks from row %u",
                    rows->level, rows->layer, rows->rows, rows->first_row);
    if (rows->storage->flags & LM_STORAGE_MORTON)
        return move_scattered(&job, error);
    return job.transfer(job.user, (uint64_t)rows->first_row * job.grid.row_bytes, job.blocks,
                        rows->rows * job.grid.row_bytes, error);
}

bool store_block_rows(const block_rows *rows, const uint8_t *blocks, block_transfer write,
                      void *user, host_error *error)
{
    move job = {.rows = rows, .is_store = true, .transfer = write, .user = user};
    job.blocks = (uint8_t *)blocks;
    return move_rows(job, error);
}

bool load_block_rows(const block_rows *rows, uint8_t *blocks, block_transfer read, void *user,
                     host_error *error)
{
    move job = {.rows = rows, .transfer = read, .user = user};
    job.blocks = blocks;
    return move_rows(job, error);
}
