#include "search/rate/cell.h"

static bool take_samples(rate_cell *cell, int blocks, block_samples *samples)
{
    size_t floats = (size_t)blocks * (size_t)cell->aim.texels + TEXEL_ROOM;
    float *memory = workspace_take(cell->space, 4 * floats * sizeof(float));
    if (!memory)
        return false;
    memset(memory, 0, 4 * floats * sizeof(float));
    for (size_t c = 0; c < 4; c++)
        samples->channel[c] = memory + c * floats;
    return true;
}

/* As one column of blocks, so that each block's texels come to lie together. */
void decode_blocks(rate_cell *cell, uint8_t *first, ptrdiff_t stride, int count, block_samples to)
{
    block_window column = *cell->blocks;
    column.data = first;
    column.row_stride = stride;
    column.columns = 1;
    column.rows = count;
    patch stored = {.shape = {.width = cell->aim.width, .height = count * cell->aim.height},
                    .stride = cell->aim.width};
    memcpy(stored.channel, to.channel, sizeof stored.channel);
    if (cell->status == LM_OK && count > 0)
        cell->status = cell->task->decode(cell->task->job, &column, &stored, cell->space);
}

bool goes_on(rate_cell *cell)
{
    if (cell->task->cancelled && atomic_load(cell->task->cancelled))
        cell->status = LM_ERROR_CANCELLED;
    return cell->status == LM_OK;
}

static void start_aim(const rate_task *task, const block_window *blocks, block_aim *aim)
{
    aim->task = task;
    aim->width = blocks->block_width;
    aim->height = blocks->block_height;
    aim->texels = aim->width * aim->height;
    aim->padded = (aim->texels + 15) / 16 * 16;
    for (int t = 0; t < aim->texels; t++) {
        aim->inner_share[0][t] = t % aim->width < aim->width - 1;
        aim->inner_share[1][t] = t < aim->texels - aim->width;
    }
}

static void load_block(rate_cell *cell, int block)
{
    const int columns = cell->blocks->columns;
    cell->judge->load(cell->source, block % columns, block / columns, &cell->aim);
}

/* Lambda adds about the same error to each block, until the block is as good as flat. Each cell
 * has its own, so that a smooth part of a map does not pay for the errors of a rough one. */
static float choose_lambda(rate_cell *cell, float *variances)
{
    double error = 0;
    for (int n = 0; n < cell->count; n++) {
        load_block(cell, n);
        error += cell->first_errors[n] = error_of(cell, samples_at(cell, cell->stored, n));
        variances[n] = cell->aim.variance;
    }
    /* The power is fitted, as the codec's factor is. */
    const float extra = cell->task->extra_error;
    const double wanted = error * exact_pow(extra * (2 + extra), 0.72f);
    double each = wanted / cell->count;
    for (int round = 0; round < 4 && each > 0; round++) {
        double added = wanted / 16;
        for (int n = 0; n < cell->count; n++)
            added += variances[n] < 0 ? 0 : variances[n] < each ? variances[n] : each;
        each *= wanted / added;
    }
    return (float)each * cell->task->codec->lambda_factor + 1e-12f;
}

bool open_cell(const rate_task *task, const patch *source, const block_window *blocks,
               workspace *space, rate_cell *cell)
{
    memset(cell, 0, sizeof *cell);
    cell->task = task;
    cell->judge = KERNEL_FOR(task->cpu, &rate_judge);
    cell->source = source;
    cell->blocks = blocks;
    cell->count = blocks->columns * blocks->rows;
    cell->space = space;
    start_aim(task, blocks, &cell->aim);
    float *variances = workspace_take(space, (size_t)cell->count * sizeof *variances);
    cell->first_errors = workspace_take(space, (size_t)cell->count * sizeof(float));
    if (!variances || !cell->first_errors || !take_samples(cell, cell->count, &cell->stored) ||
        !take_samples(cell, MOST_TRIALS, &cell->trials))
        return false;
    for (int row = 0; row < blocks->rows; row++)
        decode_blocks(cell, block_at(blocks, 0, row), blocks->block_bytes, blocks->columns,
                      samples_at(cell, cell->stored, row * blocks->columns));
    cell->lambda = choose_lambda(cell, variances);
    return true;
}

static block_surroundings surroundings_of(const rate_cell *cell, int block)
{
    const int columns = cell->blocks->columns, column = block % columns;
    const int steps[4] = {-1, 1, -columns, columns};
    block_surroundings around = {.is_inside = {column > 0, column + 1 < columns, block >= columns,
                                               block + columns < cell->count}};
    for (int side = 0; side < 4; side++)
        around.beside[side] =
            samples_at(cell, cell->stored, block + (around.is_inside[side] ? steps[side] : 0));
    return around;
}

/* Smooth gradients show blocks first. However rough the rest of its cell is, a block gets no more
 * error than is hard to see: at rdo=25 about a third of an 8-bit step, and what its own slope,
 * noise and error hide. Very dark blocks get less, so that they look right at a higher exposure. */
static float guarded_lambda(const rate_cell *cell, int block)
{
    const block_aim *aim = &cell->aim;
    const float dark = 0.025f;
    if (is_linear_curve(&aim->task->curve))
        return cell->lambda;
    const float own =
        0.012f * __builtin_fabsf(aim->variance) + aim->roughness + 0.3f * cell->first_errors[block];
    const float hidden = cell->task->extra_error * (7e-7f * (float)aim->texels + own) + 1e-12f;
    const float lambda = hidden < cell->lambda ? hidden : cell->lambda;
    return aim->brightness < dark && aim->variance > 0
               ? lambda * (0.1f + 0.9f / dark * aim->brightness)
               : lambda;
}

float aim_at_block(rate_cell *cell, int block)
{
    load_block(cell, block);
    if (has_multiplier(cell->task)) {
        const block_surroundings around = surroundings_of(cell, block);
        cell->judge->meet_neighbours(&around, &cell->aim);
    }
    const float lambda = guarded_lambda(cell, block);
    cell->judge->model(4 * __builtin_sqrtf(lambda / (float)cell->aim.texels), &cell->aim);
    return lambda;
}
