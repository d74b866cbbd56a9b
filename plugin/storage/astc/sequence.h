/* ASTC's integer sequence encoding: a block's endpoint values, or its weights. */
#ifndef LM_STORAGE_ASTC_SEQUENCE_H
#define LM_STORAGE_ASTC_SEQUENCE_H

#include "storage/astc/library.h"

enum { ASTC_MAX_SEQUENCE = 64 };

/* The packed form of five trits or three quints, by their value as one number. */
typedef struct astc_digit_codes {
    uint8_t trits[243], quints[125];
} astc_digit_codes;

typedef struct astc_sequence {
    int count, levels;
    int first_bit;
    bool runs_down; /* from the block's last bit, as weights do */
    /* From 0 to levels - 1, in the order of what they decode to, which the codes are not in. */
    uint8_t ranks[ASTC_MAX_SEQUENCE];
} astc_sequence;

void astc_list_digit_codes(astc_digit_codes *codes);

astc_sequence astc_read_colors(const astc_block *block, const astc_mode *mode);
/* With two planes, those of a grid point are adjacent. */
astc_sequence astc_read_weights(const astc_block *block, const astc_mode *mode);
void astc_write_sequence(const astc_digit_codes *codes, const astc_sequence *sequence,
                         astc_block *block);

#endif
