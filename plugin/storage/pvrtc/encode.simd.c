/* Every block's colours depend on its neighbours', so the search takes a fixed number of steps over
 * a region that shrinks by a block each time. What is left at the end is the patch, and it is the
 * same wherever the patch was cut. */
#include "storage/byte_target.h"
#include "storage/pvrtc/grid.h"
#include "storage/pvrtc/kernels.h"

typedef struct pvrtc_preset {
    int relaxations;    /* steps in which all blocks move */
    int turns;          /* steps in which one block of each 2x2 moves */
    int refits, nudges; /* in each turn */
} pvrtc_preset;

/* The steps of a row add up to PVRTC_MOST_STEPS at most. */
static const pvrtc_preset PRESETS[QUALITY_COUNT] = {
    [QUALITY_FAST] = {3, 0, 0, 0},
    [QUALITY_DEFAULT] = {5, 4, 1, 4},
    [QUALITY_BEST] = {5, 4, 2, 14},
};

/* The decoder rounds down three times, which loses about this much of a byte. */
#define TRUNCATION 0.7f

typedef struct pvrtc_search {
    const storage_job *job;
    const patch *source;
    const block_window *blocks;
    float display_of_byte[256];
    pvrtc_grid grid;
    float *next_color[2][3];
} pvrtc_search;

static bool take_grid(pvrtc_search *search, int border, workspace *space)
{
    enum { PLANES = 2 * 3 * (BLOCK_TEXELS + 2) };
    pvrtc_grid *grid = &search->grid;
    grid->stride = search->blocks->columns + 2 * border + LANES;
    /* An odd number of cache lines keeps the planes out of each other's cache sets. */
    size_t plane =
        (size_t)((grid->stride * (search->blocks->rows + 2 * border) + 15) / 16 | 1) * 16;
    float *memory = workspace_take(space, PLANES * plane * sizeof(float));
    if (!memory)
        return false;
    memset(memory, 0, PLANES * plane * sizeof(float));
    float *origin = memory + (ptrdiff_t)border * (grid->stride + 1);
    size_t used = 0;
    for (int c = 0; c < 3; c++) {
        for (int t = 0; t < BLOCK_TEXELS; t++) {
            grid->value[t][c] = origin + plane * used++;
            grid->weight[t][c] = origin + plane * used++;
        }
        for (int k = 0; k < 2; k++) {
            grid->color[k][c] = origin + plane * used++;
            search->next_color[k][c] = origin + plane * used++;
        }
    }
    return true;
}

/* The source of a run of blocks that stops before column `end`. */
static batch run_at(const patch *source, int column, int row, int end)
{
    batch b = {.count = end - column < LANES ? end - column : LANES};
    for (int lane = 0; lane < LANES; lane++) {
        int own = column + (lane < b.count ? lane : b.count - 1);
        b.source_offsets[lane] = (row * source->stride + own) * 4 * (int)sizeof(float);
    }
    return b;
}

static void store_pair(float *planes[2][3], int at, const color_pair *pair)
{
    for (int k = 0; k < 2; k++)
        for (int c = 0; c < 3; c++)
            v_store(planes[k][c] + at, pair->of[k][c]);
}

static void load_run(pvrtc_search *search, const batch *b, int at)
{
    const patch *source = search->source;
    vfloat coverage[BLOCK_TEXELS], light[BLOCK_TEXELS];
    load_texels(b, source->weight, source->stride, coverage);
    for (int c = 0; c < 3; c++) {
        load_texels(b, source->channel[c], source->stride, light);
        for (int t = 0; t < BLOCK_TEXELS; t++) {
            vfloat byte = ideal_byte(&search->job->transfer, light[t]);
            v_store(search->grid.weight[t][c] + at,
                    coverage[t] * byte_weight(search->display_of_byte, byte));
            byte += v_min(byte, v_splat(TRUNCATION));
            v_store(search->grid.value[t][c] + at, byte * (1 / BYTES_PER_CODE));
        }
    }
    color_pair pair = KERNEL(first_pair)(&search->grid, at);
    store_pair(search->grid.color, at, &pair);
}

static void relax_all(pvrtc_search *search, int border, bool whole)
{
    for (int row = -border; row < search->blocks->rows + border; row++) {
        for (int column = -border; column < search->blocks->columns + border; column += LANES) {
            int at = row * search->grid.stride + column;
            color_pair pair = KERNEL(relax_pair)(&search->grid, at, whole);
            store_pair(search->next_color, at, &pair);
        }
    }
    float *previous[2][3];
    memcpy(previous, search->grid.color, sizeof previous);
    memcpy(search->grid.color, search->next_color, sizeof previous);
    memcpy(search->next_color, previous, sizeof previous);
}

