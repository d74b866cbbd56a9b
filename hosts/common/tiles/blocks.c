#include "tiles/blocks.h"

#include <string.h>

#include "system/common.h"

void blocks_begin(block_windows *blocks, const codec_description *codec, const texture_shape *shape,
                  uint32_t level)
{
    *blocks = (block_windows){codec, level, .height = level_side(shape->height, level)};
    for (uint32_t p = 0; p < codec->info.plane_count; p++) {
        const lm_plane_info *plane = &codec->planes[p];
        blocks->grids[p] =
            block_grid_of(plane->storage, shape->width, shape->height, level + plane->size_shift);
        blocks->windows[p] = (lm_blocks){sizeof(lm_blocks), .columns = blocks->grids[p].columns};
        blocks->list[p] = &blocks->windows[p];
    }
}

void blocks_end(block_windows *blocks)
{
    for (uint32_t p = 0; p < MAX_TEXTURE_PLANES; p++)
        free(blocks->windows[p].data);
}

void blocks_attach(const block_windows *blocks, lm_tile *tile)
{
    tile->planes = blocks->list;
    tile->plane_count = blocks->codec->info.plane_count;
}

uint32_t blocks_row_of(const block_windows *blocks, uint32_t plane, uint32_t y)
{
    const lm_plane_info *info = &blocks->codec->planes[plane];
    uint32_t rows = blocks->grids[plane].rows;
    return y >= blocks->height
               ? rows
               : min_u32((y >> info->size_shift) / info->storage->block_height, rows);
}

void *blocks_at(const block_windows *blocks, uint32_t plane, uint32_t row)
{
    const lm_blocks *window = &blocks->windows[plane];
    return (char *)window->data +
           (size_t)((int32_t)row - window->row) * blocks->grids[plane].row_bytes;
}

static bool reserve(block_windows *blocks, uint32_t plane, uint32_t rows, host_error *error)
{
    size_t bytes = max_u32(rows, 1) * blocks->grids[plane].row_bytes;
    if (bytes <= blocks->capacities[plane])
        return true;
    void *larger = realloc(blocks->windows[plane].data, bytes);
    if (!larger)
        return fail_memory(error);
    blocks->windows[plane].data = larger;
    blocks->capacities[plane] = bytes;
    return true;
}

bool blocks_move(block_windows *blocks, uint32_t y, uint32_t end, host_error *error)
{
    for (uint32_t p = 0; p < blocks->codec->info.plane_count; p++) {
        lm_blocks *window = &blocks->windows[p];
        uint32_t first = blocks_row_of(blocks, p, y), rows = blocks_row_of(blocks, p, end) - first;
        uint32_t old_end = (uint32_t)window->row + window->rows;
        if (!reserve(blocks, p, rows, error))
            return false;
        if (first >= (uint32_t)window->row && first < old_end)
            memmove(window->data, blocks_at(blocks, p, first),
                    (old_end - first) * blocks->grids[p].row_bytes);
        window->row = (int32_t)first;
        window->rows = rows;
    }
    return true;
}

bool read_texture_blocks(void *user, uint32_t plane, uint32_t level, uint32_t layer,
                         uint32_t first_row, uint32_t rows, void *blocks, host_error *error)
{
    return texture_read_rows(user, plane, level, layer, first_row, rows, blocks, error);
}

static void frame_plane(block_windows *blocks, uint32_t plane, uint32_t y, uint32_t end)
{
    lm_blocks *window = &blocks->windows[plane];
    uint32_t all = blocks->grids[plane].rows, apron = blocks->codec->planes[plane].block_apron;
    uint32_t first = min_u32(blocks_row_of(blocks, plane, y), all - 1);
    uint32_t last = blocks_row_of(blocks, plane, end);
    if (!(blocks->codec->info.flags & LM_FORMAT_APRON_WRAPS)) {
        window->row = (int32_t)minus_u32(first, apron);
        window->rows = min_u32(last + apron, all) - (uint32_t)window->row;
    } else if (last - first + 2 * apron < all) {
        window->row = (int32_t)first - (int32_t)apron;
        window->rows = last - first + 2 * apron;
    } else {
        window->row = 0;
        window->rows = all;
    }
}

bool blocks_load(block_windows *blocks, block_reader *read, void *user, uint32_t layer, uint32_t y,
                 uint32_t end, host_error *error)
{
    for (uint32_t p = 0; p < blocks->codec->info.plane_count; p++) {
        const lm_blocks *window = &blocks->windows[p];
        const block_grid *grid = &blocks->grids[p];
        frame_plane(blocks, p, y, end);
        if (!reserve(blocks, p, window->rows, error))
            return false;
        for (uint32_t done = 0, count; done < window->rows; done += count) {
            uint32_t row = (uint32_t)(window->row + (int32_t)(done + grid->rows)) % grid->rows;
            count = min_u32(window->rows - done, grid->rows - row);
            if (!read(user, p, blocks->level, layer, row, count,
                      (char *)window->data + done * grid->row_bytes, error))
                return false;
        }
    }
    return true;
}
