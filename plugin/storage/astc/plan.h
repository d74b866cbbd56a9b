/* The tables for one block size, which a texture's tiles share. */
#ifndef LM_STORAGE_ASTC_PLAN_H
#define LM_STORAGE_ASTC_PLAN_H

#include "base/workspace.h"
#include "simd/dispatch.h"
#include "storage/astc/book.h"

enum { PATTERN_WORDS = (ASTC_MOST_TEXELS + 31) / 32 };

/* A texel blends the grid point `first`, the next, and the two below them. */
typedef struct astc_infill {
    int first;
    float shares[4];
} astc_infill;

typedef struct astc_grid {
    astc_size size;
    int points;
    bool is_full;      /* a point for each texel */
    float noise_share; /* of the points' rounding noise, what is left after blending */
    astc_infill *texels;
} astc_grid;

/* Bit n of texels[r] says whether texel n is in region r + 1. */
typedef struct astc_pattern {
    uint32_t texels[SEARCHED_REGIONS - 1][PATTERN_WORDS];
    int seed;
} astc_pattern;

/* Each division of the block once, those with the broadest stripes first. */
typedef struct astc_pattern_list {
    int count;
    astc_pattern patterns[ASTC_SEEDS];
} astc_pattern_list;

/* For each byte the nearest colour value: of all, and of those that share its top 2 or 3 bits. */
typedef struct astc_rounding {
    float any[256], keeping_2[256], keeping_3[256];
} astc_rounding;

typedef struct astc_plan {
    astc_size size;
    int texels;
    astc_codes codes;
    float weights[ASTC_WEIGHT_RANGES][33]; /* in rising order */
    astc_rounding roundings[ASTC_RANGES];
    astc_pattern_list halves, thirds;
    astc_grid grids[ASTC_GRIDS];
    astc_book book;
    astc_infill infills[];
} astc_plan;

/* How much of the format a plan has tables for: the listed recipes with a few patterns, or with all
 * of them, or everything. */
typedef enum astc_reach { REACH_ROUGH, REACH_LISTED, REACH_ALL } astc_reach;

/* NULL if memory runs out; release_aligned frees it. */
astc_plan *new_astc_plan(const lm_allocator *allocator, cpu_tier cpu, astc_size size,
                         astc_content content, astc_reach reach);

typedef void list_patterns_fn(astc_size size, int regions, bool is_uastc, int most,
                              astc_pattern_list *list);
DECLARE_KERNEL(list_patterns_fn, list_astc_patterns);

#endif
