/* Rounds endpoints to the HDR modes. Each lane has its own submode and its own brightest channel.
 */
#include "storage/astc/rounding.h"

/* LOG_RGB's plain form has steps of 16, 16 and 32. */
#define PLAIN_STEP 20.0f
/* Of a squared overflow, against a squared step, of which rounding leaves only a small part. */
#define OVERFLOW_WEIGHT 4.0f
enum { ABSOLUTE_SUBMODE = 5, SUBMODE_BITS = 3, TRIED_SUBMODES = 2 };

/* The fields of one region so far. */
typedef struct field_writer {
    const astc_log_layout *layout;
    const value_tables *tables;
    vint submode, high_bits;
    vfloat unit, inverse_unit;
    vfloat *values;
} field_writer;

INLINE vint of_submode(const int32_t table[LOG_SUBMODES], vint submode)
{
    float bits[LOG_SUBMODES];
    memcpy(bits, table, sizeof bits);
    return (vint)look_up_8(bits, submode);
}

INLINE vfloat power_of_two(vint exponent)
{
    return (vfloat)((exponent + 127) << 23);
}

INLINE field_writer start_fields(const astc_log_layout *layout, const value_tables *tables,
                                 vint submode, vint tag, astc_ends *out)
{
    vint shift = of_submode(layout->shift, submode);
    return (field_writer){layout,
                          tables,
                          submode,
                          (vint)((vuint)tag << LOG_TAG),
                          power_of_two(shift),
                          power_of_two(-shift),
                          out->values};
}

/* Returns what the field comes to. A value's top bits belong to this field or to earlier ones. */
INLINE vfloat put_field(field_writer *w, int n, vfloat wanted)
{
    const int low_bits = w->layout->low_bits[n];
    vint width = of_submode(w->layout->width[n], w->submode);
    vfloat span = power_of_two(width);
    vfloat least = v_splat(0), most = span - 1.0f;
    if (n >= RGB_MORE_0) {
        /* Where the sign is among the low bits, rounding must not reach it. */
        vfloat margin =
            v_select(v_equal(span, v_splat(32)), v_splat(w->tables->gap * 0.5f), v_splat(0));
        least = margin - span * 0.5f;
        most = -1.0f - least;
    }
    vfloat field = v_round(v_min(v_max(wanted * w->inverse_unit, least), most));
    vint bits = v_to_int(field) & (v_to_int(span) - 1), byte = bits & i_splat((1 << low_bits) - 1);
    w->high_bits |= bits >> low_bits << LOG_SLOT * n;
    vint places = of_submode(w->layout->places[n], w->submode);
    for (int bit = low_bits; bit < 8; bit++)
        byte |= (w->high_bits >> (places >> 8 * (bit - 5) & 31) & 1) << bit;
    const float *table = low_bits == 8   ? w->tables->any
                         : low_bits == 6 ? w->tables->keeping_2
                                         : w->tables->keeping_3;
    w->values[n] = table ? look_up_256(table, byte) : i_to_float(byte);
    field += w->values[n] - i_to_float(byte);
    if (n >= RGB_MORE_0)
        field -= span * v_floor(field * power_of_two(-width) + 0.5f);
    return field * w->unit;
}

/* Low enough that rounding does not make it infinite. */
INLINE vfloat kept_finite(vfloat wanted, vfloat unit, float gap)
{
    return v_min(wanted, ASTC_LARGEST_FINITE_LOG - unit * (0.5f * gap + 0.5f));
}

INLINE vint brightest_of(const vfloat bright[3])
{
    vint channel = i_select(v_less(bright[0], bright[1]), i_splat(1), i_splat(0));
    return i_select(v_less(v_max(bright[0], bright[1]), bright[2]), i_splat(2), channel);
}

/* Red and the brightest channel change places. */
INLINE void put_first(vint brightest, vfloat *red, vfloat *green, vfloat *blue)
{
    vmask is_green = i_equal(brightest, i_splat(1)), is_blue = i_equal(brightest, i_splat(2));
    vfloat first = v_select(is_green, *green, v_select(is_blue, *blue, *red));
    *green = v_select(is_green, *red, *green);
    *blue = v_select(is_blue, *red, *blue);
    *red = first;
}

INLINE void order_quadratics(vint brightest, const astc_quadratic q[3], astc_quadratic out[3])
{
    memcpy(out, q, 3 * sizeof *q);
    for (int end = 0; end < 2; end++) {
        put_first(brightest, &out[0].ideal[end], &out[1].ideal[end], &out[2].ideal[end]);
        put_first(brightest, &out[0].lean[end], &out[1].lean[end], &out[2].lean[end]);
    }
}

INLINE void finish_ends(vint brightest, astc_ends *out)
{
    for (int end = 0; end < 2; end++) {
        vfloat *color = out->end[end];
        put_first(brightest, &color[0], &color[1], &color[2]);
        for (int c = 0; c < 3; c++)
            color[c] = v_clamp(color[c], 0, ASTC_LARGEST_LOG);
    }
}

