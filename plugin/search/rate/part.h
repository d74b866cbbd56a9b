/* What the search for fewer bytes needs to know of a storage. A block has one or two parts, each
 * with its own channels. A part that is a single line has ends and indices, which can be taken from
 * earlier blocks or written anew. Any other part can only be kept or repeated whole. */
#ifndef LM_SEARCH_RATE_PART_H
#define LM_SEARCH_RATE_PART_H

#include "search/rate/line_sums.h"

enum { MOST_BLOCK_BYTES = 16, MOST_PARTS = 2, MOST_FORMS = 8 };

typedef struct part_line {
    int kind; /* parts of one kind can exchange their ends and their indices */
    /* If the start has bytes of its own, enough for a match, a number for their form. Else 0. */
    int start_form;
    float steps; /* about how many its indices can make from one end to the other */
    line_ends ends;
    uint8_t index_mask[MOST_BLOCK_BYTES];
    float position[MOST_TEXELS];
} part_line;

typedef struct indices_wish {
    const float *position; /* from 0 to 1 */
    const float *mass;
    line_ends ends;  /* that the positions refer to */
    bool keeps_ends; /* they are those of the bytes at hand */
    int form;        /* 0 is the finest. The others use fewer indices, and so cheaper bytes */
} indices_wish;

/* Which way round a line may run. */
typedef enum line_order {
    FIRST_TEXEL_NEAR_START, /* either way, but texel 0 has a position below a half */
    START_IS_DARKER
} line_order;

/* `job` is the storage's own. `bytes` are those of the part. */
typedef struct part_codec {
    line_order order;
    int form_count;
    int variant_count;   /* of write_ends */
    bool seldom_is_line; /* so that earlier parts are worth trying whole, in any mode */
    /* False if the part is no single line. */
    bool (*read)(const void *job, const uint8_t *bytes, part_line *line);
    /* Unless it keeps the ends, this starts a new part, whose ends may be any. False if the form
     * does not apply. */
    bool (*write_indices)(const void *job, const indices_wish *wish, uint8_t *bytes);
    /* Keeps the indices. False if the variant cannot hold such ends. */
    bool (*write_ends)(const void *job, const ends_wish *wish, int variant, uint8_t *bytes);
} part_codec;

typedef struct block_part {
    const part_codec *codec;
    int offset, bytes;
    int first_channel, channels;
} block_part;

/* How long the search goes on. */
typedef enum rate_depth {
    DEPTH_LEAST,
    DEPTH_LIGHT,
    DEPTH_MIDDLE,
    DEPTH_DEEP,
    DEPTH_MOST
} rate_depth;

typedef struct rate_codec {
    rate_depth depth; /* at the default preset: what takes a few times the storage's own search */
    /* By the number of channels that are in use, less 1. Of two parts, alpha comes first. */
    block_part parts[4][MOST_PARTS];
    /* For a storage of floats: turns samples into levels, in place. `count` is a multiple of 16. */
    void (*to_levels)(float *samples, int count);
    float lambda_factor; /* fitted, so that rdo=N adds about N per cent of error */
} rate_codec;

/* Copies the bits that are set in `mask` ^ `flip`. */
static inline void take_bits_of(const uint8_t *from, const uint8_t *mask, uint8_t flip, int bytes,
                                uint8_t *to)
{
    for (int n = 0; n < bytes; n++)
        to[n] ^= (uint8_t)((to[n] ^ from[n]) & (mask[n] ^ flip));
}

/* The bits of a half float over 1024, with no rounding. `size` is not negative. */
INLINE vfloat half_level(vfloat size)
{
    return v_select(v_less(size, v_splat(0x1p-14f)), size * 0x1p14f,
                    i_to_float((vint)size - (112 << 23)) * 0x1p-23f);
}

/* The nearest of `steps` + 1 even places from 0 to 1. */
static inline int nearest_step(float position, int steps)
{
    return (int)(position * (float)steps + 0.5f);
}

#endif
