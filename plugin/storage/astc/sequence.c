#include "storage/astc/sequence.h"

#include "simd/vector.h"

const astc_range astc_ranges[ASTC_RANGES] = {
    {1, 1}, {3, 0}, {1, 2}, {5, 0}, {3, 1}, {1, 3}, {5, 1}, {3, 2}, {1, 4}, {5, 2}, {3, 3},
    {1, 5}, {5, 3}, {3, 4}, {1, 6}, {5, 4}, {3, 5}, {1, 7}, {5, 5}, {3, 6}, {1, 8}};

/* Each code of a group is followed by a share of the group's bits. */
typedef struct group_layout {
    int size;
    uint8_t shares[5];
} group_layout;

static const group_layout group_layouts[] = {
    [1] = {5, {0}}, [3] = {5, {2, 2, 1, 2, 1}}, [5] = {3, {3, 2, 2}}};

int astc_sequence_bits(int range, int count)
{
    astc_range r = astc_ranges[range];
    return count * r.bits + (r.base == 3   ? (8 * count + 4) / 5
                             : r.base == 5 ? (7 * count + 2) / 3
                                           : 0);
}

static uint64_t mirrored_word(uint64_t word)
{
    word = (word & 0x5555555555555555) << 1 | (word >> 1 & 0x5555555555555555);
    word = (word & 0x3333333333333333) << 2 | (word >> 2 & 0x3333333333333333);
    word = (word & 0x0f0f0f0f0f0f0f0f) << 4 | (word >> 4 & 0x0f0f0f0f0f0f0f0f);
    return __builtin_bswap64(word);
}

astc_bits astc_mirrored(astc_bits bits)
{
    return (astc_bits){mirrored_word(bits.high), mirrored_word(bits.low)};
}

/* "Integer Sequence Encoding". Both return the digits as one number, the first digit lowest. */
static int number_of_trits(int group)
{
    int rest = group & 31, upper = group >> 7, lower = group >> 5 & 3;
    int last_two = lower == 3 ? 6 + upper : 3 * upper + lower;
    if ((group >> 2 & 7) == 7) {
        rest = (group >> 5) << 2 | (group & 3);
        last_two = 8;
    }
    int first = rest & 3, second = rest >> 2 & 3, third = rest >> 4;
    if (first == 3)
        return 27 * last_two + 18 + 3 * third + (second == 3 ? 2 : second);
    return 27 * last_two + (second == 3 ? 24 : 9 * third + 3 * second) + first;
}

static int number_of_quints(int group)
{
    int rest = group & 31, third = group >> 5;
    if ((group & 6) == 6) {
        if (third == 0)
            return 25 * (group & 1 ? 4 : group >> 3) + 24;
        rest = (group & 0x19) | (3 - third) << 1;
        third = 4;
    }
    return 25 * third + ((rest & 7) == 5 ? 20 + (rest >> 3) : 5 * (rest >> 3) + (rest & 7));
}

/* Where two groups hold one number the lower wins, since a sequence's end cuts off high bits. */
static void list_groups(int base, astc_digit_groups *groups)
{
    for (int group = base == 3 ? 255 : 127; group >= 0; group--) {
        int number = base == 3 ? number_of_trits(group) : number_of_quints(group);
        groups->bits_of_number[number] = (uint8_t)group;
        for (int n = 0; n < 5; n++, number /= base)
            groups->digits[group][n] = (uint8_t)(number % base);
    }
}

/* "Endpoint Unquantization" and "Weight Unquantization": the step of the digit, and where the plain
 * bits go, a being the lowest. */
typedef struct spreading {
    uint8_t step;
    char pattern[10];
} spreading;

static const spreading color_spreadings[ASTC_RANGES] = {
    [4] = {204, "000000000"}, [6] = {113, "000000000"}, [7] = {93, "b000b0bb0"},
    [9] = {54, "b0000bb00"},  [10] = {44, "cb000cbcb"}, [12] = {26, "cb0000cbc"},
    [13] = {22, "dcb000dcb"}, [15] = {13, "dcb0000dc"}, [16] = {11, "edcb000ed"},
    [18] = {6, "edcb0000e"},  [19] = {5, "fedcb000f"}};
static const spreading weight_spreadings[ASTC_WEIGHT_RANGES] = {[4] = {50, "0000000"},
                                                                [6] = {28, "0000000"},
                                                                [7] = {23, "b000b0b"},
                                                                [9] = {13, "b0000b0"},
                                                                [10] = {11, "cb000cb"}};