/* Blocks two apart share no texel. Turns go by a block's place in its level. */
static void take_turn(pvrtc_search *search, const pvrtc_preset *preset, int border, int turn)
{
    const patch_shape *shape = &search->source->shape;
    int first_row = ((shape->y / 4 - border + (turn >> 1)) & 1) - border;
    int first_lane = (shape->x / 4 - border + turn) & 1;
    for (int row = first_row; row < search->blocks->rows + border; row += 2) {
        for (int column = -border; column < search->blocks->columns + border; column += LANES) {
            int at = row * search->grid.stride + column;
            color_pair pair =
                KERNEL(improve_pair)(&search->grid, at, preset->refits, preset->nudges);
            for (int k = 0; k < 2; k++)
                for (int c = 0; c < 3; c++)
                    for (int lane = first_lane; lane < LANES; lane += 2)
                        search->grid.color[k][c][at + lane] = pair.of[k][c][lane];
        }
    }
}

static void load_codes(const pvrtc_grid *grid, int at, pvrtc_neighbourhood *near)
{
    for (int i = 0; i < 9; i++) {
        color_pair pair = load_pair(grid, at + (i / 3 - 1) * grid->stride + i % 3 - 1);
        for (int k = 0; k < 2; k++)
            for (int c = 0; c < 3; c++)
                near->of[i / 3][i % 3].code[k][c] = v_to_int(pair.of[k][c]);
    }
}

/* By the decoder's own arithmetic and the display curve. */
static vint choose_modulation(const pvrtc_search *search, const pvrtc_neighbourhood *near, int t,
                              vfloat light[3][BLOCK_TEXELS])
{
    vfloat errors[MODULATIONS] = {0};
    for (int c = 0; c < 3; c++) {
        vint first = blend_channel(near, t, 0, c), second = blend_channel(near, t, 1, c);
        vfloat shown = display_of_light(&search->job->curve, light[c][t]);
        for (int k = 0; k < MODULATIONS; k++) {
            vint byte = modulate(first, second, i_splat(MODULATION_EIGHTHS[k]));
            vfloat miss = look_up_256(search->display_of_byte, byte) - shown;
            errors[k] += miss * miss;
        }
    }
    vint best = {0};
    for (int k = 1; k < MODULATIONS; k++) {
        best = i_select(v_less(errors[k], errors[0]), i_splat(k), best);
        errors[0] = v_min(errors[k], errors[0]);
    }
    return best;
}

static vuint pack_opaque(const vint code[4])
{
    return (vuint)(0x8000 | code[0] << 10 | code[1] << 5 | code[2]);
}

static void write_run(const pvrtc_search *search, int column, int row)
{
    batch b = run_at(search->source, column, row, search->blocks->columns);
    for (int lane = 0; lane < b.count; lane++)
        b.blocks[lane] = block_at(search->blocks, column + lane, row);
    pvrtc_neighbourhood near;
    vfloat light[3][BLOCK_TEXELS];
    load_codes(&search->grid, row * search->grid.stride + column, &near);
    for (int c = 0; c < 3; c++)
        load_texels(&b, search->source->channel[c], search->source->stride, light[c]);
    const pvrtc_colors *own = &near.of[1][1];
    vuint words[2] = {{0}, pack_opaque(own->code[1]) << 16 | (pack_opaque(own->code[0]) & ~1u)};
    for (int t = 0; t < BLOCK_TEXELS; t++)
        words[0] |= (vuint)choose_modulation(search, &near, t, light) << 2 * t;
    store_words(&b, 0, 2, words);
}

lm_status KERNEL(encode_pvrtc)(const storage_job *job, const patch *source,
                               const block_window *blocks, workspace *space)
{
    const pvrtc_preset *preset = &PRESETS[job->quality];
    pvrtc_search search = {.job = job, .source = source, .blocks = blocks};
    int border = preset->relaxations + preset->turns + 1;
    if (!take_grid(&search, border, space))
        return LM_ERROR_MEMORY;
    tabulate_display(job, search.display_of_byte);
    for (int row = -border; row < blocks->rows + border; row++) {
        for (int column = -border; column < blocks->columns + border; column += LANES) {
            batch b = run_at(source, column, row, blocks->columns + border);
            load_run(&search, &b, row * search.grid.stride + column);
        }
    }
    for (int step = 1; step <= preset->relaxations; step++)
        relax_all(&search, --border, step == preset->relaxations);
    for (int turn = 0; turn < preset->turns; turn++)
        take_turn(&search, preset, --border, turn);
    for (int row = 0; row < blocks->rows; row++)
        for (int column = 0; column < blocks->columns; column += LANES)
            write_run(&search, column, row);
    return LM_OK;
}
