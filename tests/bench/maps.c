#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "source/lightmap.h"

bench_map new_map(uint32_t width, uint32_t height)
{
    return (bench_map){width, height, allocate((size_t)width * height, 4 * sizeof(float)), true};
}

lm_image window_of(const bench_map *map)
{
    return (lm_image){.struct_size = sizeof(lm_image),
                      .data = map->texels,
                      .pixel_stride = 4 * sizeof(float),
                      .width = map->width,
                      .height = map->height,
                      .channels = map->has_alpha ? 4 : 3};
}

/* The plugin cleans the light and finds the coverage, so that peers are given the same. */
static bench_map clean_map(const bench *b, const row_source *rows, float *texels)
{
    bench_map map = new_map(rows->width, rows->height);
    input_windows inputs;
    rows_as_inputs(rows, texels, 0, rows->height, &inputs);
    lm_image output = window_of(&map);
    lm_tile tile = {.struct_size = sizeof tile,
                    .width = map.width,
                    .height = map.height,
                    .inputs = inputs.list,
                    .input_count = inputs.count,
                    .outputs = (const lm_image *[]){&output},
                    .output_count = 1};
    lm_codec *codec = open_codec(b, &(convert_settings){0}, &map);
    CALL(b, analyse_tile, codec, &tile);
    CALL(b, finish_analysis, codec);
    CALL(b, reference_tile, codec, &tile);
    CALL(b, close, codec);
    map.has_alpha = rows->layout.inputs[0].channels == 4;
    return map;
}

static bench_map load_map(const bench *b, const char *path)
{
    host_error error;
    lightmap *file = lightmap_open(b->api, &(convert_settings){0}, &path, 1, &error);
    if (!file)
        give_up(&error);
    row_source *rows = lightmap_rows(file);
    float *texels = allocate(rows_floats(rows) * rows->height, sizeof(float));
    if (!rows->read(rows, 0, 0, rows->height, texels, &error))
        give_up(&error);
    bench_map map = clean_map(b, rows, texels);
    free(texels);
    lightmap_close(file);
    return map;
}

static int is_visible_file(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && entry->d_type != DT_DIR;
}

bench_map *load_maps(const bench *b, const char *path, size_t *count)
{
    struct dirent **entries;
    int found = scandir(path, &entries, is_visible_file, alphasort);
    if (found == 0) {
        host_error error;
        fail(&error, CODE_IO, "%s: the folder holds no lightmaps", path);
        give_up(&error);
    }
    *count = found < 0 ? 1 : (size_t)found;
    bench_map *maps = allocate(*count, sizeof *maps);
    if (found < 0) {
        maps[0] = load_map(b, path);
        return maps;
    }
    for (int n = 0; n < found; n++) {
        char file[LIBRARY_PATH_CAPACITY];
        snprintf(file, sizeof file, "%s/%s", path, entries[n]->d_name);
        maps[n] = load_map(b, file);
        free(entries[n]);
    }
    free((void *)entries);
    return maps;
}

bench_map grey_ramps(void)
{
    enum { SIDE = 128, BAND = 16, LAMP = 16 };
    const float darkest = 0.0005f, brightest = 0.05f, lamp = 4;
    bench_map map = new_map(SIDE, SIDE + LAMP);
    float *texel = map.texels;
    for (int y = 0; y < SIDE + LAMP; y++)
        for (int x = 0; x < SIDE; x++, texel += 4) {
            /* Each band is steeper than the last, and slants. */
            int steepness = 1 + y / BAND;
            float phase = (float)((steepness * x + y % BAND) % (2 * SIDE)) / SIDE;
            float light = darkest * powf(brightest / darkest, 1 - fabsf(1 - phase));
            texel[0] = texel[1] = texel[2] = y < SIDE ? light : lamp * (float)(x + 1) / SIDE + 1;
            texel[3] = 1;
        }
    return map;
}
