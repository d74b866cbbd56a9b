/* ASTC's integer sequences: lists of weights or colour values, packed at a fraction of a bit each.
 * Quoted titles in this folder are sections of the Khronos Data Format Specification. */
#ifndef LM_STORAGE_ASTC_SEQUENCE_H
#define LM_STORAGE_ASTC_SEQUENCE_H

#include <stdint.h>

/* Weights have the first ranges, and colour values all from 6 levels on. */
enum { ASTC_RANGES = 21, ASTC_WEIGHT_RANGES = 12, ASTC_LEAST_COLOR_RANGE = 4 };
enum { ASTC_BYTE_RANGE = ASTC_RANGES - 1, ASTC_FULL_WEIGHT = 64 };

/* A code is one digit of base 1, 3 or 5 above some plain bits. */
typedef struct astc_range {
    uint8_t base, bits;
} astc_range;

extern const astc_range astc_ranges[ASTC_RANGES];

static inline int astc_levels(int range)
{
    return astc_ranges[range].base << astc_ranges[range].bits;
}

int astc_sequence_bits(int range, int count);

/* The 128 bits of a block. */
typedef struct astc_bits {
    uint64_t low, high;
} astc_bits;

/* Those from bit `at` on, which is from 0 to 127. */
static inline astc_bits astc_bits_from(astc_bits bits, int at)
{
    return at >= 64 ? (astc_bits){bits.high >> (at - 64), 0}
                    : (astc_bits){bits.low >> at | bits.high << 1 << (63 - at), bits.high >> at};
}

/* Up to 16 bits. */
static inline int astc_field(const astc_bits *bits, int at, int count)
{
    return (int)(astc_bits_from(*bits, at).low & ((1u << count) - 1));
}

/* The field must still be 0. */
static inline void astc_set_field(astc_bits *bits, int at, uint64_t value)
{
    if (at < 64) {
        bits->low |= value << at;
        bits->high |= value >> 1 >> (63 - at);
    } else if (at < 128) {
        bits->high |= value << (at - 64);
    }
}

/* Weights run down from the block's last bit. */
astc_bits astc_mirrored(astc_bits bits);

/* What the codes of one range stand for: 0 to 64 as weights, 0 to 255 as colour values. */
typedef struct astc_alphabet {
    int range;
    uint8_t value_of_code[256], code_of_value[256];
} astc_alphabet;

/* Five digits of base 3 share 8 bits, and three of base 5 share 7. */
typedef struct astc_digit_groups {
    uint8_t digits[256][5];
    uint8_t bits_of_number[243];
} astc_digit_groups;

typedef struct astc_codes {
    astc_alphabet weights[ASTC_WEIGHT_RANGES], colors[ASTC_RANGES];
    astc_digit_groups trits, quints;
} astc_codes;

void list_astc_codes(astc_codes *codes);

void read_astc_sequence(const astc_codes *codes, const astc_alphabet *alphabet, astc_bits bits,
                        int count, uint8_t *values);
/* From bit `at` on. Each value must be one of the alphabet's. */
void write_astc_sequence(const astc_codes *codes, const astc_alphabet *alphabet,
                         const uint8_t *values, int count, int at, astc_bits *bits);

#endif
