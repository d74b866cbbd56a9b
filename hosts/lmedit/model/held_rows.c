#include "model/held_rows.h"

#include <glib.h>
#include <unistd.h>

#include "system/common.h"

enum { STRIP_ROWS = 256 };

static float *row_at(const held_rows *rows, uint32_t layer, uint32_t y)
{
    return rows->texels + ((size_t)layer * rows->base.height + y) * rows_floats(&rows->base);
}

static bool read_held(row_source *base, uint32_t layer, uint32_t y, uint32_t count, float *texels,
                      host_error *error)
{
    (void)error;
    memcpy(texels, row_at((held_rows *)base, layer, y), count * rows_floats(base) * sizeof(float));
    return true;
}

static void close_held(row_source *base)
{
    held_rows_free((held_rows *)base);
}

static float *allocate_texels(const row_source *source, host_error *error)
{
    uint64_t memory = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t bytes = rows_bytes(source);
    float *texels = bytes <= memory / 2 ? g_try_malloc0(bytes) : NULL;
    if (!texels) {
        g_autofree char *size = g_format_size(bytes);
        fail(error, CODE_RUNTIME,
             "%s: showing it takes %s, which is more memory than there is to spare; lmconvert "
             "converts it a strip at a time",
             source->name, size);
    }
    return texels;
}

static bool fill(held_rows *rows, row_source *source, const atomic_bool *is_cancelled,
                 host_error *error)
{
    for (uint32_t layer = 0; layer < source->layers; layer++) {
        for (uint32_t y = 0; y < source->height; y += STRIP_ROWS) {
            if (*is_cancelled)
                return fail(error, CODE_RUNTIME, "cancelled");
            if (!source->read(source, layer, y, MIN(STRIP_ROWS, source->height - y),
                              row_at(rows, layer, y), error))
                return false;
        }
    }
    return true;
}

held_rows *hold_rows(row_source *source, const atomic_bool *is_cancelled, host_error *error)
{
    held_rows *rows = g_new(held_rows, 1);
    *rows = (held_rows){*source, allocate_texels(source, error)};
    rows->base.name = g_intern_string(source->name);
    rows->base.read = read_held;
    rows->base.close = close_held;
    if (rows->texels && fill(rows, source, is_cancelled, error))
        return rows;
    held_rows_free(rows);
    return NULL;
}

void held_rows_free(held_rows *rows)
{
    if (rows)
        g_free(rows->texels);
    g_free(rows);
}

void held_rows_as_inputs(const held_rows *rows, uint32_t layer, uint32_t step,
                         input_windows *windows)
{
    rows_as_inputs(&rows->base, row_at(rows, layer, 0), 0, rows->base.height, windows);
    for (lm_image *image = windows->images; image < windows->images + windows->count; image++) {
        image->pixel_stride *= step;
        image->row_stride *= step;
        image->width = divide_up(image->width, step);
        image->height = divide_up(image->height, step);
    }
}
