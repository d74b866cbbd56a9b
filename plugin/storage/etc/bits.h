/* The 64 bits of an ETC or EAC block, numbered as in the Khronos Data Format Specification. */
#ifndef LM_STORAGE_ETC_BITS_H
#define LM_STORAGE_ETC_BITS_H

#include "search/split.h"

typedef struct etc_bits {
    vuint high, low; /* bits 63 to 32, and 31 to 0 */
} etc_bits;

typedef struct etc_blocks {
    etc_bits alpha, color;
} etc_blocks;

INLINE vuint swap_bytes(vuint word)
{
    word = (word & 0x00ff00ff) << 8 | (word >> 8 & 0x00ff00ff);
    return word << 16 | word >> 16;
}

INLINE etc_bits load_etc_bits(const batch *b, int offset)
{
    vuint words[2];
    load_words(b, offset, 2, words);
    return (etc_bits){swap_bytes(words[0]), swap_bytes(words[1])};
}

INLINE void store_etc_bits(const batch *b, int offset, etc_bits bits)
{
    vuint words[2] = {swap_bytes(bits.high), swap_bytes(bits.low)};
    store_words(b, offset, 2, words);
}

/* The colour half alone, unless `with_alpha`. */
INLINE void offer_etc_blocks(block_visit *visit, vfloat error, int kind, bool with_alpha,
                             const etc_blocks *packed)
{
    const vuint words[4] = {swap_bytes(packed->alpha.high), swap_bytes(packed->alpha.low),
                            swap_bytes(packed->color.high), swap_bytes(packed->color.low)};
    offer_blocks(visit, error, kind, with_alpha ? 4 : 2, with_alpha ? words : words + 2);
}

INLINE vint bit_field(vuint word, int lowest, int count)
{
    return (vint)(word >> lowest & ((1u << count) - 1));
}

/* Blocks list their texels in columns, and batches in rows. */
static inline int column_order(int texel)
{
    return (texel & 3) * 4 + (texel >> 2);
}

#endif
