#include "search/rate/propose.h"

enum { ENDS, INDICES };

/* Few matches take less. */
#define CHEAP_MATCH_BITS 13.0f

/* A proposal in the making, with its part as a line. */
typedef struct draft {
    proposal block;
    part_line line;
    line_sums sums;
    float index_bits;
} draft;

typedef struct proposer {
    part_search *s;
    const block_part *part;
    const part_codec *codec;
    const void *job;
    const book *book;
    float limit;     /* of the costs that are still of interest */
    float ends_bits; /* about the least that new ends take */
    float rest;      /* the least that the block's other part adds to a cost */
} proposer;

static uint8_t *bytes_of(const proposer *r, proposal *block)
{
    return block->bytes.at + r->part->offset;
}

static int *sources_of(const proposer *r, proposal *block)
{
    return block->sources[r->s->history->number];
}

static bool is_hopeless(const proposer *r, float error, float bits)
{
    return !(error + r->rest + r->s->lambda * bits < r->limit);
}

static void offer(proposer *r, proposal *block, float error, float least_bits)
{
    part_search *s = r->s;
    if (is_hopeless(r, error, least_bits))
        return;
    for (int n = 0; n < s->count; n++)
        if (memcmp(&s->finalists[n].bytes, &block->bytes, sizeof block->bytes) == 0)
            return;
    block->bits = price_block(s->packer, block);
    block->cost = error + s->aim.residue + s->lambda * block->bits;
    if (!(block->cost < r->limit))
        return;
    int n = s->count < s->effort->finalists ? s->count++ : s->count - 1;
    for (; n > 0 && s->finalists[n - 1].cost > block->cost; n--)
        s->finalists[n] = s->finalists[n - 1];
    s->finalists[n] = *block;
    /* The model is seldom further off than this. */
    float doubtful = s->finalists[0].cost * 1.1f;
    r->limit = doubtful < r->limit ? doubtful : r->limit;
    if (s->count == s->effort->finalists && s->finalists[s->count - 1].cost < r->limit)
        r->limit = s->finalists[s->count - 1].cost;
}

static bool read_draft(const proposer *r, draft *d)
{
    d->line.start_form = 0;
    if (!r->codec->read(r->job, bytes_of(r, &d->block), &d->line))
        return false;
    d->sums = sum_line(&r->s->aim, d->line.position);
    return true;
}

static void borrow(const proposer *r, int entry, draft *d)
{
    const int block = r->book->blocks[entry];
    d->block = r->s->start;
    memcpy(bytes_of(r, &d->block), r->s->packer->written[block].at + r->part->offset,
           (size_t)r->part->bytes);
    sources_of(r, &d->block)[ENDS] = sources_of(r, &d->block)[INDICES] = block;
    (void)read_draft(r, d);
    d->index_bits = match_bits(r->s->packer, block);
}

static void offer_ends(proposer *r, const draft *d, proposal block, const ends_wish *wish,
                       int variant, float least_bits)
{
    part_line line;
    if (r->codec->write_ends(r->job, wish, variant, bytes_of(r, &block)) &&
        r->codec->read(r->job, bytes_of(r, &block), &line))
        offer(r, &block, line_error(&d->sums, line.ends), least_bits);
}

static proposal with_ends_of(const proposer *r, const draft *d, int entry)
{
    proposal block = d->block;
    const int from = sources_of(r, &block)[ENDS] = r->book->blocks[entry];
    const uint8_t *theirs = r->s->packer->written[from].at + r->part->offset;
    take_bits_of(theirs, d->line.index_mask, 0xff, r->part->bytes, bytes_of(r, &block));
    return block;
}

static void try_borrowed_start(proposer *r, const draft *d, ends_wish wish)
{
    const line_sums *s = &d->sums;
    const book_query query = query_of(r->s);
    const quad follow = wish.keeps_run ? quad_of(0) : s->position / (s->square + 1e-20f);
    const line_ends ideal = wish.ends;
    const float start_bits = 36; /* about what a new one takes */
    const float bits = d->index_bits + (wish.keeps_run ? 0 : r->ends_bits / 2);
    const float spare = r->limit - line_error(s, ideal) - r->s->lambda * bits;
    if (spare < r->s->lambda * (CHEAP_MATCH_BITS + 6))
        return;
    const float limit = spare < r->s->lambda * start_bits ? spare : r->s->lambda * start_bits;
    shortlist list;
    r->s->kernels->rate_starts(r->book, &query, ideal.start,
                               s->aim->total_weight - follow * s->position,
                               wish.keeps_run ? d->line.start_form : 0, &list);
    const int entry = take_best(&list, limit);
    if (entry < 0)
        return;
    wish.ends.start = quad_field(r->book, entry, FIELD_START);
    wish.ends.run = ideal.run - follow * (wish.ends.start - ideal.start);
    wish.keeps_run = true;
    offer_ends(r, d, with_ends_of(r, d, entry), &wish, 0, bits);
}

