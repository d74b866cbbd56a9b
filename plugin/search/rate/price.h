/* About how many bits a packer like zstd spends on a block. It stores a run of bytes that it has
 * seen before as a distance and a length, a recent distance for less, and any other byte by how
 * common that is. Blocks are numbered in the rows of their cell. */
#ifndef LM_SEARCH_RATE_PRICE_H
#define LM_SEARCH_RATE_PRICE_H

#include "base/patch.h"
#include "search/rate/part.h"

enum { RECENT_DISTANCES = 3, WORD_SLOTS = 4096, NO_BLOCK = -1 };

/* What a match costs besides the bits of its distance. */
#define MATCH_BITS 3.0f

typedef struct block_bytes {
    uint8_t at[MOST_BLOCK_BYTES]; /* 0 past the block's size */
} block_bytes;

typedef struct proposal {
    block_bytes bytes;
    int sources[MOST_PARTS][2]; /* the blocks that each part's ends and indices came from */
    float bits, cost;           /* the cost is the error plus lambda times the bits */
} proposal;

typedef struct packer {
    int columns, block_size;
    int pitch; /* blocks in a row of the file */
    block_bytes *written;

    int now, place; /* the block at hand, and where it stands in the file, in blocks */
    int distances[RECENT_DISTANCES], at_distance[RECENT_DISTANCES];
    bool ends_in_match;

    float counts[256]; /* of the bytes that no match has covered, and of those that are expected */
    float literal_bits[256];
    int last_with_word[MOST_BLOCK_BYTES / 4][WORD_SLOTS];
} packer;

static inline int place_of(const packer *p, int block)
{
    return block + block / p->columns * (p->pitch - p->columns);
}

/* `written` has room for every block. */
void start_packer(const block_window *blocks, int pitch, block_bytes *written, packer *p);
void move_to_block(packer *p, int block);
float price_block(const packer *p, const proposal *block);
/* Of the bytes that are not the part's. */
float price_rest(const packer *p, const proposal *block, const block_part *part);
float match_bits(const packer *p, int block);
void write_block(packer *p, const proposal *block);

#endif