INLINE vfloat excess(vfloat needed, const astc_log_layout *layout, int field, int submode,
                     int sign_bits)
{
    int largest = ((1 << (layout->width[field][submode] - sign_bits)) - 1)
                  << layout->shift[submode];
    vfloat over = v_max(needed - (float)largest, v_splat(0));
    return over * over;
}

/* A finer submode reaches less far. Scores are squared steps, or their worth in overflow. */
static void rank_submodes(astc_form form, const vfloat dark[3], const vfloat bright[3], float gap,
                          vint ranks[TRIED_SUBMODES])
{
    const astc_log_layout *layout = form == FORM_TINT ? &log_tint_layout : &log_rgb_layout;
    vfloat drop[3], top = v_max3(bright[0], bright[1], bright[2]);
    vfloat below = top - v_min(v_min(bright[0], bright[1]), bright[2]);
    for (int c = 0; c < 3; c++)
        drop[c] = bright[c] - dark[c];
    put_first(brightest_of(bright), &drop[0], &drop[1], &drop[2]);
    vfloat more = v_max(v_abs(drop[1] - drop[0]), v_abs(drop[2] - drop[0]));
    clear_ranks(ranks, TRIED_SUBMODES);
    for (int n = 0; n < layout->submode_count; n++) {
        float step = gap * (float)(1 << layout->shift[n]);
        vfloat over = form == FORM_TINT ? excess(below, layout, TINT_BELOW_0, n, 0) +
                                              excess(drop[0], layout, TINT_DROP, n, 0)
                                        : excess(below, layout, RGB_BELOW_0, n, 0) +
                                              excess(drop[0], layout, RGB_DROP, n, 0) +
                                              0.3f * excess(more, layout, RGB_MORE_0, n, 1);
        rank_score(step * step + OVERFLOW_WEIGHT * over, i_splat(n), SUBMODE_BITS, ranks,
                   TRIED_SUBMODES);
    }
}

vfloat KERNEL(log_coarseness)(astc_form form, const vfloat dark[4], const vfloat bright[4])
{
    const float usual_gap = 2;
    if (form == FORM_GREY)
        return v_splat(16 * 16);
    vint ranks[TRIED_SUBMODES];
    rank_submodes(form, dark, bright, usual_gap, ranks);
    vfloat squared = (vfloat)ranks[0] * (1 / (usual_gap * usual_gap));
    return form == FORM_FREE ? v_min(squared, v_splat(PLAIN_STEP * PLAIN_STEP)) : squared;
}

static void round_rgb(const value_tables *tables, const astc_quadratic by_channel[3],
                      vint brightest, vint submode, astc_ends *out)
{
    astc_quadratic q[3];
    order_quadratics(brightest, by_channel, q);
    field_writer w = start_fields(&log_rgb_layout, tables, submode, submode | brightest << 3, out);
    vfloat *dark = out->end[DARK], *bright = out->end[BRIGHT];
    bright[0] = put_field(
        &w, RGB_TOP,
        kept_finite(best_first_end(&q[0], BRIGHT, ASTC_LARGEST_LOG), w.unit, tables->gap));
    vfloat drop = put_field(&w, RGB_DROP, bright[0] - best_end(&q[0], DARK, bright[0]));
    dark[0] = bright[0] - drop;
    UNROLL
    for (int n = 1; n < 3; n++)
        bright[n] =
            bright[0] - put_field(&w, RGB_BELOW_0 + n - 1,
                                  bright[0] - best_first_end(&q[n], BRIGHT, ASTC_LARGEST_LOG));
    UNROLL
    for (int n = 1; n < 3; n++)
        dark[n] =
            bright[n] - drop -
            put_field(&w, RGB_MORE_0 + n - 1, bright[n] - drop - best_end(&q[n], DARK, bright[n]));
    finish_ends(brightest, out);
}

INLINE void round_plain_pair(const float *table, float unit, float mark, float gap,
                             const astc_quadratic *q, int channel, astc_ends *out)
{
    vfloat wanted = best_first_end(q, BRIGHT, ASTC_LARGEST_LOG);
    for (int end = BRIGHT; end >= DARK; end--) {
        wanted = v_max(kept_finite(wanted, v_splat(unit), gap), v_splat(0));
        out->values[2 * channel + end] = nearest_value(table, wanted * (1 / unit) + mark);
        out->end[end][channel] = (out->values[2 * channel + end] - mark) * unit;
        wanted = best_end(q, DARK, out->end[end][channel]);
    }
}

static void round_plain_rgb(const value_tables *tables, const astc_quadratic q[3], astc_ends *out)
{
    round_plain_pair(tables->any, 16, 0, tables->gap, &q[0], 0, out);
    round_plain_pair(tables->any, 16, 0, tables->gap, &q[1], 1, out);
    round_plain_pair(tables->keeping_2, 32, 128, tables->gap, &q[2], 2, out);
}

