/* What the searches for RGBM share. A block splits each texel's brightness between a shade, from
 * a palette of up to four, and m, from a ladder of eight: value = shade * m. */
#ifndef LM_SEARCH_SPLIT_H
#define LM_SEARCH_SPLIT_H

#include "metric/sampled.h"
#include "search/visit.h"

enum { BLOCK_CORNERS = 25, LADDER_LEVELS = 8, MOST_SHADES = 4 };

typedef struct split_texels {
    vfloat shade[BLOCK_TEXELS][3], m[BLOCK_TEXELS];
} split_texels;

/* Rising levels, and the points midway between them. */
typedef struct ladder {
    vfloat level[LADDER_LEVELS], border[LADDER_LEVELS - 1];
} ladder;

INLINE void set_borders(ladder *l)
{
    UNROLL
    for (int k = 0; k < LADDER_LEVELS - 1; k++)
        l->border[k] = (l->level[k] + l->level[k + 1]) * 0.5f;
}

INLINE vfloat nearest_level(const ladder *l, vfloat x)
{
    vfloat level = l->level[0];
    UNROLL
    for (int k = 1; k < LADDER_LEVELS; k++)
        level = v_select(v_less(l->border[k - 1], x), l->level[k], level);
    return level;
}

/* All that is constant over a patch. */
typedef struct split_rules {
    transfer transfer;
    display_curve curve;
    bool is_magnified;
    float unit; /* the largest shade, and so the largest value */
    /* The guide is the m that a texel's source suggests: its largest channel times `headroom`. */
    float headroom, least_guide;
} split_rules;

/* What a batch of blocks should decode to. */
typedef struct block_target {
    vfloat value[BLOCK_TEXELS][3];
    vfloat weight[BLOCK_TEXELS][3]; /* of a squared error of value, from the curve's slope */
    vfloat coverage[BLOCK_TEXELS];  /* the weight of a squared error on the display curve */
    vfloat guide[BLOCK_TEXELS];
    const split_rules *rules;

    /* The rest is loaded only for passes with neighbours. The others estimate their error. */
    vfloat shown[BLOCK_TEXELS][3]; /* the source on the display curve */
    corner_target corners[BLOCK_CORNERS];
    /* At each corner, sums over the texels of other blocks: of blended forms, and of m. */
    vfloat outside[BLOCK_CORNERS][4];
} block_target;

/* The true error of the texels, and that of the corners given the neighbours. */
vfloat KERNEL(split_error)(const block_target *target, const split_texels *texels);

/* A corner as a least-squares fit takes it: value = shade * m, each summed over four texels. */
typedef struct corner_state {
    vfloat shade[3], m, lack[3]; /* what the value lacks to reach its band */
} corner_state;

void KERNEL(find_corner_states)(const block_target *target, const split_texels *texels,
                                corner_state out[BLOCK_CORNERS]);
/* How many of a corner's four texels lie in the block. */
static inline float texels_at_corner(int n)
{
    return (float)((n % 5 % 4 ? 2 : 1) * (n / 5 % 4 ? 2 : 1));
}

/* Each corner's sum over those of its texels that lie in the block. */
void KERNEL(sum_at_corners)(const vfloat texels[BLOCK_TEXELS], vfloat sums[BLOCK_CORNERS]);

/* The shades that the texels of each quadrant may take. With a count of 0 each keeps its own. */
typedef struct shade_palette {
    int count;
    vfloat shade[4][MOST_SHADES][3];
} shade_palette;

static inline int quadrant_of(int texel)
{
    return (texel >> 2 & 2) | (texel >> 1 & 1);
}

/* Gives each texel in turn the shade and level that suit it and its four corners best. `choices`
 * receives the places in the palette. */
void KERNEL(rechoose_texels)(const block_target *target, const shade_palette *palette,
                             const ladder *levels, split_texels *texels,
                             vint choices[BLOCK_TEXELS]);

/* A storage's part in the search. */
typedef struct split_search {
    split_rules rules;
    pass_table passes;
    void *state;
    block_target *target; /* is loaded for each visit */
    /* Offers the visit its candidates, with their split_error. */
    void (*improve)(void *state, block_visit *visit);
    void (*unpack)(void *state, const batch *b, split_texels *texels);
    /* Optional: a first pass that needs no target, and may offer an estimate of the error. */
    void (*start)(void *state, const patch *values, block_visit *visit);
} split_search;

/* Runs the passes. The source needs a margin of 1, and whole cells if a pass is a sweep. */
lm_status KERNEL(search_splits)(const split_search *search, const patch *source,
                                const block_window *blocks, const atomic_bool *cancelled,
                                workspace *space);

#endif
