#include "storage/astc/endpoints.h"

/* clang-format off */
#define TOP(bit7, bit6, bit5) ((bit7) << 16 | (bit6) << 8 | (bit5))
#define TAG(bit) (LOG_TAG + (bit))

/* "HDR Endpoint Mode 7", in its letters. */
#define R(bit) ((bit) - 6)
#define G(bit) (LOG_SLOT + (bit) - 5)
#define B(bit) (2 * LOG_SLOT + (bit) - 5)
#define S(bit) (3 * LOG_SLOT + (bit) - 5)
#define V0 TOP(TAG(1), TAG(0), 0)
#define V1(x0, x1) TOP(TAG(2), x0, x1)
#define V2(x2, x3) TOP(TAG(3), x2, x3)
const astc_log_layout log_tint_layout = {
    .field_count = 4, .submode_count = 6, .low_bits = {6, 5, 5, 5},
    .shift = {1, 1, 2, 3, 4, 5},
    .width = {{11, 11, 10, 9, 8, 7}, {5, 6, 5, 6, 7, 7}, {5, 6, 5, 6, 7, 7}, {7, 5, 8, 7, 6, 7}},
    .places = {
        {V0, V0, V0, V0, V0, V0},
        {V1(R(9), R(8)), V1(R(8), G(5)), V1(R(9), R(8)), V1(R(8), G(5)), V1(G(6), G(5)), V1(G(6), G(5))},
        {V2(R(7), R(10)), V2(R(7), B(5)), V2(R(7), R(6)), V2(R(7), B(5)), V2(B(6), B(5)), V2(B(6), B(5))},
        {TOP(R(6), S(6), S(5)), TOP(R(6), R(10), R(9)), TOP(S(7), S(6), S(5)),
         TOP(R(6), S(6), S(5)), TOP(R(6), R(7), S(5)), TOP(R(6), S(6), S(5))}}};

/* "HDR Endpoint Mode 11", in its letters. */
#define A(bit) ((bit) - 8)
#define C(bit) (LOG_SLOT + (bit) - 6)
#define B0(bit) (2 * LOG_SLOT + (bit) - 6)
#define B1(bit) (3 * LOG_SLOT + (bit) - 6)
#define D0(bit) (4 * LOG_SLOT + (bit) - 5)
#define D1(bit) (5 * LOG_SLOT + (bit) - 5)
#define W1 TOP(TAG(0), A(8), 0)
#define W2(x0) TOP(TAG(1), x0, 0)
#define W3(x1) TOP(TAG(2), x1, 0)
#define W4(x2, x4) TOP(TAG(3), x2, x4)
#define W5(x3, x5) TOP(TAG(4), x3, x5)
const astc_log_layout log_rgb_layout = {
    .field_count = 6, .submode_count = 8, .low_bits = {8, 6, 6, 6, 5, 5},
    .shift = {3, 3, 2, 2, 1, 1, 0, 0},
    .width = {{9, 9, 10, 10, 11, 11, 12, 12}, {6, 6, 7, 7, 6, 8, 7, 7},
              {7, 8, 6, 7, 8, 6, 7, 6}, {7, 8, 6, 7, 8, 6, 7, 6},
              {7, 6, 7, 6, 5, 6, 5, 6}, {7, 6, 7, 6, 5, 6, 5, 6}},
    .places = {
        {0},
        {W1, W1, W1, W1, W1, W1, W1, W1},
        {W2(B0(6)), W2(B0(6)), W2(A(9)), W2(B0(6)), W2(B0(6)), W2(A(9)), W2(B0(6)), W2(A(9))},
        {W3(B1(6)), W3(B1(6)), W3(C(6)), W3(B1(6)), W3(B1(6)), W3(A(10)), W3(B1(6)), W3(A(10))},
        {W4(D0(6), D0(5)), W4(B0(7), D0(5)), W4(D0(6), D0(5)), W4(A(9), D0(5)),
         W4(B0(7), A(9)), W4(C(7), D0(5)), W4(A(11), A(9)), W4(A(11), D0(5))},
        {W5(D1(6), D1(5)), W5(B1(7), D1(5)), W5(D1(6), D1(5)), W5(C(6), D1(5)),
         W5(B1(7), A(10)), W5(C(6), D1(5)), W5(C(6), A(10)), W5(C(6), D1(5))}}};
