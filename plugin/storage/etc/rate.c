/* The halves of ETC and EAC, for the search for fewer bytes. Each table of modifiers is a kind of
 * line. A colour half is a line only if both of its sides have one base and one table. */
#include "search/rate/part.h"
#include "storage/codecs.h"
#include "storage/etc/block.h"
#include "storage/etc/eac_block.h"

enum { DIFFERENTIAL = 2 };

static uint64_t load_half(const uint8_t *bytes)
{
    uint64_t bits;
    memcpy(&bits, bytes, sizeof bits);
    return __builtin_bswap64(bits);
}

static void store_half(uint64_t bits, uint8_t *bytes)
{
    memcpy(bytes, &(uint64_t){__builtin_bswap64(bits)}, sizeof bits);
}

static void mask_indices(size_t first, part_line *line)
{
    memset(line->index_mask, 0xff, ETC_BYTES);
    memset(line->index_mask, 0, first);
}

static bool read_color(const void *job, const uint8_t *bytes, part_line *line)
{
    (void)job;
    const int table = bytes[3] >> 5;
    if (((bytes[0] | bytes[1] | bytes[2]) & 7) || !(bytes[3] & DIFFERENTIAL) ||
        (bytes[3] >> 2 & 7) != table)
        return false;
    const float large = ETC_LARGE_MODIFIERS[table], near = ETC_SMALL_MODIFIERS[table] / large / 2;
    const float positions[ETC_PAINTS] = {0.5f + near, 1, 0.5f - near, 0};
    const uint64_t bits = load_half(bytes);
    for (int t = 0; t < BLOCK_TEXELS; t++)
        line->position[t] =
            positions[(bits >> (column_order(t) + 15) & 2) | (bits >> column_order(t) & 1)];
    line->ends = (line_ends){{0}, {0}};
    for (int c = 0; c < 3; c++) {
        line->ends.start[c] = ((float)(bytes[c] | bytes[c] >> 5) - large) / 255;
        line->ends.run[c] = 2 * large / 255;
    }
    line->kind = table;
    line->steps = 3;
    mask_indices(4, line);
    return true;
}

/* The tables on each side of the run, and then a flat half. */
enum { FLAT_COLOR = 2, COLOR_FORMS };

static bool write_color_indices(const void *job, const indices_wish *wish, uint8_t *bytes)
{
    (void)job;
    const float run = (wish->ends.run[0] + wish->ends.run[1] + wish->ends.run[2]) * (255 / 3.0f);
    int table = 0;
    while (table < ETC_TABLES - 1 && 2 * ETC_LARGE_MODIFIERS[table] < run - 0.5f)
        table++;
    table = wish->form == FLAT_COLOR ? 0 : table - wish->form;
    if (table < 0 || (wish->keeps_ends && wish->form > 0))
        return false;
    const float border = (ETC_SMALL_MODIFIERS[table] + ETC_LARGE_MODIFIERS[table]) / 2;
    uint64_t bits = wish->keeps_ends ? load_half(bytes) >> 32 << 32
                                     : (uint64_t)(table << 5 | table << 2 | DIFFERENTIAL) << 32;
    for (int t = 0; t < BLOCK_TEXELS && wish->form != FLAT_COLOR; t++) {
        const float offset = (wish->position[t] - 0.5f) * run;
        bits |= (uint64_t)((offset < 0) << 16 | (offset > border || offset < -border))
                << column_order(t);
    }
    store_half(bits, bytes);
    return true;
}

static bool write_color_ends(const void *job, const ends_wish *wish, int variant, uint8_t *bytes)
{
    (void)job, (void)variant;
    const float large = ETC_LARGE_MODIFIERS[bytes[3] >> 5] / 255;
    const quad base = ends_with_run(&wish->sums, quad_of(2 * large)).start + large;
    const quad codes = quad_round(quad_clamp(base * 31, quad_of(0), quad_of(31)));
    for (int c = 0; c < 3; c++)
        bytes[c] = (uint8_t)((int)codes[c] << 3);
    return true;
}

static eac_format format_of(const storage_job *job)
{
    return job->storage->codec == &eac_codec ? EAC_R11 : EAC_ALPHA;
}

static float step_of(const eac_format *format, float multiplier)
{
    return multiplier > 0 ? multiplier : format->zero_multiplier;
}

/* From a table's lowest modifier to its highest. */
static float span_of(int table)
{
    return 2 * EAC_MODIFIERS[3][table] + 1;
}

static int index_shift(int texel)
{
    return 45 - 3 * column_order(texel);
}

