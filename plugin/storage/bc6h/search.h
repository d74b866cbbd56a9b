/* What the stages of the BC6H search share. A lane is a block.
 *
 * BC6H interpolates the bits of half floats, so the search works on "levels": the format's 16-bit
 * values over 2048, which rise by about 1 as light doubles. A texel's "position" is its share of
 * the way from its region's end 0 to end 1. */
#ifndef LM_STORAGE_BC6H_SEARCH_H
#define LM_STORAGE_BC6H_SEARCH_H

#include "search/line.h"
#include "search/visit.h"
#include "storage/bc6h/format.h"

#define LEVEL_UNIT 2048.0f
#define TOP_LEVEL (65535 / LEVEL_UNIT)

/* The source as the true error needs it. */
typedef struct source_texels {
    display_curve curve;
    vfloat light[3][BLOCK_TEXELS], shown[3][BLOCK_TEXELS];
    vfloat weight[BLOCK_TEXELS];
    vfloat leeway[BLOCK_TEXELS]; /* 1 / sqrt(weight) */
    vfloat brightness;           /* of the brightest sample, as shown */
    vfloat contrast;             /* between the texels that are seen, as shown */
    vfloat peak;                 /* the largest level */
    vmask grey;                  /* every step must treat the channels of these blocks alike */
    bool is_blended; /* the true error is that between the texels, where neighbours' misses mix */
    vmask flat;      /* of one colour, which the first pass stores as well as can be */
} source_texels;

/* The error to second order: the sum of weight * (decoded level - level)^2. */
typedef struct error_model {
    vfloat level[3][BLOCK_TEXELS], weight[3][BLOCK_TEXELS];
} error_model;

typedef struct region_map {
    int regions;
    vmask in_second[BLOCK_TEXELS];
} region_map;

typedef struct endpoints {
    vfloat at[2][2][3]; /* by region, end and channel */
} endpoints;

/* The least-squares ends for fixed positions. Moving a channel's ends by a and b adds the error
 * stiffness[0] a^2 + 2 coupling a b + stiffness[1] b^2. */
typedef struct line_fit {
    endpoints levels, stiffness;
    vfloat coupling[2][3];
} line_fit;

/* A mode as numbers. A code stands for the level (code + offset) * step. */
typedef struct code_grid {
    vfloat mode, step, offset, top_code;
    vfloat ceiling;  /* the highest code that this block may use */
    vfloat reach[3]; /* every code lies from `reach` below the first to `reach` - 1 above it */
} code_grid;

/* A block but for its indices. It holds only vfloats, so that lanes can be blended in one loop. */
typedef struct candidate {
    vfloat partition;
    code_grid grid;
    endpoints codes;
    vfloat error[2]; /* of each region */
} candidate;

INLINE float last_index(int regions)
{
    return regions == 1 ? 15.0f : 7.0f;
}

/* The format's weights are the multiples of 1/64 nearest to even steps. */
INLINE vfloat position_of_index(int regions, vfloat index)
{
    return v_round(index * (64 / last_index(regions))) * (1 / 64.0f);
}

INLINE vfloat by_region(const region_map *map, int regions, int texel, vfloat first, vfloat second)
{
    return regions == 1 ? first : v_select(map->in_second[texel], second, first);
}

INLINE void add_by_region(const region_map *map, int regions, int texel, vfloat term,
                          vfloat sums[2])
{
    sums[0] += regions == 1 ? term : v_keep(mask_not(map->in_second[texel]), term);
    if (regions == 2)
        sums[1] += v_keep(map->in_second[texel], term);
}

/* Calls an inline function with a constant number of regions as its first argument. */
#define FOR_REGION_COUNT(map, function, ...) \
    ((map)->regions == 1 ? function(1, map, __VA_ARGS__) : function(2, map, __VA_ARGS__))