static void round_grey(const value_tables *tables, const astc_quadratic q[3], astc_ends *out)
{
    astc_quadratic grey = quadratic_of_grey(q);
    round_plain_pair(tables->any, 16, 0, tables->gap, &grey, 0, out);
    out->values[DARK] = v_min(out->values[DARK], out->values[BRIGHT]);
    for (int end = 0; end < 2; end++)
        for (int c = 0; c < 3; c++)
            out->end[end][c] = out->values[end] * 16.0f;
}

/* The ideal ends, given that all channels drop alike. Each bright end follows a change in the drop
 * by its `lean`. */
typedef struct tint_fit {
    vfloat dark[3], bright[3], lean[3];
} tint_fit;

static tint_fit fit_tint(const astc_quadratic q[3])
{
    tint_fit fit;
    vfloat sum = {0}, total = v_splat(1e-30f);
    for (int c = 0; c < 3; c++) {
        vfloat lever = q[c].own[DARK] + q[c].shared;
        fit.lean[c] = lever / (lever + q[c].shared + q[c].own[BRIGHT]);
        vfloat stiffness = v_max(q[c].own[DARK] - lever * fit.lean[c], v_splat(0));
        sum += stiffness * (q[c].ideal[BRIGHT] - q[c].ideal[DARK]);
        total += stiffness;
    }
    vfloat drop = v_clamp(sum / total, 0, ASTC_LARGEST_LOG);
    for (int c = 0; c < 3; c++) {
        fit.bright[c] =
            q[c].ideal[BRIGHT] + fit.lean[c] * (drop - q[c].ideal[BRIGHT] + q[c].ideal[DARK]);
        fit.dark[c] = fit.bright[c] - drop;
    }
    return fit;
}

static void round_tint(const value_tables *tables, tint_fit fit, vint submode, astc_ends *out)
{
    vmask is_absolute = i_equal(submode, i_splat(ABSOLUTE_SUBMODE));
    vint brightest = i_select(is_absolute, i_splat(0), brightest_of(fit.bright));
    vint tag = i_select(i_less(submode, i_splat(4)), brightest << 2 | submode,
                        i_select(is_absolute, i_splat(15), brightest | 12));
    vfloat ideal_drop = fit.bright[0] - fit.dark[0], *bright = out->end[BRIGHT];
    put_first(brightest, &fit.bright[0], &fit.bright[1], &fit.bright[2]);
    put_first(brightest, &fit.lean[0], &fit.lean[1], &fit.lean[2]);
    field_writer w = start_fields(&log_tint_layout, tables, submode, tag, out);
    bright[0] = put_field(&w, TINT_TOP, kept_finite(fit.bright[0], w.unit, tables->gap));
    vfloat drop = put_field(&w, TINT_DROP, ideal_drop + bright[0] - fit.bright[0]);
    UNROLL
    for (int n = 1; n < 3; n++) {
        vfloat wanted = fit.bright[n] + fit.lean[n] * (drop - ideal_drop);
        wanted = kept_finite(wanted, w.unit, tables->gap);
        vfloat field =
            put_field(&w, TINT_BELOW_0 + n - 1, v_select(is_absolute, wanted, bright[0] - wanted));
        bright[n] = v_select(is_absolute, field, bright[0] - field);
    }
    for (int n = 0; n < 3; n++)
        out->end[DARK][n] = bright[n] - drop;
    finish_ends(brightest, out);
}

vfloat KERNEL(round_log_ends)(const astc_plan *plan, const astc_recipe *recipe, int mode,
                              const astc_quadratic q[4], astc_ends *out)
{
    value_tables tables = tables_of(plan, recipe);
    *out = (astc_ends){.mode = i_splat(mode)};
    if (mode == ENDS_LOG_GREY) {
        round_grey(&tables, q, out);
        return cost_of_ends(q, 3, out);
    }
    bool is_tint = mode == ENDS_LOG_TINT;
    tint_fit fit = {0};
    for (int c = 0; c < 3; c++) {
        fit.dark[c] = v_max(q[c].ideal[DARK], v_splat(0));
        fit.bright[c] = q[c].ideal[BRIGHT];
    }
    if (is_tint)
        fit = fit_tint(q);
    vint ranks[TRIED_SUBMODES];
    rank_submodes(is_tint ? FORM_TINT : FORM_FREE, fit.dark, fit.bright, tables.gap, ranks);
    astc_ends trial = *out;
    vfloat least = v_splat(2 * NO_FIT);
    for (int n = 0; n < TRIED_SUBMODES; n++) {
        vint submode = ranks[n] & ((1 << SUBMODE_BITS) - 1);
        if (is_tint)
            round_tint(&tables, fit, submode, &trial);
        else
            round_rgb(&tables, q, brightest_of(fit.bright), submode, &trial);
        keep_cheaper(cost_of_ends(q, 3, &trial), &trial, &least, out);
    }
    if (!is_tint) {
        round_plain_rgb(&tables, q, &trial);
        keep_cheaper(cost_of_ends(q, 3, &trial), &trial, &least, out);
    }
    return least;
}
