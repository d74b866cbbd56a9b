/* Rounds endpoints to the modes that hold bytes. */
#include "storage/astc/rounding.h"

INLINE void round_plain_pair(const value_tables *tables, const astc_quadratic *q, int channel,
                             vfloat values[2], astc_ends *out)
{
    values[1] = out->end[BRIGHT][channel] =
        nearest_value(tables->any, best_first_end(q, BRIGHT, 255));
    values[0] = out->end[DARK][channel] = nearest_value(tables->any, best_end(q, DARK, values[1]));
}

static void round_grey(const value_tables *tables, const astc_quadratic q[4], astc_ends *out)
{
    astc_quadratic grey = quadratic_of_grey(q);
    round_plain_pair(tables, &grey, 0, out->values, out);
    for (int end = 0; end < 2; end++)
        out->end[end][1] = out->end[end][2] = out->end[end][0];
}

/* The dark end is the bright one times a share of 256, cut down to whole numbers. */
INLINE vfloat best_share(const astc_quadratic q[3], const vfloat bright[3])
{
    vfloat sum = {0}, total = v_splat(1e-20f);
    for (int c = 0; c < 3; c++) {
        vfloat lever = q[c].own[DARK] * bright[c];
        sum += lever * (best_end(&q[c], DARK, bright[c]) + 0.5f);
        total += lever * bright[c];
    }
    return v_clamp(sum / total, 0, 1);
}

INLINE vfloat best_tint(const astc_quadratic *q, vfloat share)
{
    vfloat dark_lever = q->own[DARK] * share + q->shared,
           bright_lever = q->shared * share + q->own[BRIGHT];
    vfloat dark = q->ideal[DARK] + v_min(share * 256.0f, v_splat(0.5f));
    return v_clamp((dark_lever * dark + bright_lever * q->ideal[BRIGHT]) /
                       (dark_lever * share + bright_lever),
                   0, 255);
}

static void round_tint(const value_tables *tables, const astc_quadratic q[4], astc_ends *out)
{
    vfloat *bright = out->end[BRIGHT];
    for (int c = 0; c < 3; c++)
        bright[c] = v_clamp(q[c].ideal[BRIGHT], 0, 255);
    vfloat share = nearest_value(tables->any, best_share(q, bright) * 256.0f) * (1.0f / 256);
    for (int c = 0; c < 3; c++)
        out->values[c] = bright[c] = nearest_value(tables->any, best_tint(&q[c], share));
    out->values[3] = nearest_value(tables->any, best_share(q, bright) * 256.0f);
    for (int c = 0; c < 3; c++)
        out->end[DARK][c] = v_floor(bright[c] * out->values[3] * (1.0f / 256));
}

/* Under contraction red and green come out halfway to blue, which doubles their precision. */
INLINE vfloat stored_of_end(bool contracts, vfloat end, vfloat blue)
{
    return contracts ? end + end - blue + 0.5f : end;
}

INLINE vfloat end_of_stored(bool contracts, vfloat stored, vfloat blue)
{
    return v_clamp(contracts ? v_floor((stored + blue) * 0.5f) : stored, 0, 255);
}

/* A base keeps its top bit in the offset's value, and both have a bit to spare at the bottom. */
INLINE vfloat round_base(const value_tables *tables, vfloat wanted, vfloat *value, vfloat *top)
{
    *top = v_select(v_less(wanted, v_splat(127.5f)), v_splat(0), v_splat(128));
    *value = nearest_value(tables->any, (wanted - *top) * 2.0f + 0.5f);
    return *top + i_to_float(v_to_int(*value) >> 1);
}

INLINE vfloat round_offset(const value_tables *tables, vfloat wanted, vfloat top, vfloat *value)
{
    vfloat doubled = v_round(v_clamp(wanted * 2.0f + 0.5f, -64, 63));
    vfloat origin = v_select(v_less(doubled, v_splat(0)), top + 128.0f, top);
    *value = nearest_value(tables->keeping_2, origin + doubled);
    return i_to_float(v_to_int(*value - origin) >> 1);
}

