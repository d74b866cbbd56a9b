#include "session.h"

#include <stdlib.h>
#include <string.h>

static uint32_t divide_up(uint32_t a, uint32_t b)
{
    return (a + b - 1) / b;
}

static uint32_t at_least(uint32_t floor, uint32_t value)
{
    return value > floor ? value : floor;
}

static uint32_t at_most(uint32_t limit, uint32_t value)
{
    return value < limit ? value : limit;
}

static uint32_t noise(uint32_t seed)
{
    seed = (seed ^ seed >> 15) * 0x2c1b3c6du;
    seed = (seed ^ seed >> 12) * 0x297a2d39u;
    return seed ^ seed >> 15;
}

/* Noisy ramps from near black to 16, in two charts with a black gutter between them. Every value
 * is a small whole number over a power of two: the same on any CPU, and exact as a half. */
static float pattern(const lm_image_info *info, uint32_t input, uint32_t x, uint32_t y, uint32_t c)
{
    bool covered = x % 19 < 15 || y < 3;
    uint32_t random = noise(((input * 64 + y) * 64 + x) * 4 + c + 1);
    if (c == 3 && input == 0)
        return covered;
    if (info->flags & LM_IMAGE_VECTOR)
        return c == 2 ? 0.75f : (float)((c ? y : x) % 32 + random % 4) / 32 - 0.5f;
    if (!(info->flags & (LM_IMAGE_LIGHT | LM_IMAGE_SIGNED)))
        return (float)(96 + (x + y * c) % 64 + random % 16) / 256;
    int level = (int)(40 + (x * (9 - 3 * c) + y * y) % 900 + random % 48);
    if (input > 0 && info->flags & LM_IMAGE_SIGNED)
        level = (level - 400) / 4;
    return covered ? (float)level / (float)(64 << (x / 9 + y / 11) % 4 * 3) : 0;
}

size_t image_bytes(const lm_image *image)
{
    return sizeof(float) * image->width * image->height * image->channels;
}

size_t plane_bytes(const session *s, uint32_t plane)
{
    const lm_blocks *blocks = &s->planes[plane];
    return (size_t)blocks->columns * blocks->rows * s->plane_infos[plane].storage->block_bytes;
}

static lm_image new_image(const lm_tile *whole, uint32_t channels)
{
    lm_image image = {sizeof image, .width = whole->width, .height = whole->height,
                      .channels = channels};
    image.data = zeroed(image_bytes(&image));
    return image;
}

static void add_input(session *s, uint32_t index)
{
    lm_image_info info = {.struct_size = sizeof info};
    OK(lm->input_info(s->codec, index, &info, ERR));
    if (info.flags & LM_IMAGE_OPTIONAL && info.flags & LM_IMAGE_COVERAGE)
        return;
    lm_image *image = &s->inputs[index];
    *image = new_image(&s->whole, index == 0 ? 4 : (uint32_t)strlen(info.channel_names));
    s->input_list[index] = image;
    float *sample = image->data;
    for (uint32_t y = 0; y < image->height; y++)
        for (uint32_t x = 0; x < image->width; x++)
            for (uint32_t c = 0; c < image->channels; c++)
                *sample++ = pattern(&info, index, x, y, c);
}

static void add_plane(session *s, uint32_t index)
{
    lm_plane_info *info = &s->plane_infos[index];
    info->struct_size = sizeof *info;
    OK(lm->plane_info(s->codec, index, info, ERR));
    const lm_storage_info *storage = info->storage;
    uint32_t width = at_least(1, s->whole.width >> info->size_shift);
    uint32_t height = at_least(1, s->whole.height >> info->size_shift);
    s->planes[index] = (lm_blocks){
        .struct_size = sizeof(lm_blocks),
        .columns = at_least(storage->min_blocks, divide_up(width, storage->block_width)),
        .rows = at_least(storage->min_blocks, divide_up(height, storage->block_height))};
    s->planes[index].data = zeroed(plane_bytes(s, index));
    s->plane_list[index] = &s->planes[index];
}

