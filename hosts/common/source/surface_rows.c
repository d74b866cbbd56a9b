#include "source/surface_rows.h"

#include <string.h>

#include "system/common.h"
#include "tiles/scratch.h"

typedef struct surface_rows {
    row_source base;
    row_source *inner;
    const lm_plugin_v1 *api;
    const placed_mesh *mesh;
    lm_codec *reference;
    int mask, normals; /* the inputs that it supplies, or -1 */
    bool is_plain;
    scratch_image light;
} surface_rows;

/* From the last texel back, since texels only move towards the end. */
static void widen_texels(float *texels, size_t count, size_t narrow, size_t wide)
{
    for (size_t i = count; i-- > 0;)
        memmove(texels + i * wide, texels + i * narrow, narrow * sizeof(float));
}

static bool read_on_surface(row_source *base, uint32_t layer, uint32_t y, uint32_t count,
                            float *texels, host_error *error)
{
    surface_rows *rows = (surface_rows *)base;
    const texel_layout *layout = &base->layout;
    input_windows windows;
    rows_as_inputs(rows->inner, texels, (int32_t)y, count, &windows);
    lm_tile tile = {sizeof tile,           .layer = layer,  .y = y,
                    .width = base->width,  .height = count, .input_count = windows.count,
                    .inputs = windows.list};
    if (!rows->inner->read(rows->inner, layer, y, count, texels, error) ||
        !scratch_fill(&rows->light, rows->api->reference_tile, rows->reference, &tile,
                      (rectangle){0, y, base->width, count}, error))
        return false;
    size_t total = (size_t)base->width * count;
    widen_texels(texels, total, rows->inner->layout.floats, layout->floats);
    const rgba *light = rows->light.image.data;
    for (size_t i = 0; i < total; i++) {
        float *texel = texels + i * layout->floats;
        if (rows->is_plain)
            memcpy(texel + layout->inputs[0].first, &light[i], 3 * sizeof(float));
        if (rows->mask >= 0)
            texel[layout->inputs[rows->mask].first] = light[i][3];
    }
    if (rows->normals < 0)
        return true;
    rows_as_inputs(base, texels, (int32_t)y, count, &windows);
    tile.outputs = (const lm_image *[]){NULL, windows.list[rows->normals]};
    tile.output_count = 2;
    return call_tile(rows->mesh->table->surface_tile, rows->reference, &tile, error);
}

static void close_on_surface(row_source *base)
{
    surface_rows *rows = (surface_rows *)base;
    rows->api->close(rows->reference, NULL);
    free(rows->light.image.data);
    free(rows);
}

static int add_input(texel_layout *layout, uint32_t input, uint32_t channels)
{
    layout->inputs[input].first = layout->floats;
    layout->inputs[input].channels = channels;
    layout->floats += channels;
    return (int)input;
}

row_source *rows_on_surface(const lm_plugin_v1 *api, const placed_mesh *mesh, lm_codec *reference,
                            row_source *inner, host_error *error)
{
    codec_description codec;
    surface_rows *rows = codec_describe(api, reference, &codec, error)
                             ? allocate_zeroed(1, sizeof *rows, error)
                             : NULL;
    if (!rows) {
        api->close(reference, NULL);
        return NULL;
    }
    *rows = (surface_rows){
        *inner,    inner,      api,           mesh,
        reference, .mask = -1, .normals = -1, .is_plain = codec.info.output_count == 1};
    rows->base.read = read_on_surface;
    rows->base.close = close_on_surface;
    texel_layout *layout = &rows->base.layout;
    for (uint32_t i = 0; i < layout->input_count; i++) {
        if (layout->inputs[i].flags & LM_IMAGE_COVERAGE)
            rows->mask = add_input(layout, i, 1);
        else if ((int)i == find_normals_input(&codec) && !layout->inputs[i].channels)
            rows->normals = add_input(layout, i, 3);
    }
    return &rows->base;
}