static bool read_channel(const void *job, const uint8_t *bytes, part_line *line)
{
    const eac_format format = format_of(job);
    const int table = bytes[1] & 15;
    const float span = span_of(table), step = step_of(&format, (float)(bytes[1] >> 4));
    float positions[EAC_LEVELS];
    for (int k = 0; k < 4; k++) {
        positions[k] = (EAC_MODIFIERS[3][table] - EAC_MODIFIERS[k][table]) / span;
        positions[4 + k] = 1 - positions[k];
    }
    const uint64_t bits = load_half(bytes);
    for (int t = 0; t < BLOCK_TEXELS; t++)
        line->position[t] = positions[bits >> index_shift(t) & 7];
    const float start = (float)bytes[0] + format.bias - step * (span + 1) / 2;
    line->ends = (line_ends){{start / format.top}, {step * span / format.top}};
    line->kind = table;
    line->steps = 6;
    mask_indices(2, line);
    return true;
}

static float nearest_multiplier(const eac_format *format, float step)
{
    float multiplier = step < 0.4f ? 0 : step < 15 ? (float)(int)(step + 0.6f) : 15;
    return multiplier > format->least_multiplier ? multiplier : format->least_multiplier;
}

/* Even steps of several sizes, fine ones about the base, and last a flat half. */
static const int form_tables[] = {15, 11, 6, 1, 3, 13, 13};
enum { CHANNEL_FORMS = sizeof form_tables / sizeof *form_tables };

static bool write_channel_indices(const void *job, const indices_wish *wish, uint8_t *bytes)
{
    const eac_format format = format_of(job);
    if (wish->keeps_ends && wish->form > 0)
        return false;
    const int table = wish->keeps_ends ? bytes[1] & 15 : form_tables[wish->form];
    const float run = wish->ends.run[0] * format.top;
    const float multiplier = wish->keeps_ends ? (float)(bytes[1] >> 4)
                                              : nearest_multiplier(&format, run / span_of(table));
    const float step = step_of(&format, multiplier);
    uint64_t bits = (uint64_t)(bytes[0] << 8 | (int)multiplier << 4 | table) << 48;
    for (int t = 0; t < BLOCK_TEXELS && wish->form < CHANNEL_FORMS - 1; t++) {
        const float offset = (wish->position[t] - 0.5f) * run, size = __builtin_fabsf(offset);
        int index = offset < 0 ? 0 : 4;
        for (int k = 0; k < 3; k++)
            index += 2 * size > step * (EAC_MODIFIERS[k][table] + EAC_MODIFIERS[k + 1][table] + 1);
        bits |= (uint64_t)index << index_shift(t);
    }
    store_half(bits, bytes);
    return true;
}

static bool write_channel_ends(const void *job, const ends_wish *wish, int variant, uint8_t *bytes)
{
    (void)variant;
    const eac_format format = format_of(job);
    const int table = bytes[1] & 15;
    const float span = span_of(table);
    const float multiplier = nearest_multiplier(&format, wish->ends.run[0] * format.top / span);
    const float step = step_of(&format, multiplier);
    const quad start = ends_with_run(&wish->sums, quad_of(step * span / format.top)).start;
    const quad base = start * format.top + (step * (span + 1) / 2 - format.bias);
    bytes[0] = (uint8_t)quad_round(quad_clamp(base, quad_of(0), quad_of(255)))[0];
    bytes[1] = (uint8_t)((int)multiplier << 4 | table);
    return true;
}

static const part_codec color_codec = {START_IS_DARKER,     COLOR_FORMS,     1, true, read_color,
                                       write_color_indices, write_color_ends};
static const part_codec channel_codec = {
    START_IS_DARKER,       CHANNEL_FORMS,     1, false, read_channel,
    write_channel_indices, write_channel_ends};

const rate_codec etc1_rate = {
    .depth = DEPTH_MIDDLE, .parts[2] = {{&color_codec, 0, 8, 0, 3}}, .lambda_factor = 0.08f};
const rate_codec etc2_rate = {
    .depth = DEPTH_LIGHT,
    .parts = {[2] = {{&color_codec, 8, 8, 0, 3}},
              [3] = {{&channel_codec, 0, 8, 3, 1}, {&color_codec, 8, 8, 0, 3}}},
    .lambda_factor = 0.044f};
const rate_codec eac_rate = {
    .depth = DEPTH_LIGHT,
    .parts = {{{&channel_codec, 0, 8, 0, 1}},
              {{&channel_codec, 0, 8, 0, 1}, {&channel_codec, 8, 8, 1, 1}}},
    .lambda_factor = 0.07f};
