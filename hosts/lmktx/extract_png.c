#include <math.h>

#include "container/plane_file.h"
#include "extract.h"
#include "image/curves.h"
#include "image/texels.h"
#include "loader/plugin.h"
#include "system/common.h"

enum { STRIP_BLOCK_ROWS = 16, RGBA = 4 };

typedef struct sampler {
    const lm_plugin_v1 *api;
    texture_reader *reader;
    const texture_info *info;
    const lm_storage_info *storage;
    uint32_t level, layer, width, height;
    block_grid grid;
    uint8_t *blocks;
    float *samples;
} sampler;

static bool sample_strip(const sampler *from, uint32_t y, uint32_t rows, host_error *error)
{
    uint32_t apron = from->info->planes[0].block_apron, side = from->storage->block_height;
    uint32_t count = divide_up(rows, side) + 2 * apron;
    int32_t first = (int32_t)(y / side) - (int32_t)apron;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t wrapped = ((uint32_t)first + i + apron * from->grid.rows) % from->grid.rows;
        if (!texture_read_rows(from->reader, 0, from->level, from->layer, wrapped, 1,
                               from->blocks + i * from->grid.row_bytes, error))
            return false;
    }
    lm_blocks blocks = {sizeof blocks, .data = from->blocks, .row = first,
                        .columns = from->grid.columns, .rows = count};
    lm_image image = {sizeof image,         .data = from->samples, .y = (int32_t)y,
                      .width = from->width, .height = rows,        .channels = RGBA};
    lm_tile tile = {sizeof tile,
                    .level = from->level,
                    .y = y,
                    .width = from->width,
                    .height = rows,
                    .plane_count = 1,
                    .output_count = 1,
                    .planes = (const lm_blocks *[]){&blocks},
                    .outputs = (const lm_image *[]){&image}};
    if (!from->info->decoder) {
        sample_host_storage(from->storage, &tile);
        return true;
    }
    lm_error cause = ABI_STRUCT(lm_error);
    return from->api->sample_tile(from->info->decoder, &tile, &cause) == LM_OK ||
           fail_plugin(error, from->info->paths[0], &cause);
}

/* The sampler has applied the sRGB curve, which the stored value lacks. */
static uint8_t stored_byte(float sample, bool is_srgb)
{
    if (is_srgb)
        sample = srgb_of_light(sample);
    return (uint8_t)lrintf(255 * fminf(fmaxf(sample, 0), 1));
}

static bool fill_image(const sampler *from, spool *image, host_error *error)
{
    uint32_t strip_rows = STRIP_BLOCK_ROWS * from->storage->block_height;
    bool is_srgb = from->storage->flags & LM_STORAGE_SRGB;
    for (uint32_t y = 0; y < from->height; y += strip_rows) {
        uint32_t rows = min_u32(strip_rows, from->height - y);
        if (!sample_strip(from, y, rows, error))
            return false;
        size_t count = (size_t)rows * from->width * RGBA;
        uint8_t *bytes = (uint8_t *)from->samples;
        for (size_t i = 0; i < count; i++)
            bytes[i] = stored_byte(from->samples[i], is_srgb && i % RGBA < 3);
        if (!spool_write(image, (uint64_t)y * from->width * RGBA, bytes, count, error))
            return false;
    }
    return true;
}

bool extract_png(const lm_plugin_v1 *api, texture_reader *reader, uint32_t level, uint32_t layer,
                 const char *path, host_error *error)
{
    static const lm_storage_info bytes = {
        .block_width = 1, .block_height = 1, .block_bytes = RGBA, .channels = RGBA};
    const texture_info *info = texture_reader_info(reader);
    sampler from = {api, reader, info, info->planes[0].storage, .level = level, .layer = layer};
    if (from.storage->flags & LM_STORAGE_FLOAT)
        return fail(error, CODE_UNSUPPORTED, "%s: PNG cannot hold the values of %s; write an .exr",
                    path, from.storage->vk_name);
    from.width = level_side(info->shape.width, level);
    from.height = level_side(info->shape.height, level);
    from.grid = block_grid_of(from.storage, from.width, from.height, 0);
    from.blocks = calloc(STRIP_BLOCK_ROWS + 2 * info->planes[0].block_apron, from.grid.row_bytes);
    from.samples = calloc((size_t)STRIP_BLOCK_ROWS * from.storage->block_height * from.width,
                          RGBA * sizeof(float));
    plane_output image = {.path = (char *)path,
                          .storage = &bytes,
                          .shape = {from.width, from.height, .layers = 1, .levels = 1},
                          .options = &(container_options){.kind = CONTAINER_PNG}};
    image.blocks = spool_open(bytes_before_level(&image, 1), path, true, error);
    bool ok = image.blocks &&
              (from.blocks && from.samples
                   ? fill_image(&from, image.blocks, error) && write_plane_file(&image, error)
                   : fail_memory(error));
    spool_close(image.blocks);
    free(from.samples);
    free(from.blocks);
    return ok;
}
