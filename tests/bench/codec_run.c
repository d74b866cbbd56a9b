/* Times the plugin as a host uses it: open, analyse, choose the parameters, encode. */
#include <math.h>
#include <stdlib.h>

#include "bench.h"

typedef struct codec_run {
    const bench *b;
    const convert_settings *settings;
    const bench_map *map;
    pool *workers;
    lm_codec *codec;
    texture blocks;
    uint32_t tile_width, tile_height, columns;
    bool analysing;
} codec_run;

static uint32_t divide_up(uint32_t amount, uint32_t unit)
{
    return (amount + unit - 1) / unit;
}

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

lm_codec *open_codec(const bench *b, const convert_settings *settings, const bench_map *map)
{
    host_error error;
    lm_codec *codec = settings_open_encoder(b->api, settings, map->width, map->height, 1, &error);
    if (!codec)
        give_up(&error);
    return codec;
}

static uint32_t blocks_across(const lm_plane_info *plane, uint32_t side, uint32_t block_side)
{
    uint32_t blocks = divide_up(side >> plane->size_shift, block_side);
    return blocks > plane->storage->min_blocks ? blocks : plane->storage->min_blocks;
}

void allocate_texture(const bench *b, const lm_codec *codec, const bench_map *map, texture *out)
{
    lm_plane_info plane = ABI_STRUCT(lm_plane_info);
    for (uint32_t n = 0; b->api->plane_info(codec, n, &plane, NULL) == LM_OK; n++) {
        lm_blocks *blocks = &out->planes[n];
        *blocks = ABI_STRUCT(lm_blocks);
        blocks->columns = blocks_across(&plane, map->width, plane.storage->block_width);
        blocks->rows = blocks_across(&plane, map->height, plane.storage->block_height);
        blocks->data = allocate((size_t)blocks->columns * blocks->rows, plane.storage->block_bytes);
        out->list[n] = blocks;
        out->plane_count = n + 1;
    }
}

void decode_and_close(const bench *b, lm_codec *codec, const bench_map *map, texture *blocks,
                      outcome *result)
{
    result->decoded = new_map(map->width, map->height);
    lm_image output = window_of(&result->decoded);
    lm_tile tile = {.struct_size = sizeof tile,
                    .width = map->width,
                    .height = map->height,
                    .planes = blocks->list,
                    .plane_count = blocks->plane_count,
                    .outputs = (const lm_image *[]){&output},
                    .output_count = 1};
    result->sampled = NAN;
    if (b->sampled && blocks->plane_count == 1) {
        CALL(b, sample_tile, codec, &tile);
        result->sampled = sampled_error(b, codec, map, &result->decoded);
    }
    CALL(b, decode_tile, codec, &tile);
    CALL(b, close, codec);
    for (uint32_t n = 0; n < blocks->plane_count; n++)
        free(blocks->planes[n].data);
}

static void run_tile(void *user, uint32_t number, uint32_t worker)
{
    (void)worker;
    const codec_run *run = user;
    lm_image input = window_of(run->map);
    lm_tile tile = {.struct_size = sizeof tile,
                    .x = number % run->columns * run->tile_width,
                    .y = number / run->columns * run->tile_height,
                    .inputs = (const lm_image *[]){&input},
                    .input_count = 1,
                    .planes = run->blocks.list,
                    .plane_count = run->blocks.plane_count};
    tile.width = smaller(run->tile_width, input.width - tile.x);
    tile.height = smaller(run->tile_height, input.height - tile.y);
    if (run->analysing)
        CALL(run->b, analyse_tile, run->codec, &tile);
    else
        CALL(run->b, encode_tile, run->codec, &tile);
}

static void encode_map(void *user)
{
    codec_run *run = user;
    const bench *b = run->b;
    CALL(b, close, run->codec);
    run->codec = open_codec(b, run->settings, run->map);
    lm_codec_info info = ABI_STRUCT(lm_codec_info);
    CALL(b, codec_info, run->codec, &info);
    run->tile_width = divide_up(b->settings.tile, info.tile_width) * info.tile_width;
    run->tile_height = divide_up(b->settings.tile, info.tile_height) * info.tile_height;
    run->columns = divide_up(run->map->width, run->tile_width);
    uint32_t tiles = run->columns * divide_up(run->map->height, run->tile_height);

    run->analysing = true;
    if (info.wants_analysis)
        pool_run(run->workers, tiles, run_tile, run);
    host_error error;
    if (!codec_finish_analysis(b->api, run->codec, run->workers, NULL, &error))
        give_up(&error);
    run->analysing = false;
    pool_run(run->workers, tiles, run_tile, run);
}

outcome run_codec(const bench *b, const convert_settings *settings, const bench_map *map,
                  bool with_scaling)
{
    codec_run run = {.b = b, .settings = settings, .map = map, .workers = b->one_thread};
    run.codec = open_codec(b, settings, map);
    allocate_texture(b, run.codec, map, &run.blocks);
    outcome result = {.seconds = time_work(b, THREAD_CLOCK, encode_map, &run)};
    if (with_scaling) {
        result.wall_seconds[0] = time_work(b, WALL_CLOCK, encode_map, &run);
        run.workers = b->two_threads;
        result.wall_seconds[1] = time_work(b, WALL_CLOCK, encode_map, &run);
    }
    decode_and_close(b, run.codec, map, &run.blocks, &result);
    return result;
}
