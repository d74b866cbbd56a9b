#include "search/rate/rate.h"

#include "search/rate/pool.h"
#include "search/rate/propose.h"

/* clang-format off */
static const rate_effort efforts[] = {
/*                    books: lines, colours  borrowings     pairings starts forms colours finalists pools */
    [DEPTH_LEAST]  = {16 * 128,  16 * 32,    {1, 1,  1, 1}, 0,       0,     1,    1,      1,        false},
    [DEPTH_LIGHT]  = {16 * 192,  16 * 96,    {1, 0,  2, 1}, 0,       0,     1,    1,      1,        false},
    [DEPTH_MIDDLE] = {16 * 512,  16 * 256,   {2, 0,  2, 1}, 1,       0,     2,    2,      2,        false},
    [DEPTH_DEEP]   = {16 * 1280, 16 * 256,   {2, 12, 5, 2}, 2,       3,     2,    2,      2,        true},
    [DEPTH_MOST]   = {16 * 4096, 16 * 1024,  {4, 16, 9, 6}, 4,       16,    3,    3,      4,        true}};
/* clang-format on */

typedef struct cell_search {
    rate_cell cell;
    int part_count;
    part_history histories[MOST_PARTS];
    packer packer;
    part_search search;
    proposal best;
} cell_search;

static block_samples stored_now(const cell_search *s)
{
    return samples_at(&s->cell, s->cell.stored, s->packer.now);
}

static int book_size(int texels_in_all, int texels)
{
    return (texels_in_all / texels + PAGE_ENTRIES - 1) / PAGE_ENTRIES * PAGE_ENTRIES;
}

static bool open_history(cell_search *s, const block_part *part)
{
    const rate_effort *effort = s->search.effort;
    const int texels = s->cell.aim.texels, count = s->cell.count;
    part_history *history = &s->histories[s->part_count];
    *history = (part_history){.part = *part, .number = s->part_count};
    bool keeps_colors =
        part->codec->seldom_is_line || (part->channels == 3 && has_multiplier(s->cell.task));
    expect_simple_bytes(s->cell.task, part, texels, &s->packer);
    return open_shelf(book_size(effort->book_texels, texels), FIELD_POSITIONS + texels, count,
                      s->cell.space, &history->lines) &&
           open_shelf(keeps_colors ? book_size(effort->color_texels, texels) : 0,
                      FIELD_SHADES + 3 * texels, count, s->cell.space, &history->colors);
}

static bool open_search(cell_search *s)
{
    const rate_task *task = s->cell.task;
    const block_window *blocks = s->cell.blocks;
    s->search = (part_search){.task = task,
                              .effort = &efforts[task->depth],
                              .kernels = KERNEL_FOR(task->cpu, &rate_book),
                              .packer = &s->packer};
    block_bytes *written = workspace_take(s->cell.space, (size_t)s->cell.count * sizeof *written);
    if (!written)
        return false;
    start_packer(
        blocks, (s->cell.source->shape.level_width + blocks->block_width - 1) / blocks->block_width,
        written, &s->packer);
    const block_part *parts = task->codec->parts[task->channels - 1];
    for (s->part_count = 0; s->part_count < MOST_PARTS && parts[s->part_count].codec;
         s->part_count++)
        if (!open_history(s, &parts[s->part_count]))
            return false;
    return true;
}

static void judge_block(cell_search *s, proposal block, block_samples samples)
{
    block.cost = error_of(&s->cell, samples) + s->search.lambda * block.bits;
    if (!(block.cost < s->best.cost))
        return;
    s->best = block;
    const block_samples kept = stored_now(s);
    for (int c = 0; c < 4; c++)
        memmove(kept.channel[c], samples.channel[c], (size_t)s->cell.aim.texels * sizeof(float));
}

static void judge_proposals(cell_search *s, proposal *blocks, int count, block_samples trials)
{
    decode_blocks(&s->cell, blocks->bytes.at, sizeof *blocks, count, trials);
    for (int n = 0; n < count; n++)
        judge_block(s, blocks[n], samples_at(&s->cell, trials, n));
}

/* The block as it is, and those that repeat for next to nothing, in any mode. */
static void try_whole_blocks(cell_search *s, const uint8_t *own)
{
    const packer *p = &s->packer;
    const int nearest[] = {p->at_distance[0], p->now - 1,
                           p->now >= p->columns ? p->now - p->columns : NO_BLOCK};
    proposal block = {.sources = {{nearest[1], nearest[2]}, {NO_BLOCK, NO_BLOCK}}};
    memcpy(block.bytes.at, own, (size_t)p->block_size);
    block.bits = price_block(p, &block);
    s->best = block;
    s->best.cost = __builtin_inff();
    judge_block(s, block, stored_now(s));
    for (int n = 0; n < 3; n++) {
        const int from = nearest[n];
        if (from == NO_BLOCK || (n > 0 && from == nearest[0]))
            continue;
        const block_samples samples = samples_at(&s->cell, s->cell.stored, from);
        if (error_of(&s->cell, samples) >= s->best.cost)
            continue;
        proposal same = {block.bytes, .sources = {{from, from}, {from, from}}};
        for (const part_history *h = s->histories; h < s->histories + s->part_count; h++)
            memcpy(same.bytes.at + h->part.offset, p->written[from].at + h->part.offset,
                   (size_t)h->part.bytes);
        same.bits = price_block(p, &same);
        judge_block(s, same, samples);
    }
}

