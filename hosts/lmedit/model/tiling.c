#include "model/tiling.h"

#include "system/pool.h"

/* Small enough that a slow encoder shows something soon, and that little is encoded off screen. */
enum { TILE_SIDE = 128 };

tiling tiling_for(const lm_codec_info *codec, uint32_t width, uint32_t height, uint32_t layers)
{
    tiling tiles = {.width = width, .height = height, .layers = layers};
    tiles.tile_width = divide_up(TILE_SIDE, codec->tile_width) * codec->tile_width;
    tiles.tile_height = divide_up(TILE_SIDE, codec->tile_height) * codec->tile_height;
    tiles.columns = divide_up(width, tiles.tile_width);
    tiles.rows = divide_up(height, tiles.tile_height);
    return tiles;
}

texel_rect tiling_rect(const tiling *tiles, uint32_t index)
{
    uint32_t x = index % tiles->columns * tiles->tile_width;
    uint32_t y = index / tiles->columns % tiles->rows * tiles->tile_height;
    return (texel_rect){x, y, MIN(tiles->tile_width, tiles->width - x),
                        MIN(tiles->tile_height, tiles->height - y)};
}

lm_tile tiling_call(const tiling *tiles, uint32_t index, const held_rows *rows,
                    input_windows *inputs)
{
    lm_tile tile = tile_of_rect(tiling_rect(tiles, index), tiling_layer(tiles, index));
    held_rows_as_inputs(rows, tile.layer, 1, inputs);
    tile.inputs = inputs->list;
    tile.input_count = inputs->count;
    return tile;
}

typedef struct analysis {
    const lm_plugin_v1 *api;
    lm_codec *encoder;
    const held_rows *rows;
    const atomic_bool *is_cancelled;
    tiling tiles;
    atomic_bool has_failed;
    host_error *error;
} analysis;

static void analyse_one(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    analysis *work = data;
    lm_codec_info info = ABI_STRUCT(lm_codec_info);
    work->api->codec_info(work->encoder, &info, NULL);
    if (work->has_failed || *work->is_cancelled || !info.wants_analysis)
        return;
    input_windows inputs;
    lm_tile tile = tiling_call(&work->tiles, index, work->rows, &inputs);
    lm_error cause = ABI_STRUCT(lm_error);
    if (work->api->analyse_tile(work->encoder, &tile, &cause) != LM_OK &&
        !atomic_exchange(&work->has_failed, true))
        fail_plugin(work->error, NULL, &cause);
}

bool analyse_rows(const lm_plugin_v1 *api, lm_codec *encoder, const held_rows *rows,
                  uint32_t threads, const atomic_bool *is_cancelled, host_error *error)
{
    lm_codec_info info = ABI_STRUCT(lm_codec_info);
    api->codec_info(encoder, &info, NULL);
    analysis work = {api, encoder, rows, is_cancelled, .error = error};
    work.tiles = tiling_for(&info, rows->base.width, rows->base.height, rows->base.layers);
    pool *workers = pool_create(threads);
    if (!workers)
        return fail_memory(error);
    pool_run(workers, tiling_count(&work.tiles), analyse_one, &work);
    bool ok = *is_cancelled
                  ? fail(error, CODE_RUNTIME, "cancelled")
                  : !work.has_failed && codec_finish_analysis(api, encoder, workers, NULL, error);
    pool_destroy(workers);
    return ok;
}
