/* Prepares a peer's input, times its kernel alone, and decodes its blocks with the plugin. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

/* The RGBM of "Lightmap Compression in The Witness", which has gamma 2. */
#define THRESHOLD 0.15f
#define LARGEST_SCALE 16.0f

typedef struct peer_run {
    const bench_peer *peer;
    peer_image image;
    void *blocks;
} peer_run;

const bench_peer *load_peers(const char *path)
{
    char cause[512] = "it does not export lm_bench_peers";
    void *library = library_open(path, cause, sizeof cause);
    library_function entry = library ? library_find(library, "lm_bench_peers") : NULL;
    if (!entry) {
        host_error error;
        fail(&error, CODE_IO, "%s: cannot load the peer: %s", path, cause);
        give_up(&error);
    }
    return ((const bench_peer *(*)(void))entry)();
}

static float brightest_channel(const float rgb[3])
{
    return fmaxf(fmaxf(rgb[0], rgb[1]), rgb[2]);
}

static float choose_scale(const bench_map *map)
{
    float scale = 0.001f;
    for (size_t n = 0; n < (size_t)map->width * map->height; n++)
        scale = fmaxf(scale, brightest_channel(map->texels + 4 * n));
    return fminf(scale, LARGEST_SCALE);
}

static uint16_t half_of(float light)
{
    int exponent = ilogbf(fmaxf(light, 0x1p-14f));
    return (uint16_t)(1024L * (exponent + 14) + lrintf(ldexpf(light, 10 - exponent)));
}

static void prepare_texel(peer_input input, const float light[4], float scale, void *texels,
                          size_t at)
{
    float value[3], limit = fmaxf(brightest_channel(light), scale);
    for (int c = 0; c < 3; c++)
        value[c] = sqrtf(light[c] / limit);
    float alpha = ceilf(255 * fmaxf(brightest_channel(value) - THRESHOLD, 0) / (1 - THRESHOLD));
    float m = THRESHOLD + (1 - THRESHOLD) * alpha / 255;
    for (size_t c = 0; c < 4; c++) {
        if (input == PEER_HALF_LIGHT)
            ((uint16_t *)texels)[4 * at + c] = half_of(light[c]);
        else if (input == PEER_FLOAT_VALUES)
            ((float *)texels)[4 * at + c] = c < 3 ? value[c] : light[3];
        else
            ((uint8_t *)texels)[4 * at + c] = (uint8_t)lrintf(c < 3 ? 255 * value[c] / m : alpha);
    }
}

static uint32_t round_up(uint32_t side, uint32_t block)
{
    return (side + block - 1) / block * block;
}

/* Whole blocks, with the edges repeated. */
static peer_image prepare_image(peer_input input, const bench_map *map, float scale,
                                const lm_storage_info *storage)
{
    uint32_t width = round_up(map->width, storage->block_width);
    uint32_t height = round_up(map->height, storage->block_height);
    void *texels = allocate((size_t)width * height, 4 * sizeof(float));
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < width; x++) {
            size_t row = y < map->height ? y : map->height - 1;
            size_t column = x < map->width ? x : map->width - 1;
            prepare_texel(input, map->texels + 4 * (row * map->width + column), scale, texels,
                          y * width + x);
        }
    return (peer_image){texels, width, height, THRESHOLD};
}

static lm_codec *open_decoder_for(const bench *b, const bench_peer *peer, const bench_map *map,
                                  float scale)
{
    char scale_text[32], threshold_text[32];
    snprintf(scale_text, sizeof scale_text, "%.9g", scale);
    snprintf(threshold_text, sizeof threshold_text, "%.9g", THRESHOLD);
    convert_settings settings = {
        .format = peer->format,
        .options = {{"scale", scale_text}, {"gamma", "2"}, {"threshold", threshold_text}},
        .option_count = peer->input == PEER_HALF_LIGHT ? 0
                        : strstr(peer->format, "rgbm") ? 3
                                                       : 2};
    lm_codec *codec = open_codec(b, &settings, map);
    CALL(b, finish_analysis, codec);
    return codec;
}

static void encode_with_peer(void *user)
{
    const peer_run *run = user;
    run->peer->encode(&run->image, run->blocks);
}

outcome run_peer(const bench *b, const bench_peer *peer, const bench_map *map)
{
    float scale = choose_scale(map);
    lm_codec *codec = open_decoder_for(b, peer, map, scale);
    texture blocks;
    allocate_texture(b, codec, map, &blocks);
    lm_plane_info plane = ABI_STRUCT(lm_plane_info);
    CALL(b, plane_info, codec, 0, &plane);
    peer_run run = {peer, prepare_image(peer->input, map, scale, plane.storage),
                    blocks.planes[0].data};
    outcome result = {.seconds = time_work(b, THREAD_CLOCK, encode_with_peer, &run)};
    decode_and_close(b, codec, map, &blocks, &result);
    free((void *)run.image.texels);
    return result;
}