/* `rank` counts the like drafts before this one. */
static void try_new_ends(proposer *r, const draft *d, bool keeps_run, int rank)
{
    const ends_wish wish = {
        d->sums, keeps_run ? ends_with_run(&d->sums, d->line.ends.run) : best_ends(&d->sums),
        keeps_run};
    const float least = line_error(&d->sums, wish.ends);
    const float bits = d->index_bits + r->ends_bits * (keeps_run ? 0.7f : 1);
    for (int v = 0; v < r->codec->variant_count && !is_hopeless(r, least, bits); v++)
        offer_ends(r, d, d->block, &wish, v, bits);
    if (d->line.start_form && rank < r->s->effort->starts)
        try_borrowed_start(r, d, wish);
}

static void try_borrowed_ends(proposer *r, const draft *d)
{
    const book_query query = query_of(r->s);
    if (r->s->aim.channels == 1 || is_hopeless(r, line_error(&d->sums, best_ends(&d->sums)),
                                               d->index_bits + CHEAP_MATCH_BITS + 6))
        return;
    shortlist list;
    r->s->kernels->rate_ends(r->book, &query, &d->sums, d->line.kind, &list);
    const int entry = take_best(&list, r->limit);
    if (entry < 0)
        return;
    proposal block = with_ends_of(r, d, entry);
    const line_ends ends = {quad_field(r->book, entry, FIELD_START),
                            quad_field(r->book, entry, FIELD_RUN)};
    offer(r, &block, line_error(&d->sums, ends), d->index_bits);
}

/* A texel that hardly counts goes to the start, whose index is the most common. */
static void place_texels(const part_search *s, line_ends ends, float *position)
{
    const line_aim *aim = &s->aim;
    const quad start = ends.start - aim->mean;
    for (int t = 0; t < aim->texels; t++) {
        quad pull = aim->weight[t] * ends.run;
        float firmness = quad_sum(pull * ends.run) + 1e-30f;
        float at = quad_sum(pull * (aim->level[t] - start)) / firmness;
        at = at > 0 ? at : 0;
        at = at < 1 ? at : 1;
        position[t] = firmness > s->lambda * 0.5f ? at : 0;
    }
}

static bool draft_indices(const proposer *r, const indices_wish *wish, draft *d)
{
    uint8_t *bytes = bytes_of(r, &d->block);
    if (!r->codec->write_indices(r->job, wish, bytes) || !read_draft(r, d))
        return false;
    /* A run of one byte may well be a match. */
    d->index_bits = 0;
    for (int at = 1; at < r->part->bytes; at++)
        if (d->line.index_mask[at] > 1 && bytes[at] != bytes[at - 1])
            d->index_bits += r->s->packer->literal_bits[bytes[at]];
    return true;
}

static void try_new_indices(proposer *r, const draft *borrowed)
{
    float position[MOST_TEXELS];
    indices_wish wish = {position, r->s->aim.mass, borrowed->line.ends, true, 0};
    place_texels(r->s, wish.ends, position);
    for (; wish.form < r->codec->form_count; wish.form++) {
        draft d;
        d.block = borrowed->block;
        if (!draft_indices(r, &wish, &d))
            continue;
        float error = line_error(&d.sums, d.line.ends);
        if (is_hopeless(r, error, borrowed->index_bits + 8))
            return; /* and so are the coarser forms */
        offer(r, &d.block, error, borrowed->index_bits + d.index_bits);
    }
}

static bool draft_form(const proposer *r, line_ends ends, int form, float *position, draft *d)
{
    const indices_wish wish = {position, r->s->aim.mass, ends, false, form};
    d->block = r->s->start;
    sources_of(r, &d->block)[ENDS] = sources_of(r, &d->block)[INDICES] = NO_BLOCK;
    return draft_indices(r, &wish, d);
}

static line_ends place_in_order(const proposer *r, line_ends ends, float *position)
{
    const line_aim *aim = &r->s->aim;
    if (r->codec->order == FIRST_TEXEL_NEAR_START) {
        quad first = aim->level[0] + aim->mean - (ends.start + ends.run * 0.5f);
        if (quad_sum(first * ends.run * aim->share) > 0)
            ends = (line_ends){ends.start + ends.run, -ends.run};
    }
    place_texels(r->s, ends, position);
    return ends;
}