void session_attach(session *s, lm_codec *codec, uint32_t width, uint32_t height)
{
    *s = (session){codec, .info.struct_size = sizeof s->info};
    OK(lm->codec_info(codec, &s->info, ERR));
    const lm_codec_info *info = &s->info;
    CHECK(info->input_count <= MAX_LIST && info->plane_count <= MAX_LIST &&
          info->output_count <= MAX_LIST);
    s->whole = (lm_tile){sizeof s->whole,
                         .width = width,
                         .height = height,
                         .input_count = info->input_count,
                         .plane_count = info->plane_count,
                         .output_count = info->output_count,
                         .inputs = s->input_list,
                         .planes = s->plane_list,
                         .outputs = s->output_list};
    for (uint32_t i = 0; i < info->input_count; i++)
        add_input(s, i);
    for (uint32_t i = 0; i < info->plane_count; i++)
        add_plane(s, i);
    for (uint32_t i = 0; i < info->output_count; i++) {
        s->outputs[i] = new_image(&s->whole, 4);
        s->output_list[i] = &s->outputs[i];
    }
}

void session_open(session *s, const lm_encoder_request *request)
{
    lm_codec *codec;
    OK(lm->open_encoder(request, &codec, ERR));
    session_attach(s, codec, request->width, request->height);
}

void session_analyse(session *s)
{
    OK(lm->analyse_tile(s->codec, &s->whole, ERR));
    OK(lm->finish_analysis(s->codec, ERR));
}

void session_close(session *s)
{
    OK(lm->close(s->codec, ERR));
    for (int i = 0; i < MAX_LIST; i++) {
        free(s->inputs[i].data);
        free(s->planes[i].data);
        free(s->outputs[i].data);
    }
}

uint32_t tile_count(const session *s, uint32_t scale)
{
    return divide_up(s->whole.width, s->info.tile_width * scale) *
           divide_up(s->whole.height, s->info.tile_height * scale);
}

lm_tile tile_at(const session *s, uint32_t scale, uint32_t index)
{
    uint32_t width = s->info.tile_width * scale, height = s->info.tile_height * scale;
    uint32_t columns = divide_up(s->whole.width, width);
    lm_tile tile = s->whole;
    tile.x = index % columns * width;
    tile.y = index / columns * height;
    tile.width = at_most(width, s->whole.width - tile.x);
    tile.height = at_most(height, s->whole.height - tile.y);
    return tile;
}

void get_parameters(const session *s, char json[MAX_JSON])
{
    uint32_t length;
    OK(lm->parameters_json(s->codec, json, MAX_JSON, &length, ERR));
    CHECK(length == strlen(json));
}

lm_decoder_request decoder_request(const session *encoder, char json[MAX_JSON])
{
    get_parameters(encoder, json);
    return (lm_decoder_request){sizeof(lm_decoder_request), encoder->whole.width,
                                encoder->whole.height, encoder->plane_infos[0].storage->vk_format,
                                .parameters = json};
}

/* FNV-1a */
static uint64_t hash(uint64_t state, const void *data, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        state = (state ^ ((const uint8_t *)data)[i]) * 0x100000001b3u;
    return state;
}

outcome outcome_of(const session *s)
{
    char json[MAX_JSON];
    get_parameters(s, json);
    outcome result = {hash(1, json, strlen(json)), 1, 1};
    for (uint32_t i = 0; i < s->info.plane_count; i++)
        result.blocks = hash(result.blocks, s->planes[i].data, plane_bytes(s, i));
    for (uint32_t i = 0; i < s->info.output_count; i++)
        result.texels = hash(result.texels, s->outputs[i].data, image_bytes(&s->outputs[i]));
    return result;
}

outcome run_whole(session *s)
{
    session_analyse(s);
    OK(lm->encode_tile(s->codec, &s->whole, ERR));
    OK(lm->decode_tile(s->codec, &s->whole, ERR));
    return outcome_of(s);
}

outcome plain_outcome(const lm_encoder_request *request)
{
    session s;
    session_open(&s, request);
    outcome result = run_whole(&s);
    session_close(&s);
    return result;
}

void check_same(outcome got, outcome wanted)
{
    CHECK(got.parameters == wanted.parameters);
    CHECK(got.blocks == wanted.blocks);
    CHECK(got.texels == wanted.texels);
}