/* clang-format on */

static int clamped(int value, int largest)
{
    return value < 0 ? 0 : value < largest ? value : largest;
}

static int signed_field(int field, int width)
{
    int sign = 1 << (width - 1);
    return ((field & (2 * sign - 1)) ^ sign) - sign;
}

static void set_grey(int ends[2][4], int dark, int bright)
{
    for (int c = 0; c < 3; c++) {
        ends[0][c] = dark;
        ends[1][c] = bright;
    }
}

static void read_log_fields(const astc_log_layout *layout, int submode, const uint8_t *values,
                            int fields[6])
{
    uint32_t high = 0;
    for (int n = 0; n < layout->field_count; n++)
        for (int bit = layout->low_bits[n]; bit < 8; bit++)
            high |= (values[n] >> bit & 1u) << (layout->places[n][submode] >> 8 * (bit - 5) & 31);
    for (int n = 0; n < layout->field_count; n++) {
        int low = layout->low_bits[n], width = layout->width[n][submode];
        int field = (int)(high >> LOG_SLOT * n & 31) << low | (values[n] & ((1 << low) - 1));
        fields[n] =
            (n >= RGB_MORE_0 ? signed_field(field, width) : field) * (1 << layout->shift[submode]);
    }
}

/* The brightest channel has changed places with red. */
static void set_log_ends(int ends[2][4], int brightest, const int bright[3], const int drop[3])
{
    for (int n = 0; n < 3; n++) {
        int c = n == 0 ? brightest : n == brightest ? 0 : n;
        ends[0][c] = clamped(bright[n] - drop[n], ASTC_LARGEST_LOG);
        ends[1][c] = clamped(bright[n], ASTC_LARGEST_LOG);
    }
}

static void unpack_log_tint(const uint8_t *v, int ends[2][4])
{
    int tag = v[0] >> 6 | v[1] >> 7 << 2 | v[2] >> 7 << 3, f[6];
    int submode = tag == 15 ? 5 : tag >= 12 ? 4 : tag & 3;
    int brightest = tag == 15 ? 0 : tag >= 12 ? tag & 3 : tag >> 2;
    read_log_fields(&log_tint_layout, submode, v, f);
    int bright[3] = {f[TINT_TOP], f[TINT_BELOW_0], f[TINT_BELOW_1]};
    for (int n = 1; n < 3 && submode != 5; n++)
        bright[n] = bright[0] - bright[n];
    set_log_ends(ends, brightest, bright, (int[]){f[TINT_DROP], f[TINT_DROP], f[TINT_DROP]});
}

static void unpack_log_rgb(const uint8_t *v, int ends[2][4])
{
    int brightest = v[4] >> 7 | v[5] >> 7 << 1, f[6];
    if (brightest == 3) {
        for (int end = 0; end < 2; end++) {
            ends[end][0] = v[end] << 4;
            ends[end][1] = v[2 + end] << 4;
            ends[end][2] = (v[4 + end] & 127) << 5;
        }
        return;
    }
    read_log_fields(&log_rgb_layout, v[1] >> 7 | v[2] >> 7 << 1 | v[3] >> 7 << 2, v, f);
    int top = f[RGB_TOP], drop = f[RGB_DROP];
    set_log_ends(ends, brightest, (int[]){top, top - f[RGB_BELOW_0], top - f[RGB_BELOW_1]},
                 (int[]){drop, drop + f[RGB_MORE_0], drop + f[RGB_MORE_1]});
}

static void unpack_log_alpha(const uint8_t *v, int ends[2][4])
{
    int submode = v[0] >> 7 | v[1] >> 7 << 1;
    if (submode == 3) {
        ends[0][3] = (v[0] & 127) << 5;
        ends[1][3] = (v[1] & 127) << 5;
        return;
    }
    int base = (v[0] & 127) | ((v[1] & 127) >> (6 - submode)) << 7, unit = 16 >> submode;
    ends[0][3] = base * unit;
    ends[1][3] = clamped((base + signed_field(v[1], 6 - submode)) * unit, ASTC_LARGEST_LOG);
}

