#include "search/passes.h"

#include <assert.h>

pass_run start_passes(const block_window *blocks, pass_table table, const atomic_bool *cancelled,
                      workspace *space)
{
    assert(table.count > 0);
    size_t count = (size_t)blocks->columns * (size_t)blocks->rows;
    pass_run run = {.blocks = blocks,
                    .cancelled = cancelled,
                    .table = table,
                    .number = -1,
                    .scores = workspace_take(space, count * sizeof *run.scores),
                    .list = workspace_take(space, count * sizeof *run.list)};
    run.status = run.scores && run.list ? LM_OK : LM_ERROR_MEMORY;
    for (size_t n = 0; n < count && run.status == LM_OK; n++)
        run.scores[n] = (block_score){__builtin_inff(), 1, 0};
    return run;
}

static void list_blocks(pass_run *run)
{
    const block_window *blocks = run->blocks;
    const pass_rule rule = *run->pass;
    float limit = rule.above * rule.above * (float)(blocks->block_width * blocks->block_height);
    int step = rule.neighbours == CHOSEN_NEIGHBOURS ? 2 : 1, count = 0;
    for (int row = 0; row < blocks->rows; row++)
        for (int column = (row + run->half) & (step - 1); column < blocks->columns;
             column += step) {
            block_score score = run->scores[run->list[count] = row * blocks->columns + column];
            count += score.error > limit * score.tolerance && !(rule.skips >> score.kind & 1);
        }
    run->count = count;
}

bool next_pass(pass_run *run)
{
    if (run->cancelled && atomic_load(run->cancelled))
        run->status = LM_ERROR_CANCELLED;
    run->half = run->pass && run->pass->neighbours == CHOSEN_NEIGHBOURS && run->half == 0;
    run->number += run->half == 0;
    if (run->status != LM_OK || run->number == run->table.count)
        return false;
    run->pass =
        (const void *)((const char *)run->table.rows + (size_t)run->number * run->table.row_bytes);
    list_blocks(run);
    return true;
}
