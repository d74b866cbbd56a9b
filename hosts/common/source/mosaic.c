#include "source/mosaic.h"

#include <string.h>

#include "system/common.h"

static float *patch_row(const mosaic *view, size_t patch, size_t row)
{
    return view->patches + (patch * PATCH_SIDE + row) * PATCH_SIDE * view->base.layout.floats;
}

static bool read_mosaic(row_source *base, uint32_t layer, uint32_t y, uint32_t count, float *texels,
                        host_error *error)
{
    (void)layer, (void)error;
    const mosaic *view = (const mosaic *)base;
    size_t floats = (size_t)view->patch_width * base->layout.floats;
    for (uint32_t row = y; row < y + count; row++) {
        for (uint32_t i = 0; i < view->across; i++, texels += floats)
            memcpy(texels,
                   patch_row(view, row / view->patch_height * view->across + i,
                             row % view->patch_height),
                   floats * sizeof(float));
    }
    return true;
}

/* Bands go evenly down the pages, and patches along them in steps of the golden ratio. */
static bool take_band(mosaic *made, row_source *source, uint32_t band, float *rows,
                      host_error *error)
{
    uint32_t bands = 2 * made->across, each = made->across / 2;
    uint32_t tops = source->height - PATCH_SIDE + 1, lefts = source->width - PATCH_SIDE + 1;
    uint64_t down = (uint64_t)tops * source->layers * (2 * band + 1) / (2 * (uint64_t)bands);
    if (!source->read(source, (uint32_t)(down / tops), (uint32_t)(down % tops), PATCH_SIDE, rows,
                      error))
        return false;
    size_t floats = source->layout.floats;
    for (uint32_t patch = band * each; patch < (band + 1) * each; patch++) {
        size_t x = (size_t)((uint64_t)((patch + 1) * 0x9E3779B9u) * lefts >> 32);
        for (size_t row = 0; row < PATCH_SIDE; row++)
            memcpy(patch_row(made, patch, row), rows + row * rows_floats(source) + x * floats,
                   PATCH_SIDE * floats * sizeof(float));
    }
    return true;
}

bool mosaic_of(row_source *source, uint32_t across, mosaic *made, host_error *error)
{
    uint32_t side = across * PATCH_SIDE;
    *made = (mosaic){{source->name, side, side, 1, source->layout, .read = read_mosaic},
                     NULL,
                     across,
                     PATCH_SIDE,
                     PATCH_SIDE};
    made->patches = allocate_zeroed(1, (size_t)rows_bytes(&made->base), error);
    float *rows = allocate_zeroed(PATCH_SIDE * rows_floats(source), sizeof(float), error);
    bool ok = made->patches && rows;
    for (uint32_t band = 0; ok && band < 2 * across; band++)
        ok = take_band(made, source, band, rows, error);
    free(rows);
    return ok;
}

mosaic mosaic_trimmed(const mosaic *whole, uint32_t block_width, uint32_t block_height)
{
    mosaic view = *whole;
    view.patch_width -= PATCH_SIDE % min_u32(block_width, PATCH_SIDE);
    view.patch_height -= PATCH_SIDE % min_u32(block_height, PATCH_SIDE);
    view.base.width = view.across * view.patch_width;
    view.base.height = view.across * view.patch_height;
    return view;
}