/* Returns by how much the second colour stored is the brighter: below 0 it means contraction. */
INLINE vfloat round_pairs(const value_tables *tables, const astc_quadratic q[4], int channels,
                          bool has_offset, bool is_contracted, astc_ends *out)
{
    static const int blue_first[4] = {2, 0, 1, 3};
    const int first = is_contracted ? BRIGHT : DARK, second = 1 - first;
    vfloat blue[2] = {0}, rise = {0};
    for (int n = 0; n < channels; n++) {
        int c = blue_first[n];
        bool contracts = is_contracted && c < 2;
        vfloat stored[2], top = {0}, *values = out->values + 2 * c;
        vfloat wanted = stored_of_end(contracts, best_first_end(&q[c], first, 255), blue[0]);
        stored[0] = has_offset ? round_base(tables, wanted, &values[0], &top)
                               : (values[0] = nearest_value(tables->any, wanted));
        out->end[first][c] = end_of_stored(contracts, stored[0], blue[0]);
        wanted = stored_of_end(contracts, best_end(&q[c], second, out->end[first][c]), blue[1]);
        stored[1] = has_offset
                        ? stored[0] + round_offset(tables, wanted - stored[0], top, &values[1])
                        : (values[1] = nearest_value(tables->any, wanted));
        out->end[second][c] = end_of_stored(contracts, stored[1], blue[1]);
        if (c == 2)
            memcpy(blue, stored, sizeof blue);
        if (c < 3)
            rise += stored[1] - stored[0];
    }
    return rise;
}

INLINE void swap_lanes(vmask swaps, vfloat *a, vfloat *b)
{
    vfloat old_a = *a;
    *a = v_select(swaps, *b, *a);
    *b = v_select(swaps, old_a, *b);
}

/* Contraction rounds blue unlike the others, which would tint such a line. */
INLINE vmask is_grey(const astc_quadratic q[3])
{
    vfloat tint = {0};
    for (int n = 0; n < 4; n++)
        tint = v_max(tint, v_abs(q[n / 2].ideal[n % 2] - q[2].ideal[n % 2]));
    return v_less(tint, v_splat(0.1f));
}

INLINE vfloat round_free_line(const value_tables *tables, const astc_quadratic q[4], int channels,
                              bool has_offset, astc_ends *out)
{
    vmask falls = v_less(round_pairs(tables, q, channels, has_offset, false, out), v_splat(0));
    vfloat least = cost_of_ends(q, channels, out);
    if (has_offset)
        least = v_select(falls, v_splat(NO_FIT), least);
    /* The weights are chosen anew after this, so the ends may change places. */
    for (int c = 0; c < channels && !has_offset && mask_any(falls); c++) {
        swap_lanes(falls, &out->end[DARK][c], &out->end[BRIGHT][c]);
        swap_lanes(falls, &out->values[2 * c], &out->values[2 * c + 1]);
    }
    if (!tables->any)
        return least;
    astc_ends contracted = *out;
    falls = v_less(round_pairs(tables, q, channels, has_offset, true, &contracted), v_splat(0));
    falls &= mask_not(is_grey(q));
    keep_cheaper(v_select(falls, cost_of_ends(q, channels, &contracted), v_splat(NO_FIT)),
                 &contracted, &least, out);
    return least;
}

vfloat KERNEL(round_byte_ends)(const astc_plan *plan, const astc_recipe *recipe, int mode,
                               const astc_quadratic q[4], astc_ends *out)
{
    value_tables tables = tables_of(plan, recipe);
    int channels = has_alpha_values(mode) ? 4 : 3;
    out->mode = i_splat(mode);
    out->end[DARK][3] = out->end[BRIGHT][3] = v_splat(255);
    if (mode == ENDS_RGB || mode == ENDS_RGBA)
        return round_free_line(&tables, q, channels, false, out);
    if (mode == ENDS_RGB_OFFSET || mode == ENDS_RGBA_OFFSET)
        return round_free_line(&tables, q, channels, true, out);
    if (mode == ENDS_TINT || mode == ENDS_TINT_ALPHA)
        round_tint(&tables, q, out);
    else
        round_grey(&tables, q, out);
    if (channels == 4)
        round_plain_pair(&tables, &q[3], 3, out->values + astc_value_count(mode) - 2, out);
    return cost_of_ends(q, channels, out);
}
