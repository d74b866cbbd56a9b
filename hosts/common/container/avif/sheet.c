#include "container/avif/sheet.h"

#include <string.h>

#include "system/common.h"

/* MIAF's rule for the cells of a grid. */
enum { MIN_CELL_SIDE = 64 };

static uint64_t stack_height(const sheet *layout)
{
    return (uint64_t)layout->shape.height * layout->shape.layers;
}

bool sheet_lay_out(sheet *layout)
{
    uint64_t height = stack_height(layout) * (layout->channels > 3 ? 2 : 1);
    if (height > (uint64_t)MAX_CELLS_A_SIDE * MAX_CELL_SIDE)
        return false;
    layout->height = (uint32_t)height;
    layout->columns = divide_up(layout->shape.width, MAX_CELL_SIDE);
    layout->rows = divide_up(layout->height, MAX_CELL_SIDE);
    uint32_t least = sheet_cells(layout) > 1 ? MIN_CELL_SIDE : 1;
    layout->cell_width = max_u32(divide_up(layout->shape.width, layout->columns), least);
    layout->cell_height = max_u32(divide_up(layout->height, layout->rows), least);
    return true;
}

static uint64_t offset_of(const sheet *layout, plane_texels plane, uint32_t x, uint32_t y)
{
    return ((uint64_t)y * layout->shape.width + x) * plane.storage->block_bytes;
}

bool sheet_read_texels(const sheet *layout, plane_texels from, uint32_t x, uint32_t y,
                       uint32_t count, float *texels, host_error *error)
{
    uint8_t row[MAX_CELL_SIDE * 4 * 2];
    uint32_t channels = from.storage->channels;
    bool is_wide = from.storage->block_bytes > channels;
    if (!spool_read(from.blocks, offset_of(layout, from, x, y), row,
                    (size_t)count * from.storage->block_bytes, error))
        return false;
    memset(texels, 0, count * sizeof(float[4]));
    const uint8_t *at = row;
    for (size_t i = 0; i < count; i++) {
        for (size_t c = 0; c < channels; c++, at += 1 + is_wide)
            texels[4 * i + c] = is_wide ? (float)(at[0] | at[1] << 8) / 65535 : (float)at[0] / 255;
    }
    return true;
}

/* The part of one row of a cell that lies in the picture. */
typedef struct cell_row {
    uint32_t x, y, count; /* in the stack of pages */
    bool is_fourth;       /* it holds the fourth channel alone */
} cell_row;

static cell_row row_of(const sheet *layout, uint32_t cell, uint32_t row)
{
    uint32_t x = cell % layout->columns * layout->cell_width;
    uint32_t y = cell / layout->columns * layout->cell_height + row;
    uint32_t count =
        y < layout->height ? min_u32(layout->cell_width, minus_u32(layout->shape.width, x)) : 0;
    return (cell_row){x, (uint32_t)(y % stack_height(layout)), count, y >= stack_height(layout)};
}

bool sheet_read_cell(const sheet *layout, plane_texels from, plane_texels weights, uint32_t cell,
                     float *texels, host_error *error)
{
    float stored[MAX_CELL_SIDE][4], weighed[MAX_CELL_SIDE][4];
    memset(texels, 0, (size_t)layout->cell_width * layout->cell_height * sizeof(float[4]));
    for (uint32_t y = 0; y < layout->cell_height; y++) {
        cell_row row = row_of(layout, cell, y);
        if (row.count == 0)
            continue;
        if (!sheet_read_texels(layout, from, row.x, row.y, row.count, *stored, error) ||
            (weights.blocks &&
             !sheet_read_texels(layout, weights, row.x, row.y, row.count, *weighed, error)))
            return false;
        float *texel = texels + (size_t)4 * y * layout->cell_width;
        for (uint32_t i = 0; i < row.count; i++, texel += 4) {
            for (int k = 0; k < 3 && !row.is_fourth; k++)
                texel[k] = layout->axes[k][0] * stored[i][0] + layout->axes[k][1] * stored[i][1] +
                           layout->axes[k][2] * stored[i][2];
            if (row.is_fourth)
                texel[0] = stored[i][3];
            texel[3] = weights.blocks ? weighed[i][3] : 1;
        }
    }
    return true;
}

/* NaN becomes 0. */
static uint32_t rounded_within(float value, uint32_t top)
{
    return value > 0 ? value < (float)top ? (uint32_t)(value + 0.5f) : top : 0;
}

void sheet_quantise(const sheet *layout, const float *texels, const av1_picture *picture)
{
    size_t count = (size_t)picture->width * picture->height;
    for (size_t k = 0; k < 3; k++) {
        for (size_t i = 0; i < count; i++)
            picture->samples[k * count + i] = (uint16_t)rounded_within(
                texels[4 * i + k] * layout->gain + (k ? CHROMA_ZERO : 0), AV1_TOP);
    }
}

static void store_channel(uint8_t *texel, const lm_storage_info *storage, size_t channel,
                          float value)
{
    bool is_wide = storage->block_bytes > storage->channels;
    uint32_t code = rounded_within(value * (is_wide ? 65535 : 255), is_wide ? 65535 : 255);
    texel[channel << is_wide] = (uint8_t)code;
    if (is_wide)
        texel[2 * channel + 1] = (uint8_t)(code >> 8);
}

bool sheet_write_cell(const sheet *layout, const av1_picture *picture, uint32_t cell,
                      plane_texels to, host_error *error)
{
    uint8_t stored[MAX_CELL_SIDE * 4 * 2];
    size_t plane = (size_t)picture->width * picture->height, texel_bytes = to.storage->block_bytes;
    for (uint32_t y = 0; y < layout->cell_height; y++) {
        cell_row row = row_of(layout, cell, y);
        uint64_t offset = offset_of(layout, to, row.x, row.y);
        if (row.count == 0)
            continue;
        memset(stored, 0xFF, row.count * texel_bytes);
        if (row.is_fourth && !spool_read(to.blocks, offset, stored, row.count * texel_bytes, error))
            return false;
        const uint16_t *sample = picture->samples + (size_t)y * picture->width;
        for (uint8_t *texel = stored; texel < stored + row.count * texel_bytes;
             texel += texel_bytes, sample++) {
            float luma = sample[0] / layout->gain;
            float blue = (float)(sample[plane] - CHROMA_ZERO) / layout->gain;
            float red = (float)(sample[2 * plane] - CHROMA_ZERO) / layout->gain;
            if (row.is_fourth)
                store_channel(texel, to.storage, 3, luma);
            for (size_t c = 0; c < min_u32(layout->channels, 3) && !row.is_fourth; c++) {
                float value = layout->axes[0][c] * luma + layout->axes[1][c] * blue +
                              layout->axes[2][c] * red;
                store_channel(texel, to.storage, c,
                              value < layout->ceiling ? value : layout->ceiling);
            }
        }
        if (!spool_write(to.blocks, offset, stored, row.count * texel_bytes, error))
            return false;
    }
    return true;
}
