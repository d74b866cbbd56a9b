/* The ASTC encoder's parts. A survey estimates every recipe for a batch of blocks, and queues a few
 * trials for each. Trials are then grouped by recipe, so that the lanes share all control flow.
 * docs/encoders-astc.md has the whole method. */
#ifndef LM_STORAGE_ASTC_SEARCH_H
#define LM_STORAGE_ASTC_SEARCH_H

#include "metric/sampled.h"
#include "search/line.h"
#include "simd/look_up.h"
#include "simd/transpose.h"
#include "storage/astc/codec.h"
#include "storage/astc/endpoints.h"
#include "storage/astc/presets.h"

#define NO_FIT 1e30f

enum { MOST_VIEWS = 3, MOST_TRIALS = 64, MOST_FINALISTS = 12, MOST_PATTERNS = 24 };
enum { RINGED_TEXELS = (ASTC_MOST_SIDE + 2) * (ASTC_MOST_SIDE + 2) };

/* A view restates a block's error as a sum of stiffness * (endpoint blend - aim)^2. */
typedef struct astc_view {
    astc_family family;
    float contrast; /* RGBM: that of M in the block, from 0 for none to 1 for the guide's */
} astc_view;

typedef struct astc_view_of_block {
    float unit;  /* the stiffnesses add up to 1, so this scales the sum */
    float floor; /* the error of hitting every aim */
} astc_view_of_block;

/* A recipe on a block, with the endpoints to start from. */
typedef struct astc_trial {
    float ends[SEARCHED_REGIONS][2][4];
    float error; /* an estimate, until it is solved */
    int block, recipe, view;
    /* The channel of the second plane; or twice the pattern, plus 1 if two regions change places
     * to put the darker first. */
    int variant;
    int copy; /* copies of a finalist differ in their jolts */
} astc_trial;

typedef struct astc_result {
    astc_block best;
    int finalist_count;
    astc_trial finalists[MOST_FINALISTS]; /* the best first */
} astc_result;

/* One block in each lane. */
typedef struct astc_lanes {
    int channels;
    astc_decoding decoding;
    vfloat unit;
    vfloat aim[ASTC_MOST_TEXELS][4], stiffness[ASTC_MOST_TEXELS][4];
    vfloat seen[ASTC_MOST_TEXELS][4];  /* by the display curve; then the texel's weight */
    vfloat roots[ASTC_MOST_TEXELS][4]; /* of the light; then the data's alpha, or the guide M */
    int regions, planes;
    vmask in_region[SEARCHED_REGIONS][ASTC_MOST_TEXELS];
    vmask is_second[4]; /* whether a channel follows the second plane */
    vfloat weights[2][ASTC_MOST_TEXELS];
    /* RGBM, for corners.simd.c: blended forms and M, of the latest candidate and of its ring. */
    vfloat own_parts[ASTC_MOST_TEXELS][4], ring_weights[RINGED_TEXELS][4];
    vfloat parts[4 * RINGED_TEXELS][4];
} astc_lanes;

typedef struct astc_ends {
    vfloat end[2][4]; /* dark and bright */
    vfloat values[8];
    vint mode;
} astc_ends;

typedef struct astc_solution {
    vfloat error, region_errors[SEARCHED_REGIONS];
    astc_ends regions[SEARCHED_REGIONS];
    vfloat grid[ASTC_MOST_WEIGHTS]; /* one plane after the other */
} astc_solution;

/* Least squares for a plane of weights. Each array has a margin for the neighbours of any point. */
enum { GRID_MARGIN = ASTC_MOST_SIDE + 1, GRID_ROOM = ASTC_MOST_WEIGHTS + 2 * GRID_MARGIN };
typedef struct astc_grid_system {
    /* By texel: the error is stiffness * weight^2 - 2 * pull * weight, plus a constant. */
    vfloat stiffness[ASTC_MOST_TEXELS], pull[ASTC_MOST_TEXELS];
    struct astc_point {
        vfloat value, own, inverse, pull;
        vfloat east, south_west, south, south_east; /* couplings */
    } points[GRID_ROOM];
} astc_grid_system;

/* A block's aims about their mean, scaled so that one mass stands for a texel's stiffnesses. */
typedef struct astc_cloud {
    vfloat mean[4], scale[4], axis[4];
    vfloat points[ASTC_MOST_TEXELS][4], mass[ASTC_MOST_TEXELS];
} astc_cloud;

