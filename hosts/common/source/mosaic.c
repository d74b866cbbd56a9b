#include "source/mosaic.h"

#include <string.h>

#include "system/common.h"

/* Powers of two, which every format takes. */
enum { PATCH_SIDE = 32, PATCHES_A_SIDE = 8, PATCHES = PATCHES_A_SIDE * PATCHES_A_SIDE };

typedef struct mosaic_rows {
    row_source base;
    float texels[]; /* patch after patch */
} mosaic_rows;

static float *patch_row(mosaic_rows *mosaic, size_t patch, size_t row)
{
    return mosaic->texels + (patch * PATCH_SIDE + row) * PATCH_SIDE * mosaic->base.layout.floats;
}

static bool read_mosaic(row_source *base, uint32_t layer, uint32_t y, uint32_t count, float *texels,
                        host_error *error)
{
    (void)layer, (void)error;
    uint32_t patch_height = base->height / PATCHES_A_SIDE;
    size_t floats = rows_floats(base) / PATCHES_A_SIDE;
    for (uint32_t row = y; row < y + count; row++) {
        for (uint32_t i = 0; i < PATCHES_A_SIDE; i++, texels += floats)
            memcpy(texels,
                   patch_row((mosaic_rows *)base, row / patch_height * PATCHES_A_SIDE + i,
                             row % patch_height),
                   floats * sizeof(float));
    }
    return true;
}

static void close_mosaic(row_source *base)
{
    free(base);
}

bool mosaic_is_worthwhile(const row_source *source)
{
    return source->width >= PATCH_SIDE && source->height >= PATCH_SIDE &&
           (uint64_t)source->width * source->height * source->layers >
               (uint64_t)2 * PATCHES * PATCH_SIDE * PATCH_SIDE;
}

/* Patches go evenly down the pages, and across them in steps of the golden ratio. */
static bool take_patch(mosaic_rows *mosaic, row_source *source, uint32_t patch, float *rows,
                       host_error *error)
{
    uint32_t tops = source->height - PATCH_SIDE + 1, lefts = source->width - PATCH_SIDE + 1;
    uint64_t down = (uint64_t)tops * source->layers * (2 * patch + 1) / (2 * (uint64_t)PATCHES);
    size_t x = (size_t)((uint64_t)((patch + 1) * 0x9E3779B9u) * lefts >> 32);
    size_t floats = source->layout.floats;
    if (!source->read(source, (uint32_t)(down / tops), (uint32_t)(down % tops), PATCH_SIDE, rows,
                      error))
        return false;
    for (size_t row = 0; row < PATCH_SIDE; row++)
        memcpy(patch_row(mosaic, patch, row), rows + row * rows_floats(source) + x * floats,
               PATCH_SIDE * floats * sizeof(float));
    return true;
}

row_source *mosaic_of(row_source *source, host_error *error)
{
    uint32_t side = PATCHES_A_SIDE * PATCH_SIDE;
    row_source shape = {source->name, side, side, 1, source->layout, read_mosaic, close_mosaic};
    mosaic_rows *mosaic = allocate_zeroed(1, sizeof *mosaic + (size_t)rows_bytes(&shape), error);
    float *rows = allocate_zeroed(PATCH_SIDE * rows_floats(source), sizeof(float), error);
    bool ok = mosaic && rows;
    if (ok)
        mosaic->base = shape;
    for (uint32_t patch = 0; ok && patch < PATCHES; patch++)
        ok = take_patch(mosaic, source, patch, rows, error);
    free(rows);
    if (ok)
        return &mosaic->base;
    free(mosaic);
    return NULL;
}

void mosaic_fit_blocks(row_source *mosaic, uint32_t block_width, uint32_t block_height)
{
    mosaic->width = PATCHES_A_SIDE * (PATCH_SIDE - PATCH_SIDE % min_u32(block_width, PATCH_SIDE));
    mosaic->height = PATCHES_A_SIDE * (PATCH_SIDE - PATCH_SIDE % min_u32(block_height, PATCH_SIDE));
}
