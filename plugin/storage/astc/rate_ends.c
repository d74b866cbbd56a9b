#include "storage/astc/rate_ends.h"

#include "storage/astc/endpoints.h"

enum { FEW_VALUES, WITH_OFFSETS, PLAIN_VALUES };

static bool use_mode(const astc_weight_mode *mode, int endpoint_mode, astc_block *block)
{
    block->endpoint_modes[0] = (uint8_t)endpoint_mode;
    block->color_range = astc_color_range(mode, 1, false, astc_value_count(endpoint_mode));
    return block->color_range >= 0;
}

static uint8_t nearest_value(const float *nearest, float value)
{
    return (uint8_t)nearest[value > 0 ? value < 255 ? (int)(value + 0.5f) : 255 : 0];
}

static end_lattice byte_lattice(int levels)
{
    return (end_lattice){.step = quad_of(1 / (float)(levels - 1)),
                         .highest = quad_of((float)(levels - 1))};
}

static bool choose_pairs(const astc_plan *plan, const ends_wish *wish, bool has_offsets,
                         astc_block *block)
{
    const astc_rounding *rounding = &plan->roundings[block->color_range];
    const end_lattice lattice = byte_lattice(has_offsets ? 256 : astc_levels(block->color_range));
    quad ends[2];
    round_ends(wish, &lattice, ends);
    const quad start = ends[0] * lattice.step * 255, run = (ends[1] - ends[0]) * lattice.step * 255;
    uint8_t *values = block->values;
    for (int c = 0; c < astc_value_count(block->endpoint_modes[0]) / 2; c++, values += 2) {
        const int base = (int)(start[c] + 0.5f), offset = (int)quad_round(run)[c];
        if (has_offsets && (offset < -32 || offset > 31))
            return false;
        values[0] = nearest_value(rounding->any, has_offsets ? (float)(base << 1 & 255) : start[c]);
        values[1] = has_offsets ? nearest_value(rounding->keeping_2,
                                                (float)((base & 128) | (offset & 63) << 1))
                                : nearest_value(rounding->any, start[c] + run[c]);
    }
    return true;
}

/* One colour, at its own level and at a share of that. */
static void choose_tint(const astc_plan *plan, const ends_wish *wish, astc_block *block)
{
    const float *nearest = plan->roundings[block->color_range].any;
    const line_sums *s = &wish->sums;
    const quad end = wish->ends.start + wish->ends.run, pull = end * s->aim->share;
    block->values[3] = nearest_value(nearest, 256 * quad_sum(wish->ends.start * pull) /
                                                  (quad_sum(end * pull) + 1e-12f));
    const float dark = (float)block->values[3] / 256;
    /* The decoder rounds the dark end down. */
    const quad mean = s->position / s->aim->total_weight;
    const quad bright =
        (s->aim->mean * 255 + (1 - mean) * 0.5f) / (dark + (1 - dark) * mean + 1e-6f);
    for (int c = 0; c < 3; c++)
        block->values[c] = nearest_value(nearest, bright[c]);
}

static bool is_grey(line_ends ends)
{
    const quad_mask same = (ends.start == ends.start[0]) & (ends.run == ends.run[0]);
    return same[1] && same[2];
}

static bool choose_bytes(const astc_plan *plan, const astc_weight_mode *mode, const ends_wish *wish,
                         int variant, astc_block *block)
{
    const bool has_alpha = wish->sums.aim->channels == 4;
    if (variant != FEW_VALUES)
        return use_mode(mode, (has_alpha ? ENDS_RGBA : ENDS_RGB) + (variant == WITH_OFFSETS),
                        block) &&
               choose_pairs(plan, wish, variant == WITH_OFFSETS, block);
    if (has_alpha || !use_mode(mode, is_grey(wish->ends) ? ENDS_GREY : ENDS_TINT, block))
        return false;
    if (is_grey(wish->ends))
        return choose_pairs(plan, wish, false, block);
    choose_tint(plan, wish, block);
    return true;
}

/* Takes the nearest that the field holds from `*wanted`, and returns false if that is far off. */
static bool fill_field(const astc_log_layout *layout, int submode, int n, float wanted, int *field)
{
    const int width = layout->width[n][submode], unit = 1 << layout->shift[submode];
    const int lowest = n >= RGB_MORE_0 ? -(1 << (width - 1)) : 0;
    const float steps =
        quad_round(quad_clamp(quad_of(wanted / (float)unit), quad_of(-8192), quad_of(8192)))[0];
    const int code = n < RGB_MORE_0 && steps < 0 ? 0 : (int)steps;
    *field = code * unit;
    return code >= lowest && code < lowest + (1 << width);
}

