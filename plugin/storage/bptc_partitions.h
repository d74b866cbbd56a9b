/* The ways in which BC7 divides a block into regions. BC6H has the first 32 halves. */
#ifndef LM_STORAGE_BPTC_PARTITIONS_H
#define LM_STORAGE_BPTC_PARTITIONS_H

#include <stdint.h>

enum { BPTC_PARTITIONS = 64 };

typedef struct bptc_partition {
    uint16_t second_region; /* bit n is texel n */
    uint8_t anchor;         /* the texel of that region whose index lacks its top bit */
    uint16_t third_region;
    uint8_t third_anchor;
} bptc_partition;

extern const bptc_partition bptc_halves[BPTC_PARTITIONS], bptc_thirds[BPTC_PARTITIONS];

#endif
