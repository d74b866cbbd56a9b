#include "analysis/sample.h"

#include <assert.h>

static size_t floats_in_cell(const cell_sample *sample)
{
    return 4 * (size_t)sample->cell.width * (size_t)sample->cell.height;
}

bool open_sample(cell_sample *sample, const lm_codec *codec, uint64_t wanted)
{
    const lm_storage_info *s = &codec->set.light.planes[0].storage->info;
    uint32_t shift = codec->set.light.encoding->second_size_shift;
    extent cell = {(int)s->block_width << shift, (int)s->block_height << shift};
    /* Filtering shows only among several texels. */
    if (cell.width == 1)
        cell = (extent){8, 8};
    extent grid = {((int)codec->width + cell.width - 1) / cell.width,
                   ((int)codec->height + cell.height - 1) / cell.height};
    uint64_t cells = (uint64_t)grid.width * (uint64_t)grid.height * codec->layers;
    uint64_t period = cells * (uint64_t)(cell.width * cell.height) / wanted;
    period = period ? period : 1;
    *sample = (cell_sample){cell, grid, period, (int)((cells + period - 1) / period), false, NULL};
    size_t floats = floats_in_cell(sample) * (size_t)sample->count;
    sample->texels = allocate_aligned(&codec->allocator, floats * sizeof(float));
    for (size_t n = 0; sample->texels && n < floats; n++)
        sample->texels[n] = n % 4 == 3 ? -1 : 0;
    return sample->texels != NULL;
}

static uint64_t chosen_cell(const cell_sample *sample, uint64_t run)
{
    uint64_t hash = (run + 1) * 0x9e3779b97f4a7c15u;
    hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9u;
    return run * sample->period + (hash >> 32) % sample->period;
}

static int clamped(int at, int length)
{
    return at < 0 ? 0 : at < length ? at : length - 1;
}

/* Copies the patch's part of the cell at (left, top) of the level. Past its edge, that repeats. */
static void copy_cell(const cell_sample *sample, const patch *light, int left, int top, float *to)
{
    const patch_shape *s = &light->shape;
    for (int y = top; y < top + sample->cell.height; y++)
        for (int x = left; x < left + sample->cell.width; x++, to += 4) {
            int column = clamped(x, s->level_width) - s->x,
                row = clamped(y, s->level_height) - s->y;
            if (column != clamped(column, s->width) || row != clamped(row, s->height))
                continue;
            for (int c = 0; c < (x < s->level_width && y < s->level_height ? 4 : 3); c++)
                to[c] = light->channel[c][row * light->stride + column];
        }
}

void take_cells(cell_sample *sample, const patch *light, uint32_t layer)
{
    const patch_shape *s = &light->shape;
    extent cell = sample->cell;
    for (int y = s->y / cell.height; y * cell.height < s->y + s->height; y++) {
        uint64_t start = ((uint64_t)layer * (uint64_t)sample->grid.height + (uint64_t)y) *
                         (uint64_t)sample->grid.width;
        uint64_t first = start + (uint64_t)(s->x / cell.width),
                 last = start + (uint64_t)((s->x + s->width - 1) / cell.width);
        for (uint64_t run = first / sample->period; run * sample->period <= last; run++) {
            uint64_t chosen = chosen_cell(sample, run);
            if (chosen >= first && chosen <= last)
                copy_cell(sample, light, (int)(chosen - start) * cell.width, y * cell.height,
                          sample->texels + run * floats_in_cell(sample));
        }
    }
}

void settle_sample(cell_sample *sample, bool covers_all)
{
    if (sample->is_settled)
        return;
    sample->is_settled = true;
    size_t floats = floats_in_cell(sample), kept = 0;
    for (size_t n = 0; n < (size_t)sample->count; n++) {
        float *cell = sample->texels + n * floats;
        bool covers = false;
        for (size_t at = 3; at < floats; at += 4) {
            cell[at] = cell[at] < 0 ? 0 : covers_all ? 1 : cell[at];
            covers |= cell[at] > 0;
        }
        if (covers)
            memmove(sample->texels + kept++ * floats, cell, floats * sizeof(float));
    }
    sample->count = (int)kept;
}

static void lay_out_cell(const cell_sample *sample, int n, const patch *out, int start)
{
    assert(sample->is_settled && sample->count > 0);
    /* The last row of a mosaic is filled with cells that count for nothing. */
    const float *texel = sample->texels + (size_t)(n % sample->count) * floats_in_cell(sample);
    float counts = n < sample->count ? 1 : 0;
    for (int y = 0; y < sample->cell.height; y++)
        for (int at = start + y * out->stride, end = at + sample->cell.width; at < end; at++) {
            for (int c = 0; c < 3; c++)
                out->channel[c][at] = *texel++;
            float coverage = *texel++ * counts, weight = coverage * coverage;
            out->channel[3][at] = coverage;
            out->weight[at] = weight > GUTTER_WEIGHT ? weight : GUTTER_WEIGHT;
        }
}

void lay_out_cells(const cell_sample *sample, int first, const patch *out)
{
    const patch_shape *s = &out->shape;
    for (int y = 0; y < s->height; y += sample->cell.height)
        for (int x = 0; x < s->width; x += sample->cell.width)
            lay_out_cell(sample, first++, out, y * out->stride + x);
    for (int y = -s->margin; y < s->height + s->margin && s->margin > 0; y++)
        for (int x = -s->margin; x < s->width + s->margin; x++) {
            int at = y * out->stride + x;
            int from = clamped(y, s->height) * out->stride + clamped(x, s->width);
            for (int c = 0; c < 4; c++)
                out->channel[c][at] = out->channel[c][from];
            out->weight[at] = out->weight[from];
        }
}
