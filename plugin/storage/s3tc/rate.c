/* The halves of BC1 to BC5, for the search for fewer bytes. Only the modes with the most steps
 * count as lines. They store the larger end first, so a line starts at the second. */
#include "search/rate/part.h"
#include "storage/codecs.h"

/* Equal ends mean another mode, in which the last indices are black or white. */
enum { ORDERED_ENDS, EQUAL_ENDS };

typedef struct half_layout {
    int end_bits, index_bits;
    int safe_indices; /* that mean the same between equal ends */
    float positions[8];
    uint8_t index_of_step[8];
    uint8_t flat_index;
} half_layout;

static const half_layout color = {16, 2, 3, {1, 0, 2 / 3.0f, 1 / 3.0f}, {1, 3, 2, 0}, 2};
static const half_layout channel = {
    8,
    3,
    6,
    {1, 0, 6 / 7.0f, 5 / 7.0f, 4 / 7.0f, 3 / 7.0f, 2 / 7.0f, 1 / 7.0f},
    {1, 7, 6, 5, 4, 3, 2, 0},
    0};

enum { ALL_STEPS, ENDS_ALONE, FLAT, FORMS };

typedef struct half {
    uint32_t larger, smaller;
    uint64_t indices;
} half;

INLINE half load_half(const half_layout *l, const uint8_t *bytes)
{
    uint64_t bits;
    memcpy(&bits, bytes, sizeof bits);
    const uint32_t mask = (1u << l->end_bits) - 1;
    return (half){(uint32_t)bits & mask, (uint32_t)bits >> l->end_bits & mask,
                  bits >> 2 * l->end_bits};
}

INLINE void store_half(const half_layout *l, half h, uint8_t *bytes)
{
    const uint64_t bits = h.larger | h.smaller << l->end_bits | h.indices << 2 * l->end_bits;
    memcpy(bytes, &bits, sizeof bits);
}

INLINE int index_at(const half_layout *l, half h, int texel)
{
    return (int)(h.indices >> l->index_bits * texel) & ((1 << l->index_bits) - 1);
}

INLINE bool read_indices(const half_layout *l, half h, part_line *line)
{
    int highest = 0;
    for (int t = 0; t < 16; t++) {
        const int index = index_at(l, h, t);
        line->position[t] = l->positions[index];
        highest = index > highest ? index : highest;
    }
    line->kind = h.larger == h.smaller ? EQUAL_ENDS : ORDERED_ENDS;
    line->steps = (float)((1 << l->index_bits) - 1);
    memset(line->index_mask, 0xff, 8);
    memset(line->index_mask, 0, (size_t)l->end_bits / 4);
    return h.larger > h.smaller || (h.larger == h.smaller && highest < l->safe_indices);
}

INLINE bool write_indices(const half_layout *l, const indices_wish *wish, uint8_t *bytes)
{
    half h = wish->keeps_ends ? load_half(l, bytes) : (half){.larger = 1};
    const int steps = (1 << l->index_bits) - 1;
    h.indices = 0;
    for (int t = 0; t < 16; t++) {
        const float at = wish->position[t];
        const int step =
            wish->form == ALL_STEPS ? nearest_step(at, steps) : steps * nearest_step(at, 1);
        h.indices |= (uint64_t)(wish->form == FLAT ? l->flat_index : l->index_of_step[step])
                     << l->index_bits * t;
    }
    store_half(l, h, bytes);
    return h.larger > h.smaller;
}

static quad color_of_code(uint32_t code)
{
    const uint32_t r = code >> 11, g = code >> 5 & 63, b = code & 31;
    return (quad){(float)(r << 3 | r >> 2), (float)(g << 2 | g >> 4), (float)(b << 3 | b >> 2)} /
           255;
}

static bool read_color(const void *job, const uint8_t *bytes, part_line *line)
{
    (void)job;
    const half h = load_half(&color, bytes);
    line->ends =
        (line_ends){color_of_code(h.smaller), color_of_code(h.larger) - color_of_code(h.smaller)};
    return read_indices(&color, h, line);
}

static bool write_color_indices(const void *job, const indices_wish *wish, uint8_t *bytes)
{
    (void)job;
    return write_indices(&color, wish, bytes);
}

static uint32_t code_of_color(quad codes)
{
    return (uint32_t)((int)codes[0] << 11 | (int)codes[1] << 5 | (int)codes[2]);
}

static bool write_color_ends(const void *job, const ends_wish *wish, int variant, uint8_t *bytes)
{
    (void)job, (void)variant;
    const quad highest = {31, 63, 31, 1};
    quad codes[2];
    round_ends(wish, &(end_lattice){.step = 1 / highest, .highest = highest}, codes);
    half h = {code_of_color(codes[1]), code_of_color(codes[0]), load_half(&color, bytes).indices};
    if (h.larger < h.smaller)
        h = (half){h.smaller, h.larger, h.indices ^ 0x55555555};
    store_half(&color, h, bytes);
    return true;
}

static bool read_channel(const void *job, const uint8_t *bytes, part_line *line)
{
    (void)job;
    const half h = load_half(&channel, bytes);
    line->ends =
        (line_ends){{(float)h.smaller / 255}, {((float)h.larger - (float)h.smaller) / 255}};
    return read_indices(&channel, h, line);
}

static bool write_channel_indices(const void *job, const indices_wish *wish, uint8_t *bytes)
{
    (void)job;
    return write_indices(&channel, wish, bytes);
}

static bool write_channel_ends(const void *job, const ends_wish *wish, int variant, uint8_t *bytes)
{
    (void)job, (void)variant;
    quad codes[2];
    round_ends(wish, &(end_lattice){.step = quad_of(1 / 255.0f), .highest = quad_of(255)}, codes);
    bytes[0] = (uint8_t)codes[1][0];
    bytes[1] = (uint8_t)codes[0][0];
    return true;
}

static const part_codec color_codec = {START_IS_DARKER,     FORMS,           1, false, read_color,
                                       write_color_indices, write_color_ends};
static const part_codec channel_codec = {
    START_IS_DARKER, FORMS, 1, false, read_channel, write_channel_indices, write_channel_ends};

const rate_codec bc1_rate = {
    .depth = DEPTH_LIGHT, .parts[2] = {{&color_codec, 0, 8, 0, 3}}, .lambda_factor = 0.11f};
const rate_codec bc3_rate = {
    .depth = DEPTH_LIGHT,
    .parts = {[2] = {{&color_codec, 8, 8, 0, 3}},
              [3] = {{&channel_codec, 0, 8, 3, 1}, {&color_codec, 8, 8, 0, 3}}},
    .lambda_factor = 0.05f};
const rate_codec bc4_rate = {
    .depth = DEPTH_LIGHT,
    .parts = {{{&channel_codec, 0, 8, 0, 1}},
              {{&channel_codec, 0, 8, 0, 1}, {&channel_codec, 8, 8, 1, 1}}},
    .lambda_factor = 0.078f};