typedef struct astc_search {
    const storage_job *job;
    const astc_plan *plan;
    const astc_book *book;
    int texels, columns, block_count, view_count;
    bool is_rough;
    astc_view views[MOST_VIEWS];
    float root_of_byte[256], root_of_alpha[256]; /* their product is the root of the light */
    float form_of_byte[256];
    /* Four floats a texel, block after block. Aims and stiffnesses go view after view. */
    float *seen, *roots, *aims, *stiffnesses;
    float *corners; /* NULL unless RGBM is searched jointly */
    astc_view_of_block *block_views;
    block_score *scores;
    astc_result *results;
    float *recipe_errors; /* only for study_astc */
    astc_lanes *lanes;
    astc_grid_system *system;
    astc_solution *solutions; /* two */
    struct astc_survey *survey;
    vfloat *pattern_sums;
} astc_search;

/* The error of one channel of one region, with the weights fixed. */
typedef struct astc_quadratic {
    vfloat ideal[2], own[2], shared;
    vfloat lean[2]; /* how far an end best moves, against a move of the other */
} astc_quadratic;

typedef enum astc_start { START_STRETCHED, START_ANEW, START_FROM_GRID } astc_start;

/* lanes.simd.c. A record is so many groups of four floats, and each lane names one. */
void KERNEL(load_records)(int quads, const float *records, const int *indices, vfloat (*out)[4]);
void KERNEL(store_records)(int quads, float *records, const int *indices, vfloat (*in)[4]);
/* Sets out[texel][channel], from a rectangle that starts `offsets` bytes into the plane. */
void KERNEL(gather_plane)(astc_size size, const float *plane, int stride,
                          const int32_t offsets[LANES], vfloat (*out)[4], int channel);
void KERNEL(load_views)(const astc_search *s, const int *blocks, const int *views);
void KERNEL(load_truth)(const astc_search *s, const int *blocks);
void KERNEL(set_shape)(const astc_search *s, astc_shape shape, vint variant);

/* corners.simd.c. `values` gets the source's values, and the guide M as its fourth channel. */
void KERNEL(find_guides)(const storage_job *job, const patch *source, const patch *values);
size_t KERNEL(corner_record_bytes)(const astc_search *s);
/* Returns the constant M that suits the blocks' edges best. */
vfloat KERNEL(aim_corners)(const astc_search *s, const patch *source, const patch *values,
                           const int32_t offsets[LANES]);
void KERNEL(store_corners)(const astc_search *s, const int *blocks);
void KERNEL(load_corners)(const astc_search *s, const int *blocks);
/* Of the lanes' own parts. Unless `by_texel` is NULL, it adds a share to each corner's texels. */
vfloat KERNEL(corner_error)(const astc_search *s, vfloat *by_texel);

/* view.simd.c */
void KERNEL(choose_views)(astc_search *s);
/* Fills in the views of up to LANES blocks, and makes a constant colour their first result.
 * `values` is from find_guides, and serves only RGBM. */
void KERNEL(view_blocks)(const astc_search *s, const patch *source, const patch *values, int first,
                         int count);
/* Both restate the error about the lanes' weights and the solution's endpoints. */
void KERNEL(follow_multiplier)(const astc_search *s, const astc_solution *solution);
void KERNEL(follow_curve)(const astc_search *s, const astc_solution *solution);

/* judge.simd.c. The true error of the endpoints with the lanes' weights; `by_texel` may be NULL. */
vfloat KERNEL(judge_astc)(const astc_search *s, const astc_ends *regions, vfloat *by_texel);
/* The view's sum of squares for three channels, which costs a fraction of that. */
vfloat KERNEL(judge_by_view)(const astc_search *s, const astc_ends *regions, vfloat *by_texel);
/* The true error of the lanes' aims. */
vfloat KERNEL(judge_aims)(const astc_search *s);
/* transcode.simd.c. The error after Basis Universal's transcoder has made BC6H of the block. */
vfloat KERNEL(judge_as_bc6h)(const astc_search *s, const astc_recipe *recipe,
                             const astc_ends *regions);

/* survey.simd.c. Appends trials for up to LANES blocks, and returns their number. */
size_t KERNEL(survey_bytes)(void);
int KERNEL(survey_blocks)(const astc_search *s, const astc_scope *scope, const int *blocks,
                          int count, astc_trial *trials);
/* pattern_choice.simd.c */
size_t KERNEL(pattern_sum_bytes)(int texels);
void KERNEL(choose_patterns)(const astc_search *s, const astc_cloud *cloud, const astc_scope *scope,
                             vint variants[SHAPE_COUNT][MOST_PATTERNS]);

