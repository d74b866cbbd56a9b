/* PVRTC1 at 4 bits a texel. Each block has two colours, which are blended bilinearly from one
 * block's centre to the next, and two bits a texel that modulate between the two blends. */
#ifndef LM_STORAGE_PVRTC_BLOCK_H
#define LM_STORAGE_PVRTC_BLOCK_H

#include "search/batch.h"

/* Eighths of the second colour, by a texel's bits. */
enum { MODULATIONS = 4 };
static const int MODULATION_EIGHTHS[MODULATIONS] = {0, 3, 5, 8};

/* Five bits of red, green and blue, and four of alpha. */
typedef struct pvrtc_colors {
    vint code[2][4];
} pvrtc_colors;

/* Those of a block, in the middle, and of its neighbours, in rows. */
typedef struct pvrtc_neighbourhood {
    pvrtc_colors of[3][3];
} pvrtc_neighbourhood;

/* Quarters of a block's colour in a texel this far from the block's first one, along one axis. */
static inline int pvrtc_share(int offset)
{
    int distance = offset < 2 ? 2 - offset : offset - 2;
    return distance < 4 ? 4 - distance : 0;
}

/* One channel of one blend at a texel, as a byte. */
INLINE vint blend_channel(const pvrtc_neighbourhood *near, int texel, int color, int c)
{
    int x = texel & 3, y = texel >> 2;
    vint sum = {0};
    for (int row = y >> 1; row < (y >> 1) + 2; row++)
        for (int column = x >> 1; column < (x >> 1) + 2; column++)
            sum += near->of[row][column].code[color][c] *
                   (pvrtc_share(x + 4 - 4 * column) * pvrtc_share(y + 4 - 4 * row));
    return c == 3 ? sum + (sum >> 4) : (sum >> 1) + (sum >> 6);
}

INLINE vint modulate(vint first, vint second, vint eighths)
{
    return (first * 8 + (second - first) * eighths) >> 3;
}

/* Repeats the top bits of a shorter code. */
INLINE vint to_five_bits(vint code, int bits)
{
    return code << (5 - bits) | code >> (2 * bits - 5);
}

#endif
