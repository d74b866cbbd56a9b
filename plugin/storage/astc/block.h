/* The fields of a two-dimensional ASTC block, and their places among its bits. */
#ifndef LM_STORAGE_ASTC_BLOCK_H
#define LM_STORAGE_ASTC_BLOCK_H

#include <stdbool.h>

#include "storage/astc/sequence.h"

enum {
    ASTC_MOST_SIDE = 12,
    ASTC_MOST_TEXELS = ASTC_MOST_SIDE * ASTC_MOST_SIDE,
    ASTC_MOST_WEIGHTS = 64,
    ASTC_MOST_VALUES = 18,
    ASTC_MOST_REGIONS = 4,
    ASTC_SEEDS = 1024,
    ASTC_BLOCK_MODES = 2048
};

typedef struct astc_size {
    int width, height;
} astc_size;

/* What "Block Mode" says of the weights. */
typedef struct astc_weight_mode {
    astc_size grid;
    int range, planes;
} astc_weight_mode;

typedef enum astc_kind { ASTC_ILLEGAL, ASTC_CONSTANT, ASTC_CONSTANT_HALF, ASTC_WEIGHTED } astc_kind;

typedef struct astc_block {
    astc_kind kind;
    uint16_t constant[4];
    int block_mode;
    int regions, seed;  /* the specification's partitions */
    bool is_mixed;      /* each region names its own endpoint mode */
    int second_channel; /* the one that follows the second plane of weights */
    int color_range;
    uint8_t endpoint_modes[ASTC_MOST_REGIONS];
    uint8_t values[ASTC_MOST_VALUES];
    uint8_t weights[ASTC_MOST_WEIGHTS]; /* the planes alternate */
} astc_block;

static inline int astc_weight_count(const astc_weight_mode *mode)
{
    return mode->grid.width * mode->grid.height * mode->planes;
}

static inline int astc_value_count(int endpoint_mode)
{
    return 2 * (endpoint_mode / 4 + 1);
}

/* False if the block mode is reserved, or illegal in a block of that size. */
bool read_astc_block_mode(int block_mode, astc_size size, astc_weight_mode *mode);
/* The finest range for which the block has room, or -1 if the block would be illegal. */
int astc_color_range(const astc_weight_mode *mode, int regions, bool is_mixed, int value_count);

/* For any 16 bytes. `mode` is set for a weighted block. */
void unpack_astc(const astc_codes *codes, astc_size size, const uint8_t *bytes, astc_block *block,
                 astc_weight_mode *mode);
void pack_astc(const astc_codes *codes, astc_size size, const astc_block *block, uint8_t *bytes);

#endif