/* weights.simd.c */
/* What a grid cannot follow of the system's texels, but for their constant. */
vfloat KERNEL(least_grid_error)(const astc_search *s, const astc_grid *grid);
void KERNEL(find_weights)(const astc_search *s, const astc_recipe *recipe, astc_start start,
                          astc_solution *solution);
void KERNEL(spread_weights)(const astc_search *s, const astc_grid *grid, const vfloat *points);
void KERNEL(polish_weights)(const astc_search *s, const astc_recipe *recipe,
                            astc_solution *solution);

/* byte_ends.simd.c and log_ends.simd.c. They round to `mode`, and return what that costs. */
typedef vfloat round_ends_fn(const astc_plan *plan, const astc_recipe *recipe, int mode,
                             const astc_quadratic q[4], astc_ends *out);
round_ends_fn KERNEL(round_byte_ends), KERNEL(round_log_ends);
/* About the squared step of such endpoints, if colour values were 1 apart. */
vfloat KERNEL(log_coarseness)(astc_form form, const vfloat dark[4], const vfloat bright[4]);

/* solve.simd.c. Up to LANES trials of one recipe. It updates them, and their blocks' results. */
void KERNEL(solve_trials)(const astc_search *s, const astc_effort *effort,
                          astc_trial *const *trials, int count);

INLINE void set_family(const astc_search *s, astc_family family)
{
    s->lanes->channels = family == FAMILY_ALPHA ? 4 : 3;
    s->lanes->decoding = family == FAMILY_LOG ? DECODE_LOG : decoding_of_bytes(s->job);
}

INLINE const astc_grid *grid_of(const astc_search *s, const astc_recipe *recipe)
{
    return &s->plan->grids[recipe->grid];
}

INLINE void axis_of(const astc_search *s, vfloat covariance[4][4], vfloat axis[4])
{
    enum { ROUNDS = 3 };
    if (s->lanes->channels == 3)
        (void)principal_axis(3, ROUNDS, covariance, axis);
    else
        (void)principal_axis(4, ROUNDS, covariance, axis);
}

/* Within 12%, for ranking. */
INLINE vfloat rough_inverse(vfloat x)
{
    return (vfloat)(0x7ef311c7 - (vint)x);
}

INLINE vfloat rough_inverse_root(vfloat x)
{
    return (vfloat)(0x5f3759df - ((vint)x >> 1));
}

/* Keeps the `count` least of the keys so far, in order. */
INLINE void rank_key(vint key, vint *ranks, int count)
{
    for (int n = 0; n < count; n++) {
        vint lesser = i_min(ranks[n], key);
        key = i_max(ranks[n], key);
        ranks[n] = lesser;
    }
}

/* The same for scores, each with a tag in its low bits. */
INLINE void rank_score(vfloat score, vint tag, int tag_bits, vint *ranks, int count)
{
    rank_key((i_max((vint)score, i_splat(0)) & i_splat(-(1 << tag_bits))) | tag, ranks, count);
}

INLINE void clear_ranks(vint *ranks, int count)
{
    for (int n = 0; n < count; n++)
        ranks[n] = (vint)v_splat(NO_FIT) & ~0xffff;
}

/* of[r] belongs to region r. */
INLINE vfloat at_texel(const astc_lanes *lanes, int regions, int texel, const vfloat *of)
{
    vfloat value = of[0];
    UNROLL
    for (int r = 1; r < regions; r++)
        value = v_select(lanes->in_region[r][texel], of[r], value);
    return value;
}

INLINE vfloat weight_at(const astc_lanes *lanes, int planes, int texel, int channel)
{
    vfloat first = lanes->weights[0][texel];
    return planes == 1 ? first
                       : v_select(lanes->is_second[channel], lanes->weights[1][texel], first);
}

/* A region's line, as dark + weight * step. */
typedef struct astc_lines {
    vfloat dark[4][SEARCHED_REGIONS], step[4][SEARCHED_REGIONS];
} astc_lines;

INLINE void set_lines(const astc_lanes *lanes, const astc_ends *regions, astc_lines *lines)
{
    for (int r = 0; r < lanes->regions; r++)
        for (int c = 0; c < 4; c++) {
            lines->dark[c][r] = regions[r].end[0][c];
            lines->step[c][r] = (regions[r].end[1][c] - regions[r].end[0][c]) * (1.0f / 64);
        }
}

INLINE vfloat blend_at(const astc_lanes *lanes, const astc_lines *lines, int regions, int planes,
                       int texel, int channel)
{
    return at_texel(lanes, regions, texel, lines->dark[channel]) +
           at_texel(lanes, regions, texel, lines->step[channel]) *
               weight_at(lanes, planes, texel, channel);
}

#endif