INLINE vfloat dot3(const vfloat a[3], const vfloat b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

#define HALF_BITS_PER_LEVEL (LEVEL_UNIT * 31 / 64)
#define SMALLEST_NORMAL_HALF 0x1p-14f

/* The decoder truncates to half bits, so the middle of a half's levels is half a bit higher. */
INLINE vfloat level_of_light(vfloat light)
{
    const float unit = 1 / HALF_BITS_PER_LEVEL;
    vfloat normal = i_to_float((vint)light - ((112 << 23) - (1 << 12))) * (0x1p-13f * unit);
    /* Below the smallest normal half, `normal` falls short. */
    return v_max(normal,
                 v_min(light, v_splat(SMALLEST_NORMAL_HALF)) * (0x1p24f * unit) + 0.5f * unit);
}

INLINE vfloat decoded_level(int regions, const region_map *map, const endpoints *levels, int c,
                            int texel, vfloat position)
{
    vfloat start = by_region(map, regions, texel, levels->at[0][0][c], levels->at[1][0][c]);
    vfloat end = by_region(map, regions, texel, levels->at[0][1][c], levels->at[1][1][c]);
    return start + (end - start) * position;
}

INLINE vfloat total_error(const candidate *block)
{
    return block->error[0] + block->error[1];
}

/* Whether the second region of one candidate can be stored with the first of another. */
static inline vmask can_join(const candidate *first, const candidate *second)
{
    vmask fits = mask_not((vmask){0});
    for (int c = 0; c < 3; c++)
        for (int end = 0; end < 2; end++) {
            vfloat delta = second->codes.at[1][end][c] - first->codes.at[0][0][c];
            fits &= v_less(v_abs(delta + 0.5f), first->grid.reach[c]);
        }
    return fits;
}

/* Both have one partition and mode, so each region can improve on its own. */
static inline void keep_better_regions(int regions, const candidate *trial, candidate *best)
{
    vmask whole = v_less(total_error(trial), total_error(best)), take[2] = {whole, whole};
    if (regions == 2) {
        vmask first = v_less(trial->error[0], best->error[0]);
        vmask second = v_less(trial->error[1], best->error[1]);
        vmask first_only = first & mask_not(second) & can_join(trial, best);
        vmask second_only = second & mask_not(first) & can_join(best, trial);
        take[0] = (whole | first_only) & mask_not(second_only);
        take[1] = (whole | second_only) & mask_not(first_only);
    }
    for (int r = 0; r < 2; r++) {
        best->error[r] = v_select(take[r], trial->error[r], best->error[r]);
        for (int end = 0; end < 2; end++)
            for (int c = 0; c < 3; c++)
                best->codes.at[r][end][c] =
                    v_select(take[r], trial->codes.at[r][end][c], best->codes.at[r][end][c]);
    }
}

/* error.simd.c: the true error, and models of it. */
void KERNEL(bc6h_load_source)(const batch *b, const patch *texels, const display_curve *curve,
                              source_texels *source);
/* Sets `shown`, which the true error needs. */
void KERNEL(bc6h_show_source)(bool is_magnified, source_texels *source);
/* Light that shows as less than `darkness` is modelled as that much. A rough model takes one slope
 * a texel. */
void KERNEL(bc6h_model_source)(const source_texels *source, vfloat darkness, bool is_rough,
                               error_model *model);
/* The model that has the true gradient at a decoded block. It holds for these positions only. */
void KERNEL(bc6h_model_decoded)(const region_map *map, const source_texels *source,
                                const endpoints *levels, const vfloat *positions,
                                error_model *model);
/* Tries every index for every texel. */
void KERNEL(bc6h_place_exactly)(const region_map *map, const source_texels *source,
                                const endpoints *levels, vfloat *positions, vfloat error[2]);

/* line.simd.c: lines through the texels, under a model. */
void KERNEL(bc6h_guess_lines)(const region_map *map, const error_model *model, const vfloat *leeway,
                              endpoints *levels);
/* With `error`, the positions are ones that a block can hold. Without, texel 0 is free too. */
void KERNEL(bc6h_place)(const region_map *map, const error_model *model, const endpoints *levels,
                        vfloat *positions, vfloat error[2]);
/* `levels` decides what the positions leave open. End 0 comes out on the side of texel 0. */
void KERNEL(bc6h_fit_lines)(const region_map *map, const error_model *model,
                            const endpoints *levels, const vfloat *positions, line_fit *fit);

/* quantise.simd.c: from lines to the codes of a mode. */
/* Passes over the modes whose step is `unwanted_step`. */
void KERNEL(bc6h_choose_grid)(int regions, const line_fit *fit, const source_texels *source,
                              vfloat unwanted_step, code_grid *grid);
void KERNEL(bc6h_quantise)(int regions, const line_fit *fit, const code_grid *grid,
                           endpoints *codes);
void KERNEL(bc6h_levels_of)(const candidate *block, endpoints *levels);

/* partition.simd.c */
/* Keys that rise with each partition's estimated error, and hold its number in their low bits. */
void KERNEL(bc6h_rate_partitions)(const error_model *model, const vfloat *leeway,
                                  vint keys[BC6H_PARTITIONS]);
/* The best partition that has not been taken yet. */
vfloat KERNEL(bc6h_take_partition)(vint keys[BC6H_PARTITIONS]);
void KERNEL(bc6h_map_regions)(int regions, vfloat partition, region_map *map);

/* pack.simd.c: the words of the blocks in the lanes whose bits are set. */
void KERNEL(bc6h_pack)(uint32_t lanes, const region_map *map, const candidate *block,
                       const vfloat *positions, vuint words[4]);

#endif