static void try_new_parts(proposer *r)
{
    const line_aim *aim = &r->s->aim;
    if (is_hopeless(r, quad_sum(aim->variance) - aim->spread, r->ends_bits + CHEAP_MATCH_BITS))
        return;
    float position[MOST_TEXELS], costs[MOST_FORMS];
    line_ends fits[MOST_FORMS];
    line_ends ends = {aim->mean + aim->axis * aim->lowest,
                      aim->axis * (aim->highest - aim->lowest)};
    ends = place_in_order(r, ends, position);
    draft d;
    for (int form = 0; form < r->codec->form_count; form++) {
        costs[form] = __builtin_inff();
        if (!draft_form(r, ends, form, position, &d))
            continue;
        fits[form] = best_ends(&d.sums);
        costs[form] = line_error(&d.sums, fits[form]) + r->s->lambda * d.index_bits;
    }
    for (int n = 0; n < r->s->effort->forms; n++) {
        int best = 0;
        for (int form = 1; form < r->codec->form_count; form++)
            best = costs[form] < costs[best] ? form : best;
        if (is_hopeless(r, costs[best] * 0.9f, r->ends_bits * 0.6f))
            return;
        costs[best] = __builtin_inff();
        if (!draft_form(r, place_in_order(r, fits[best], position), best, position, &d))
            continue;
        try_new_ends(r, &d, false, n);
        if (n == 0 && r->s->effort->pairings > 0)
            try_borrowed_ends(r, &d);
    }
}

book_query query_of(const part_search *s)
{
    return (book_query){(float)s->packer->place, s->lambda,
                        MATCH_BITS + (float)__builtin_ctz((unsigned)s->packer->block_size)};
}

void propose_parts(float limit, part_search *s)
{
    const part_history *history = s->history;
    proposer r = {s,
                  &history->part,
                  history->part.codec,
                  s->task->job,
                  &history->lines.book,
                  limit,
                  history->part.bytes > 8 ? 40 : (float)(7 * s->aim.channels + 3),
                  s->aim.residue};
    if (history->part.bytes < s->packer->block_size)
        r.rest += s->lambda * (price_rest(s->packer, &s->start, &history->part) - CHEAP_MATCH_BITS);
    /* What each way adds to the match. */
    const float more_bits[BORROWINGS] = {0, r.ends_bits * 0.4f, r.ends_bits * 0.4f, 12};
    const book_query query = query_of(s);
    shortlist lists[BORROWINGS];
    s->count = 0;
    settle_line_aim(s->lambda * 0.5f, &s->aim);
    /* What lies off the axis stays, and so does some rounding along it. */
    if (is_hopeless(&r, quad_sum(s->aim.variance) - s->aim.spread * (1 - 1 / 2000.0f),
                    CHEAP_MATCH_BITS))
        return;
    favour_recent(&history->lines, s->packer, true);
    s->kernels->rate_lines(r.book, &query, &s->aim, r.codec->order, lists);
    for (int way = 0; way < BORROWINGS; way++)
        for (int n = 0; n < s->effort->borrowings[way]; n++) {
            int entry =
                take_best(&lists[way], r.limit * 1.08f - r.rest - s->lambda * more_bits[way]);
            if (entry < 0)
                break;
            draft d;
            borrow(&r, entry, &d);
            if (way == BORROW_ALL)
                offer(&r, &d.block, line_error(&d.sums, d.line.ends), 0);
            else if (way == BORROW_ENDS)
                try_new_indices(&r, &d);
            else
                try_new_ends(&r, &d, way == BORROW_INDICES_AND_RUN, n);
            if (way == BORROW_INDICES && n < s->effort->pairings)
                try_borrowed_ends(&r, &d);
        }
    try_new_parts(&r);
    favour_recent(&history->lines, s->packer, false);
    while (s->count > 0 && s->finalists[s->count - 1].cost > r.limit)
        s->count--;
}

void expect_simple_bytes(const rate_task *task, const block_part *part, int texels, packer *p)
{
    enum { SAMPLES = 64 };
    uint32_t random = 1;
    float position[MOST_TEXELS], mass[MOST_TEXELS];
    for (int n = 0; n < SAMPLES * (part->codec->form_count - 1); n++) {
        for (int t = 0; t < texels; t++) {
            random = random * 1664525u + 1013904223u;
            position[t] = (float)(random >> 8) * 0x1p-24f;
            mass[t] = 1;
        }
        const indices_wish wish = {position, mass, .form = 1 + n / SAMPLES};
        block_bytes bytes = {0};
        part_line line;
        if (!part->codec->write_indices(task->job, &wish, bytes.at) ||
            !part->codec->read(task->job, bytes.at, &line))
            continue;
        for (int at = 0; at < part->bytes; at++)
            if (line.index_mask[at] == 0xff)
                p->counts[bytes.at[at]]++;
    }
}