/* The brightest channel comes first in `dark` and `bright`. */
static bool fill_fields(bool is_tint, int submode, const float dark[3], const float bright[3],
                        int f[6])
{
    const astc_log_layout *l = is_tint ? &log_tint_layout : &log_rgb_layout;
    const int below = is_tint ? TINT_BELOW_0 : RGB_BELOW_0, drop = is_tint ? TINT_DROP : RGB_DROP;
    bool fits =
        fill_field(l, submode, 0, bright[0], &f[0]) &&
        fill_field(l, submode, drop, (is_tint ? bright[0] : (float)f[0]) - dark[0], &f[drop]);
    for (int n = 0; n < 2 && fits; n++)
        fits = fill_field(l, submode, below + n, (float)f[0] - bright[1 + n], &f[below + n]) &&
               (is_tint || fill_field(l, submode, RGB_MORE_0 + n,
                                      (float)(f[0] - f[below + n] - f[drop]) - dark[1 + n],
                                      &f[RGB_MORE_0 + n]));
    return fits;
}

static void pack_fields(const astc_log_layout *layout, int submode, int tag, const int fields[6],
                        const astc_rounding *rounding, uint8_t *values)
{
    uint32_t codes[6], high = (uint32_t)tag << LOG_TAG;
    for (int n = 0; n < layout->field_count; n++) {
        codes[n] =
            (uint32_t)fields[n] >> layout->shift[submode] & ((1u << layout->width[n][submode]) - 1);
        high |= codes[n] >> layout->low_bits[n] << LOG_SLOT * n;
    }
    for (int n = 0; n < layout->field_count; n++) {
        const int low = layout->low_bits[n];
        uint32_t value = codes[n] & ((1u << low) - 1);
        for (int bit = low; bit < 8; bit++)
            value |= (high >> (layout->places[n][submode] >> 8 * (bit - 5) & 31) & 1) << bit;
        const float *nearest = low == 8   ? rounding->any
                               : low == 6 ? rounding->keeping_2
                                          : rounding->keeping_3;
        values[n] = nearest_value(nearest, (float)value);
    }
}

static bool choose_logs(const astc_plan *plan, const astc_weight_mode *mode, const ends_wish *wish,
                        bool is_tint, astc_block *block)
{
    const line_sums *s = &wish->sums;
    const line_ends ends =
        is_tint ? ends_with_run(s, quad_of(quad_sum(wish->ends.run * s->aim->share))) : wish->ends;
    const quad end = ends.start + ends.run;
    const int brightest = end[1] > end[0] ? 1 + (end[2] > end[1]) : 2 * (end[2] > end[0]);
    float dark[3], bright[3];
    for (int n = 0; n < 3; n++) {
        const int c = n == 0 ? brightest : n == brightest ? 0 : n;
        dark[n] = ends.start[c] / LOG_UNIT;
        bright[n] = end[c] / LOG_UNIT;
    }
    if (bright[0] > ASTC_LARGEST_FINITE_LOG - 16 ||
        !use_mode(mode, is_tint ? ENDS_LOG_TINT : ENDS_LOG_RGB, block))
        return false;
    /* From the finest submode on. A tint's last has no brightest channel, and is very coarse. */
    for (int n = 0, fields[6]; n < (is_tint ? 5 : LOG_SUBMODES); n++) {
        const int submode = is_tint ? n : LOG_SUBMODES - 1 - n;
        if (!fill_fields(is_tint, submode, dark, bright, fields))
            continue;
        const int tag = !is_tint ? submode | brightest << 3
                        : n < 4  ? n | brightest << 2
                                 : 12 | brightest;
        pack_fields(is_tint ? &log_tint_layout : &log_rgb_layout, submode, tag, fields,
                    &plan->roundings[block->color_range], block->values);
        return true;
    }
    return false;
}

bool choose_astc_ends(const storage_job *job, const astc_weight_mode *mode, const ends_wish *wish,
                      int variant, astc_block *block)
{
    if (!holds_floats(job))
        return choose_bytes(plan_of(job), mode, wish, variant, block);
    return variant != PLAIN_VALUES &&
           choose_logs(plan_of(job), mode, wish, variant == FEW_VALUES, block);
}
