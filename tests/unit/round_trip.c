#include "round_trip.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECKED(call, ...)                                \
    do {                                                  \
        lm_error error = {.struct_size = sizeof error};   \
        if (plugin()->call(__VA_ARGS__, &error) != LM_OK) \
            fail_msg(#call ": %s", error.message);        \
    } while (0)

const lm_plugin_v1 *plugin(void)
{
    return lm_plugin_entry(LM_PLUGIN_VERSION);
}

uint32_t next_random(uint32_t *state)
{
    uint32_t x = *state += 0x9e3779b9u;
    x = (x ^ x >> 16) * 0x21f0aaadu;
    x = (x ^ x >> 15) * 0x735a2d97u;
    return x ^ x >> 15;
}

float random_unit(uint32_t *state)
{
    return (float)(next_random(state) >> 8) * 0x1p-24f;
}

rgba_image new_image(int width, int height)
{
    return (rgba_image){width, height, calloc((size_t)width * height, 4 * sizeof(float))};
}

static void light_chart_texel(uint32_t chart, float u, float v, uint32_t *noise, float *texel)
{
    float level = random_unit(&chart), lamp_u = random_unit(&chart), lamp_v = random_unit(&chart);
    float distance = (u - lamp_u) * (u - lamp_u) + (v - lamp_v) * (v - lamp_v);
    float shadow = (u - 0.5f + (v - 0.5f) * (2 * random_unit(&chart) - 1)) * 6 + 1.2f;
    float direct = level * level * level * 0.4f / (distance + 0.05f) * fminf(fmaxf(shadow, 0), 1);
    float grain = 0.97f + 0.06f * random_unit(noise);
    for (int c = 0; c < 3; c++) {
        float ambient = (0.004f + 0.1f * level * (0.4f + random_unit(&chart))) * (0.5f + v);
        texel[c] = (ambient + direct * (1 - 0.2f * (float)c)) * grain;
    }
    texel[3] = 1;
}

rgba_image synthetic_lightmap(int width, int height, uint32_t seed)
{
    enum { CHART_WIDTH = 27, CHART_HEIGHT = 21, GAP = 3 };
    rgba_image image = new_image(width, height);
    uint32_t noise = seed;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            int u = x % (CHART_WIDTH + GAP), v = y % (CHART_HEIGHT + GAP);
            uint32_t chart = seed * 977 + x / (CHART_WIDTH + GAP) * 31 + y / (CHART_HEIGHT + GAP);
            if (u < CHART_WIDTH && v < CHART_HEIGHT)
                light_chart_texel(next_random(&chart), (float)u / CHART_WIDTH,
                                  (float)v / CHART_HEIGHT, &noise,
                                  image.texels + 4 * ((size_t)y * width + x));
        }
    return image;
}

lm_image window_of(const rgba_image *image)
{
    return (lm_image){.struct_size = sizeof(lm_image),
                      .data = image->texels,
                      .width = image->width,
                      .height = image->height,
                      .channels = 4};
}

static uint32_t blocks_across(int side, uint32_t shift, uint32_t block, uint32_t least)
{
    uint32_t texels = side >> shift ? side >> shift : 1, blocks = (texels + block - 1) / block;
    return blocks > least ? blocks : least;
}

encoded_image open_image(const char *format, const char *options, int width, int height)
{
    char words[256];
    lm_option list[16];
    lm_encoder_request request = {sizeof request, width, height, .format = format, .options = list};
    snprintf(words, sizeof words, "%s", options ? options : "");
    for (char *word = strtok(words, " "); word; word = strtok(NULL, " ")) {
        char *equals = strchr(word, '=');
        *equals = 0;
        if (strcmp(word, "layout") == 0)
            request.layout = equals + 1;
        else if (strcmp(word, "source") == 0)
            request.source = equals + 1;
        else if (strcmp(word, "platform") == 0)
            request.platform = equals + 1;
        else
            list[request.option_count++] = (lm_option){word, equals + 1};
    }
    encoded_image out = {.width = width, .height = height};
    CHECKED(open_encoder, &request, &out.codec);
    lm_plane_info plane = {.struct_size = sizeof plane};
    for (int n = 0; plugin()->plane_info(out.codec, n, &plane, NULL) == LM_OK; n++) {
        const lm_storage_info *s = plane.storage;
        lm_blocks *blocks = &out.planes[out.plane_count++];
        blocks->struct_size = sizeof *blocks;
        blocks->columns = blocks_across(width, plane.size_shift, s->block_width, s->min_blocks);
        blocks->rows = blocks_across(height, plane.size_shift, s->block_height, s->min_blocks);
        out.plane_bytes[n] = (size_t)blocks->columns * blocks->rows * s->block_bytes;
        blocks->data = calloc(out.plane_bytes[n], 1);
    }
    return out;
}

lm_tile whole_tile(const encoded_image *encoded, const lm_blocks **planes)
{
    for (int n = 0; n < encoded->plane_count; n++)
        planes[n] = &encoded->planes[n];
    return (lm_tile){.struct_size = sizeof(lm_tile),
                     .width = encoded->width,
                     .height = encoded->height,
                     .planes = planes,
                     .plane_count = encoded->plane_count};
}

static void add_report(lm_tile_report *sum, const lm_tile_report *part)
{
    sum->nan_samples += part->nan_samples;
    sum->negative_samples += part->negative_samples;
    sum->overflowed_samples += part->overflowed_samples;
    sum->covered_texels += part->covered_texels;
    sum->clipped_texels += part->clipped_texels;
}

void list_windows(const rgba_image *images, int count, window_list *list)
{
    for (int n = 0; n < count; n++) {
        list->windows[n] = window_of(&images[n]);
        list->pointers[n] = images[n].texels ? &list->windows[n] : NULL;
    }
}