static void unpack_log_grey_offset(const uint8_t *v, int ends[2][4])
{
    int shift = 1 + (v[0] >> 7), offset = v[1] & ((8 << shift) - 1);
    int base = (v[1] - offset) << 4 | (v[0] & 127) << shift;
    set_grey(ends, base, clamped(base + (offset << shift), ASTC_LARGEST_LOG));
}

/* One channel's two values. Neither end is clamped yet. */
static void unpack_pair(const uint8_t *v, bool has_offset, int ends[2][4], int c)
{
    ends[0][c] = has_offset ? v[0] >> 1 | (v[1] & 128) : v[0];
    ends[1][c] = has_offset ? ends[0][c] + signed_field(v[1] >> 1, 6) : v[1];
}

/* Ends that are stored bright first have their red and green drawn halfway to blue. */
static void unpack_pairs(const uint8_t *v, int channels, bool has_offset, int ends[2][4])
{
    int stored[2][4], rise = 0;
    for (int c = 0; c < channels; c++, v += 2) {
        unpack_pair(v, has_offset, stored, c);
        rise += c < 3 ? stored[1][c] - stored[0][c] : 0;
    }
    for (int end = 0; end < 2; end++) {
        const int *from = stored[rise < 0 ? 1 - end : end];
        for (int c = 0; c < channels; c++)
            ends[end][c] = clamped(rise < 0 && c < 2 ? (from[c] + from[2]) / 2 : from[c], 255);
    }
}

static void unpack_color(int mode, const uint8_t *v, int ends[2][4])
{
    switch (mode) {
    case ENDS_GREY:
    case ENDS_GREY_ALPHA:
    case ENDS_GREY_ALPHA_OFFSET:
        unpack_pair(v, mode == ENDS_GREY_ALPHA_OFFSET, ends, 0);
        set_grey(ends, ends[0][0], clamped(ends[1][0], 255));
        break;
    case ENDS_GREY_OFFSET: {
        int base = v[0] >> 2 | (v[1] & 192);
        set_grey(ends, base, clamped(base + (v[1] & 63), 255));
        break;
    }
    case ENDS_LOG_GREY:
        set_grey(ends, v[1] >= v[0] ? 16 * v[0] : 16 * v[1] + 8,
                 v[1] >= v[0] ? 16 * v[1] : 16 * v[0] - 8);
        break;
    case ENDS_LOG_GREY_OFFSET:
        unpack_log_grey_offset(v, ends);
        break;
    case ENDS_TINT:
    case ENDS_TINT_ALPHA:
        for (int c = 0; c < 3; c++) {
            ends[0][c] = v[c] * v[3] >> 8;
            ends[1][c] = v[c];
        }
        break;
    case ENDS_LOG_TINT:
        unpack_log_tint(v, ends);
        break;
    case ENDS_RGB:
    case ENDS_RGB_OFFSET:
    case ENDS_RGBA:
    case ENDS_RGBA_OFFSET:
        unpack_pairs(v, mode >= ENDS_RGBA ? 4 : 3, mode & 1, ends);
        break;
    default:
        unpack_log_rgb(v, ends);
    }
}

void unpack_astc_endpoints(int endpoint_mode, const uint8_t *values, int ends[2][4])
{
    ends[0][3] = ends[1][3] = 255;
    unpack_color(endpoint_mode, values, ends);
    if (!has_alpha_values(endpoint_mode) || endpoint_mode == ENDS_RGBA ||
        endpoint_mode == ENDS_RGBA_OFFSET)
        return;
    const uint8_t *last_two = values + 2 * (endpoint_mode / 4);
    if (endpoint_mode == ENDS_LOG_RGBA) {
        unpack_log_alpha(last_two, ends);
    } else {
        unpack_pair(last_two, endpoint_mode == ENDS_GREY_ALPHA_OFFSET, ends, 3);
        ends[1][3] = clamped(ends[1][3], 255);
    }
}
