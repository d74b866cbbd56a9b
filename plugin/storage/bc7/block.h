/* The fields of a BC7 block, and their bits. */
#ifndef LM_STORAGE_BC7_BLOCK_H
#define LM_STORAGE_BC7_BLOCK_H

#include <stdint.h>

enum { BC7_MODES = 8, BC7_BLOCK_BYTES = 16 };

/* The specification's P-bit: one more bit below the codes of all an endpoint's channels. */
typedef enum bc7_low_bit { BC7_NO_LOW_BIT, BC7_OWN_LOW_BIT, BC7_SHARED_LOW_BIT } bc7_low_bit;

typedef struct bc7_mode {
    int subsets, partition_bits, rotation_bits, selection_bits;
    int color_bits, alpha_bits;
    bc7_low_bit low_bit;
    int index_bits[2]; /* with a second set, alpha has its own indices */
} bc7_mode;

typedef struct bc7_endpoint {
    uint8_t codes[4], low_bit;
} bc7_endpoint;

typedef struct bc7_block {
    uint8_t mode, partition, rotation;
    uint8_t selection; /* 1: colour takes the second set of indices, and alpha the first */
    bc7_endpoint endpoints[3][2];
    uint8_t indices[2][16];
} bc7_block;

extern const bc7_mode bc7_modes[BC7_MODES];

/* The texture's channel that a block's channel stands for, and the reverse. */
static inline int bc7_rotated(int rotation, int channel)
{
    return rotation == 0             ? channel
           : channel == 3            ? rotation - 1
           : channel == rotation - 1 ? 3
                                     : channel;
}

/* Takes any indices, and reverses the block's lines where its anchors require it. */
void write_bc7_block(bc7_block *block, uint8_t *bytes);
void decode_bc7_block(const uint8_t *bytes, uint8_t rgba[16][4]);

#endif