encoded_image encode_inputs(const rgba_image *source, int input_count, const char *format,
                            const char *options, int side, uint32_t seed)
{
    encoded_image out = open_image(format, options, source->width, source->height);
    lm_codec_info info = {.struct_size = sizeof info};
    CHECKED(codec_info, out.codec, &info);
    int step_x = (int)((side + info.tile_width - 1) / info.tile_width * info.tile_width);
    int step_y = (int)((side + info.tile_height - 1) / info.tile_height * info.tile_height);
    int columns = (source->width + step_x - 1) / step_x;
    int count = columns * ((source->height + step_y - 1) / step_y);

    const lm_blocks *planes[8];
    window_list inputs;
    list_windows(source, input_count, &inputs);
    lm_tile_report report = {.struct_size = sizeof report};
    lm_tile tile = whole_tile(&out, planes);
    tile.inputs = inputs.pointers;
    tile.input_count = input_count;
    tile.report = &report;
    for (int pass = 0; pass < 2; pass++) {
        uint64_t start = next_random(&seed);
        for (int i = 0; i < count; i++) {
            int n = (int)((start + (uint64_t)i * 1000003) % count); /* a prime visits each once */
            int x = n % columns * step_x, y = n / columns * step_y;
            tile.x = x;
            tile.y = y;
            tile.width = source->width - x < step_x ? source->width - x : step_x;
            tile.height = source->height - y < step_y ? source->height - y : step_y;
            if (pass == 0) {
                CHECKED(analyse_tile, out.codec, &tile);
            } else {
                CHECKED(encode_tile, out.codec, &tile);
                add_report(&out.report, &report);
            }
        }
        if (pass == 0)
            CHECKED(finish_analysis, out.codec);
    }
    return out;
}

encoded_image encode_in_tiles(const rgba_image *source, const char *format, const char *options,
                              int side, uint32_t seed)
{
    return encode_inputs(source, 1, format, options, side, seed);
}

encoded_image encode_image(const rgba_image *source, const char *format, const char *options)
{
    return encode_in_tiles(source, format, options, LM_MAX_SIDE, 0);
}

static void print_block(const char *label, const uint8_t *block, size_t bytes)
{
    print_error("%s", label);
    for (size_t n = 0; n < bytes; n++)
        print_error(" %02x", block[n]);
    print_error("\n");
}

lm_codec_info info_of(const encoded_image *encoded)
{
    lm_codec_info info = {.struct_size = sizeof info};
    CHECKED(codec_info, encoded->codec, &info);
    return info;
}

void assert_same_blocks(const encoded_image *a, const encoded_image *b)
{
    for (int n = 0; n < a->plane_count; n++) {
        const uint8_t *ours = a->planes[n].data, *theirs = b->planes[n].data;
        size_t columns = a->planes[n].columns,
               bytes = a->plane_bytes[n] / columns / a->planes[n].rows;
        for (size_t at = 0; at < a->plane_bytes[n]; at += bytes) {
            if (memcmp(ours + at, theirs + at, bytes) == 0)
                continue;
            print_block(info_of(a).cpu, ours + at, bytes);
            print_block(info_of(b).cpu, theirs + at, bytes);
            fail_msg("%s: block (%zu, %zu) of plane %d differs", info_of(a).format,
                     at / bytes % columns, at / bytes / columns, n);
        }
    }
}

static rgba_image read_back(const encoded_image *encoded,
                            lm_status (*call)(lm_codec *, const lm_tile *, lm_error *))
{
    const lm_blocks *planes[8];
    rgba_image image = new_image(encoded->width, encoded->height);
    lm_image window = window_of(&image);
    lm_tile tile = whole_tile(encoded, planes);
    tile.outputs = (const lm_image *[]){&window};
    tile.output_count = 1;
    lm_error error = {.struct_size = sizeof error};
    if (call(encoded->codec, &tile, &error) != LM_OK)
        fail_msg("%s", error.message);
    return image;
}

rgba_image decode_image(const encoded_image *encoded)
{
    return read_back(encoded, plugin()->decode_tile);
}

rgba_image sample_image(const encoded_image *encoded)
{
    return read_back(encoded, plugin()->sample_tile);
}

void free_encoded(encoded_image *encoded)
{
    for (int n = 0; n < encoded->plane_count; n++)
        free(encoded->planes[n].data);
    CHECKED(close, encoded->codec);
}

double tone_map(double light, double exposure)
{
    double x = light / (light + exposure);
    return x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055;
}

double display_error(const rgba_image *source, const rgba_image *decoded)
{
    static const double exposures[3] = {2.2, 1, 0.22};
    size_t count = (size_t)source->width * source->height;
    double total = 0;
    for (int e = 0; e < 3; e++) {
        double sum = 0;
        for (size_t i = 0; i < 4 * count; i++) {
            double coverage = i % 4 == 3 ? 0 : source->texels[i | 3];
            if (coverage > 0)
                sum += pow(coverage * (tone_map(source->texels[i], exposures[e]) -
                                       tone_map(decoded->texels[i], exposures[e])),
                           2);
        }
        total += sqrt(sum / (double)count);
    }
    return total / 3;
}

double round_trip_error(const rgba_image *source, const char *format, const char *options)
{
    char words[256];
    snprintf(words, sizeof words, "metric=display %s", options ? options : "");
    encoded_image encoded = encode_image(source, format, words);
    rgba_image decoded = decode_image(&encoded);
    double error = display_error(source, &decoded);
    free(decoded.texels);
    free_encoded(&encoded);
    return error;
}
