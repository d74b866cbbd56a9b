/* ASTC's blocks of one region and one plane, for the search for fewer bytes. Each block mode is a
 * kind of line. */
#include "storage/astc/endpoints.h"
#include "storage/astc/rate_ends.h"

/* Square grids with whole bits a weight. Most leave a run of zeros in the block. */
static const struct {
    int side, range;
} forms[] = {{4, 8}, {5, 2}, {4, 5}, {4, 2}, {3, 5}};

/* The inverse of half_bits_of_log, over 2048. */
static void to_levels(float *samples, int count)
{
    for (int n = 0; n < count; n += LANES) {
        vfloat bits = half_level(v_max(v_load(samples + n), v_splat(0)));
        vfloat exponent = v_floor(bits), part = (bits - exponent) * 4;
        v_store(samples + n, exponent + v_min(v_min(part / 3, (part + 0.25f) / 4), (part + 1) / 5));
    }
}

static const astc_grid *grid_of(const astc_plan *plan, const astc_weight_mode *mode)
{
    return &plan->grids[grid_index(plan->size, mode->grid)];
}

/* `points` has room for a row more than the grid. */
static void infill(const astc_plan *plan, const astc_grid *grid, const float *points, float *texels)
{
    if (grid->is_full) {
        memcpy(texels, points, (size_t)plan->texels * sizeof *texels);
        return;
    }
    for (int t = 0; t < plan->texels; t++) {
        const astc_infill *from = &grid->texels[t];
        const float *top = points + from->first, *bottom = top + grid->size.width;
        texels[t] = (top[0] * from->shares[0] + top[1] * from->shares[1]) +
                    (bottom[0] * from->shares[2] + bottom[1] * from->shares[3]);
    }
}

enum { POINT_ROOM = ASTC_MOST_WEIGHTS + ASTC_MOST_SIDE + 1 };

static bool read_line(const void *job, const uint8_t *bytes, part_line *line)
{
    const astc_plan *plan = plan_of(job);
    astc_block block;
    astc_weight_mode mode;
    unpack_astc(&plan->codes, plan->size, bytes, &block, &mode);
    if (block.kind != ASTC_WEIGHTED || block.regions > 1 || mode.planes > 1 ||
        is_log_mode(block.endpoint_modes[0]) != holds_floats(job))
        return false;
    const astc_grid *grid = grid_of(plan, &mode);
    if (!grid->texels)
        return false;
    float points[POINT_ROOM] = {0};
    for (int n = 0; n < grid->points; n++)
        points[n] = (float)block.weights[n] / (float)ASTC_FULL_WEIGHT;
    infill(plan, grid, points, line->position);
    int ends[2][4];
    unpack_astc_endpoints(block.endpoint_modes[0], block.values, ends);
    const float unit = holds_floats(job) ? LOG_UNIT : 1 / 255.0f;
    for (int c = 0; c < 4; c++) {
        line->ends.start[c] = (float)ends[0][c] * unit;
        line->ends.run[c] = (float)(ends[1][c] - ends[0][c]) * unit;
    }
    line->kind = block.block_mode;
    line->steps = (float)(astc_levels(mode.range) - 1);
    line->steps = grid->points >= 16 || line->steps < 5 ? line->steps : 5;
    const int first_bit = 128 - astc_sequence_bits(mode.range, grid->points);
    for (int n = 0; n < MOST_BLOCK_BYTES; n++)
        line->index_mask[n] = n == first_bit / 8  ? (uint8_t)(0xff << first_bit % 8)
                              : n > first_bit / 8 ? 0xff
                                                  : 0;
    return true;
}

/* Each round moves a point by the mean of what the texels around it still lack. */
static void fit_points(const astc_plan *plan, const astc_grid *grid, const indices_wish *wish,
                       float *points)
{
    float texels[ASTC_MOST_TEXELS] = {0}, masses[POINT_ROOM] = {0};
    for (int round = 0; round < 3; round++) {
        float lacks[POINT_ROOM] = {0};
        if (round > 0)
            infill(plan, grid, points, texels);
        for (int t = 0; t < plan->texels; t++)
            for (int k = 0; k < 4; k++) {
                const int point = grid->texels[t].first + k % 2 + k / 2 * grid->size.width;
                const float mass = wish->mass[t] * grid->texels[t].shares[k];
                lacks[point] += mass * (wish->position[t] - texels[t]);
                masses[point] += round == 0 ? mass : 0;
            }
        for (int n = 0; n < grid->points; n++)
            points[n] += lacks[n] / (masses[n] + 1e-30f) * (round == 0 ? 1 : 1.5f);
    }
}

/* The rows of "Block Mode" that hold square grids from 3 to 5 a side. */
static int block_mode_of(int side, int range)
{
    const int precision = range % 6 + 2, shape = side > 3 ? (side - 4) << 7 : 3 << 7 | 3 << 2;
    return shape | (side - 2) << 5 | (precision & 1) << 4 | precision >> 1 | range / 6 << 9;
}

static bool write_indices(const void *job, const indices_wish *wish, uint8_t *bytes)
{
    const astc_plan *plan = plan_of(job);
    const int side = forms[wish->form].side;
    astc_block block = {.kind = ASTC_WEIGHTED,
                        .regions = 1,
                        .block_mode = block_mode_of(side, forms[wish->form].range)};
    astc_weight_mode mode;
    if (wish->keeps_ends ? wish->form > 0 : is_uastc(job) && side != 4)
        return false;
    if (wish->keeps_ends) {
        unpack_astc(&plan->codes, plan->size, bytes, &block, &mode);
    } else {
        if (!read_astc_block_mode(block.block_mode, plan->size, &mode))
            return false;
        block.endpoint_modes[0] = holds_floats(job) ? ENDS_LOG_GREY : ENDS_GREY;
        block.color_range = ASTC_BYTE_RANGE;
    }
    const astc_grid *grid = grid_of(plan, &mode);
    float points[POINT_ROOM] = {0};
    if (grid->is_full)
        memcpy(points, wish->position, (size_t)grid->points * sizeof *points);
    else
        fit_points(plan, grid, wish, points);
    for (int n = 0; n < grid->points; n++) {
        const float at = points[n] > 0 ? points[n] < 1 ? points[n] : 1 : 0;
        block.weights[n] =
            (uint8_t)plan->weights[mode.range][nearest_step(at, astc_levels(mode.range) - 1)];
    }
    pack_astc(&plan->codes, plan->size, &block, bytes);
    return true;
}

static bool write_ends(const void *job, const ends_wish *wish, int variant, uint8_t *bytes)
{
    const astc_plan *plan = plan_of(job);
    astc_block block;
    astc_weight_mode mode;
    unpack_astc(&plan->codes, plan->size, bytes, &block, &mode);
    if (!choose_astc_ends(job, &mode, wish, variant, &block))
        return false;
    pack_astc(&plan->codes, plan->size, &block, bytes);
    return true;
}

static const part_codec line_codec = {START_IS_DARKER,   sizeof forms / sizeof *forms,
                                      ASTC_END_VARIANTS, false,
                                      read_line,         write_indices,
                                      write_ends};

const rate_codec astc_rate = {
    .depth = DEPTH_MIDDLE,
    .parts = {[2] = {{&line_codec, 0, 16, 0, 3}}, [3] = {{&line_codec, 0, 16, 0, 4}}},
    .to_levels = to_levels,
    .lambda_factor = 0.068f};