static int spread_code(astc_range range, const spreading *how, int code, int width)
{
    int value = 0;
    if (range.base == 1) {
        for (int shift = width - range.bits; shift > -range.bits; shift -= range.bits)
            value |= shift >= 0 ? code << shift : code >> -shift;
        return value;
    }
    for (const char *letter = how->pattern; *letter; letter++)
        value = value << 1 | (*letter == '0' ? 0 : code >> (*letter - 'a') & 1);
    value = (value + (code >> range.bits) * how->step) >> 2;
    return code & 1 ? (1 << width) - 1 - value : value;
}

static int weight_of_code(int range, int code)
{
    if (astc_ranges[range].bits == 0)
        return code * ASTC_FULL_WEIGHT / (astc_levels(range) - 1);
    int value = spread_code(astc_ranges[range], &weight_spreadings[range], code, 6);
    return value + (value > 32);
}

static int color_of_code(int range, int code)
{
    return spread_code(astc_ranges[range], &color_spreadings[range], code, 8);
}

static void list_alphabet(int range, int (*value_of)(int, int), astc_alphabet *alphabet)
{
    alphabet->range = range;
    for (int code = 0; code < astc_levels(range); code++) {
        int value = value_of(range, code);
        alphabet->value_of_code[code] = (uint8_t)value;
        alphabet->code_of_value[value] = (uint8_t)code;
    }
}

void list_astc_codes(astc_codes *codes)
{
    memset(codes, 0, sizeof *codes);
    list_groups(3, &codes->trits);
    list_groups(5, &codes->quints);
    for (int range = 0; range < ASTC_WEIGHT_RANGES; range++)
        list_alphabet(range, weight_of_code, &codes->weights[range]);
    for (int range = ASTC_LEAST_COLOR_RANGE; range < ASTC_RANGES; range++)
        list_alphabet(range, color_of_code, &codes->colors[range]);
}

/* This and the next are inlined for each base, which unrolls a group. */
INLINE void read_groups(int base, const astc_digit_groups *groups, const astc_alphabet *alphabet,
                        astc_bits bits, int count, uint8_t *restrict values)
{
    const group_layout layout = group_layouts[base];
    const int width = astc_ranges[alphabet->range].bits;
    for (int first = 0; first < count; first += layout.size) {
        unsigned plain[5], group = 0;
        int at = 0;
        UNROLL
        for (int n = 0, filled = 0; n < layout.size; filled += layout.shares[n++]) {
            unsigned field = first + n < count ? (unsigned)(bits.low >> at) : 0;
            plain[n] = field & ((1u << width) - 1);
            group |= (field >> width & ((1u << layout.shares[n]) - 1)) << filled;
            at += width + layout.shares[n];
        }
        bits = astc_bits_from(bits, at);
        for (int n = 0; n < layout.size && first + n < count; n++)
            values[first + n] =
                alphabet->value_of_code[(unsigned)groups->digits[group][n] << width | plain[n]];
    }
}

INLINE void write_groups(int base, const astc_digit_groups *groups, const astc_alphabet *alphabet,
                         const uint8_t *values, int count, int at, astc_bits *restrict bits)
{
    const group_layout layout = group_layouts[base];
    const int width = astc_ranges[alphabet->range].bits;
    for (int first = 0; first < count; first += layout.size) {
        unsigned codes[5], number = 0;
        UNROLL
        for (int n = layout.size - 1; n >= 0; n--) {
            codes[n] = first + n < count ? alphabet->code_of_value[values[first + n]] : 0;
            number = number * (unsigned)base + (codes[n] >> width);
        }
        uint64_t run = 0, group = base == 1 ? 0 : groups->bits_of_number[number];
        int filled = 0;
        UNROLL
        for (int n = 0; n < layout.size; group >>= layout.shares[n++]) {
            run |= ((codes[n] & ((1u << width) - 1)) | (group & ((1u << layout.shares[n]) - 1))
                                                           << width)
                   << filled;
            filled += width + layout.shares[n];
        }
        astc_set_field(bits, at, run);
        at += filled;
    }
}

void read_astc_sequence(const astc_codes *codes, const astc_alphabet *alphabet, astc_bits bits,
                        int count, uint8_t *values)
{
    int base = astc_ranges[alphabet->range].base;
    if (base == 1)
        read_groups(1, &codes->trits, alphabet, bits, count, values);
    else if (base == 3)
        read_groups(3, &codes->trits, alphabet, bits, count, values);
    else
        read_groups(5, &codes->quints, alphabet, bits, count, values);
}

void write_astc_sequence(const astc_codes *codes, const astc_alphabet *alphabet,
                         const uint8_t *values, int count, int at, astc_bits *bits)
{
    int base = astc_ranges[alphabet->range].base;
    if (base == 1)
        write_groups(1, NULL, alphabet, values, count, at, bits);
    else if (base == 3)
        write_groups(3, &codes->trits, alphabet, values, count, at, bits);
    else
        write_groups(5, &codes->quints, alphabet, values, count, at, bits);
}