/* Tries the candidates for one part of `start`, which decodes to `samples`. */
static void improve_part(cell_search *s, int part, const proposal *start, block_samples samples)
{
    part_search *search = &s->search;
    search->history = &s->histories[part];
    search->start = *start;
    s->cell.judge->aim_part(&s->cell.aim, &search->history->part, &samples, &search->aim);
    /* The model may be too gloomy. */
    propose_parts(s->best.cost * 1.12f, search);
    judge_proposals(s, search->finalists, search->count, s->cell.trials);
}

/* The best block with earlier colour parts in place of its own. */
static int borrow_colors(cell_search *s, const part_history *history, proposal *blocks)
{
    const book *b = &history->colors.book;
    const book_query query = query_of(&s->search);
    shortlist list;
    favour_recent(&history->colors, &s->packer, true);
    s->search.kernels->rate_colors(b, &query, &s->cell.aim, &list);
    favour_recent(&history->colors, &s->packer, false);
    int count = 0;
    for (int entry;
         count < s->search.effort->colors && (entry = take_best(&list, s->best.cost)) >= 0;
         count++) {
        const int from = b->blocks[entry], offset = history->part.offset;
        proposal *block = &blocks[count];
        *block = s->best;
        memcpy(block->bytes.at + offset, s->packer.written[from].at + offset,
               (size_t)history->part.bytes);
        block->sources[history->number][0] = block->sources[history->number][1] = from;
        block->bits = price_block(&s->packer, block);
    }
    return count;
}

/* Where the parts multiply, each borrowed colour needs an alpha of its own. */
static bool try_borrowed_colors(cell_search *s, const part_history *history)
{
    const float before = s->best.cost;
    const block_samples trials = samples_at(&s->cell, s->cell.trials, MOST_FINALISTS);
    proposal colors[MOST_TRIALS - MOST_FINALISTS];
    const int count = borrow_colors(s, history, colors);
    judge_proposals(s, colors, count, trials);
    for (int n = 0; n < count && has_multiplier(s->cell.task); n++)
        improve_part(s, 0, &colors[n], samples_at(&s->cell, trials, n));
    return s->best.cost < before;
}

static void improve_parts(cell_search *s)
{
    const part_history *last = &s->histories[s->part_count - 1];
    /* The other searches seldom beat a borrowed colour that has its own alpha. */
    if (last->colors.book.capacity && try_borrowed_colors(s, last) &&
        has_multiplier(s->cell.task) && s->cell.task->depth < DEPTH_DEEP)
        return;
    for (int part = 0; part < s->part_count; part++)
        improve_part(s, part, &s->best, stored_now(s));
}

static void search_block(cell_search *s, int block)
{
    const float cheapest_change = 12; /* in bits */
    rate_cell *cell = &s->cell;
    uint8_t *own = bytes_in_cell(cell, block);
    move_to_block(&s->packer, block);
    s->search.lambda = aim_at_block(cell, block);
    try_whole_blocks(s, own);
    if (s->best.cost > s->search.lambda * cheapest_change)
        improve_parts(s);

    const block_samples stored = stored_now(s);
    memcpy(own, s->best.bytes.at, (size_t)cell->blocks->block_bytes);
    write_block(&s->packer, &s->best);
    for (int part = 0; part < s->part_count; part++)
        remember_part(cell->task, &s->packer, &s->best, cell->aim.texels, &stored,
                      &s->histories[part]);
}

lm_status lower_rate(const rate_task *task, const patch *source, const block_window *blocks,
                     workspace *space)
{
    cell_search *s = workspace_take(space, sizeof *s);
    if (!s || !open_cell(task, source, blocks, space, &s->cell) || !open_search(s))
        return LM_ERROR_MEMORY;
    for (int block = 0; block < s->cell.count && goes_on(&s->cell); block++)
        search_block(s, block);
    for (int part = 0; part < s->part_count && s->search.effort->pools; part++)
        if (!pool_indices(&s->cell, &s->histories[part].part, &s->packer, &s->search.aim))
            return LM_ERROR_MEMORY;
    return s->cell.status;
}
