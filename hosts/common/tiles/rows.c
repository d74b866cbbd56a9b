#include "tiles/rows.h"

#include <string.h>

#include "container/spool.h"
#include "system/common.h"

void rows_close(row_source *source)
{
    if (source)
        source->close(source);
}

size_t rows_floats(const row_source *source)
{
    return (size_t)source->width * source->layout.floats;
}

uint64_t rows_bytes(const row_source *source)
{
    return (uint64_t)rows_floats(source) * sizeof(float) * source->height * source->layers;
}

void rows_reverse(float *texels, uint32_t count, size_t row_floats)
{
    for (uint32_t y = 0; y < count / 2; y++) {
        float *upper = texels + y * row_floats, *lower = texels + (count - 1 - y) * row_floats;
        for (size_t i = 0; i < row_floats; i++) {
            float kept = upper[i];
            upper[i] = lower[i];
            lower[i] = kept;
        }
    }
}

void rows_as_inputs(const row_source *source, float *texels, int32_t y, uint32_t count,
                    input_windows *windows)
{
    const texel_layout *layout = &source->layout;
    windows->count = layout->input_count;
    for (uint32_t i = 0; i < layout->input_count; i++) {
        windows->images[i] = (lm_image){
            .struct_size = sizeof(lm_image),
            .type = LM_TYPE_FLOAT,
            .data = texels + layout->inputs[i].first,
            .pixel_stride = (int64_t)(layout->floats * sizeof(float)),
            .row_stride = (int64_t)(rows_floats(source) * sizeof(float)),
            .y = y,
            .width = source->width,
            .height = count,
            .channels = layout->inputs[i].channels,
        };
        windows->list[i] = layout->inputs[i].channels ? &windows->images[i] : NULL;
    }
}

/* ---- Padded ------------------------------------------------------------------------------- */

typedef struct padded_rows {
    row_source base;
    row_source *inner;
} padded_rows;

static bool read_padded(row_source *base, uint32_t layer, uint32_t y, uint32_t count, float *texels,
                        host_error *error)
{
    row_source *inner = ((padded_rows *)base)->inner;
    uint32_t first = min_u32(y, inner->height - 1);
    uint32_t real_rows = min_u32(count, inner->height - first);
    if (!inner->read(inner, layer, first, real_rows, texels, error))
        return false;
    /* From the last row back, since rows only move towards the end. */
    size_t narrow = rows_floats(inner), wide = rows_floats(base), floats = base->layout.floats;
    for (uint32_t row = real_rows; row-- > 0;) {
        float *to = memmove(texels + row * wide, texels + row * narrow, narrow * sizeof(float));
        for (size_t i = narrow; i < wide; i++)
            to[i] = to[i - floats];
    }
    for (uint32_t row = real_rows; row < count; row++)
        memcpy(texels + row * wide, texels + (row - 1) * wide, wide * sizeof(float));
    return true;
}

static void close_padded(row_source *base)
{
    free(base);
}

row_source *rows_padded(row_source *inner, uint32_t width, uint32_t height, host_error *error)
{
    padded_rows *padded = allocate_zeroed(1, sizeof *padded, error);
    if (!padded)
        return NULL;
    *padded = (padded_rows){
        {inner->name, width, height, inner->layers, inner->layout, read_padded, close_padded},
        inner};
    return &padded->base;
}

/* ---- Stored and kept ---------------------------------------------------------------------- */

enum { FILL_BYTES = 4 << 20 };

typedef struct stored_rows {
    row_source base;
    spool *store;
    row_source *inner; /* of kept rows */
    uint32_t filled;   /* rows taken from it, counting through the layers */
} stored_rows;

static size_t row_bytes(const row_source *source)
{
    return rows_floats(source) * sizeof(float);
}

static uint64_t offset_of(const row_source *source, uint32_t layer, uint32_t y)
{
    return ((uint64_t)layer * source->height + y) * row_bytes(source);
}

static bool read_stored(row_source *base, uint32_t layer, uint32_t y, uint32_t count, float *texels,
                        host_error *error)
{
    return spool_read(((stored_rows *)base)->store, offset_of(base, layer, y), texels,
                      count * row_bytes(base), error);
}

bool rows_store(row_source *stored, uint32_t layer, uint32_t y, uint32_t count, const float *texels,
                host_error *error)
{
    return spool_write(((stored_rows *)stored)->store, offset_of(stored, layer, y), texels,
                       count * row_bytes(stored), error);
}

static void close_stored(row_source *base)
{
    spool_close(((stored_rows *)base)->store);
    free(base);
}

row_source *rows_stored(const row_source *shape, const char *output, host_error *error)
{
    stored_rows *stored = allocate_zeroed(1, sizeof *stored, error);
    if (!stored)
        return NULL;
    stored->base = *shape;
    stored->base.read = read_stored;
    stored->base.close = close_stored;
    stored->store = spool_open_within(rows_bytes(shape), MAX_KEPT_BYTES,
                                      output ? output : shape->name, output != NULL, error);
    if (stored->store)
        return &stored->base;
    free(stored);
    return NULL;
}

static bool take_next_rows(stored_rows *kept, uint32_t count, float *texels, host_error *error)
{
    uint32_t layer = kept->filled / kept->base.height, y = kept->filled % kept->base.height;
    if (!kept->inner->read(kept->inner, layer, y, count, texels, error) ||
        !rows_store(&kept->base, layer, y, count, texels, error))
        return false;
    kept->filled += count;
    return true;
}

static bool fill_up_to(stored_rows *kept, uint32_t end, host_error *error)
{
    uint32_t height = kept->base.height;
    uint32_t step = max_u32((uint32_t)(FILL_BYTES / row_bytes(&kept->base)), 1);
    float *texels = allocate_zeroed(step, row_bytes(&kept->base), error);
    bool ok = texels != NULL;
    while (ok && kept->filled < end)
        ok = take_next_rows(kept, min_u32(step, height - kept->filled % height), texels, error);
    free(texels);
    return ok;
}

static bool read_kept(row_source *base, uint32_t layer, uint32_t y, uint32_t count, float *texels,
                      host_error *error)
{
    stored_rows *kept = (stored_rows *)base;
    uint32_t first = layer * base->height + y;
    if (first == kept->filled)
        return take_next_rows(kept, count, texels, error);
    return (first + count <= kept->filled || fill_up_to(kept, first + count, error)) &&
           read_stored(base, layer, y, count, texels, error);
}

row_source *rows_kept(row_source *inner, host_error *error)
{
    row_source *kept = rows_stored(inner, NULL, error);
    if (kept) {
        kept->read = read_kept;
        ((stored_rows *)kept)->inner = inner;
    }
    return kept;
}
