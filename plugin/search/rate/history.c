#include "search/rate/history.h"

bool open_shelf(int capacity, int fields, int blocks, workspace *space, shelf *s)
{
    *s = (shelf){.book = {.capacity = capacity, .fields = fields}};
    if (capacity == 0)
        return true;
    size_t floats = (size_t)capacity * (size_t)fields;
    s->book.pages = workspace_take(space, floats * sizeof(float));
    s->book.blocks = workspace_take(space, (size_t)(capacity + blocks) * sizeof(int));
    if (!s->book.pages || !s->book.blocks)
        return false;
    s->entries = s->book.blocks + capacity;
    memset(s->book.pages, 0, floats * sizeof(float));
    memset(s->entries, -1, (size_t)blocks * sizeof(int));
    return true;
}

/* Where the book still has a block's part, or -1. */
static int entry_of(const shelf *s, int block)
{
    int added = block == NO_BLOCK || !s->entries ? -1 : s->entries[block];
    return added >= 0 && added >= s->book.added - s->book.capacity ? added % s->book.capacity : -1;
}

void favour_recent(const shelf *s, const packer *p, bool is_on)
{
    for (int n = 0; n < RECENT_DISTANCES; n++) {
        int entry = entry_of(s, p->at_distance[n]);
        if (entry >= 0)
            *field_of(&s->book, entry, FIELD_PLACE) =
                is_on ? (float)p->place - 0.25f : (float)place_of(p, s->book.blocks[entry]);
    }
}

static bool is_same_part(const block_part *part, const block_bytes *a, const block_bytes *b,
                         const uint8_t *mask, uint8_t flip)
{
    for (int n = 0; n < part->bytes; n++)
        if ((a->at[part->offset + n] ^ b->at[part->offset + n]) & (mask[n] ^ flip))
            return false;
    return true;
}

/* The entry that is to be filled in, or -1 if an earlier one that will last a while is the same. */
static int add_entry(const packer *p, const block_part *part, const int *sources, shelf *s)
{
    static const uint8_t no_bits[MOST_BLOCK_BYTES];
    const int suspects[] = {sources[0], sources[1], p->at_distance[0], p->now - 1};
    int added = s->book.added;
    for (size_t n = 0; n < sizeof suspects / sizeof *suspects; n++) {
        int block = suspects[n];
        if (entry_of(s, block) >= 0 &&
            s->entries[block] > s->book.added - s->book.capacity * 7 / 8 &&
            is_same_part(part, &p->written[block], &p->written[p->now], no_bits, 0xff))
            added = s->entries[block];
    }
    const int entry = added % s->book.capacity;
    s->entries[p->now] = added;
    s->book.blocks[entry] = p->now;
    *field_of(&s->book, entry, FIELD_PLACE) = (float)p->place;
    if (added < s->book.added)
        return -1;
    s->book.added++;
    return entry;
}

static void remember_line(const packer *p, const int *sources, int texels, const part_line *line,
                          part_history *history)
{
    const book *b = &history->lines.book;
    const int entry = add_entry(p, &history->part, sources, &history->lines);
    if (entry < 0)
        return;
    for (int n = 0; n < 2; n++) {
        int older = entry_of(&history->lines, sources[n]);
        if (older >= 0 && is_same_part(&history->part, &p->written[sources[n]], &p->written[p->now],
                                       line->index_mask, n ? 0 : 0xff))
            *field_of(b, older, FIELD_ENDS_FEE + n) = PROHIBITIVE;
    }
    float *first = field_of(b, entry, 0);
    float fields[FIELD_POSITIONS] = {[FIELD_KIND] = (float)line->kind,
                                     [FIELD_START_FORM] = (float)line->start_form,
                                     [FIELD_STEPS] = line->steps};
    memcpy(fields + FIELD_START, &line->ends, sizeof line->ends);
    for (ptrdiff_t f = FIELD_START; f < FIELD_POSITIONS + texels; f++)
        first[f * PAGE_ENTRIES] =
            f < FIELD_POSITIONS ? fields[f] : line->position[f - FIELD_POSITIONS];
}

static void remember_colors(const rate_task *task, int entry, int texels,
                            const block_samples *stored, const book *b)
{
    for (int c = 0; c < 3; c++)
        for (int t = 0; t < texels; t += LANES) {
            vfloat shade = v_load(stored->channel[c] + t);
            shade = has_multiplier(task) ? shade_of_stored(&task->transfer, shade) : shade;
            for (int lane = 0; lane < LANES && t + lane < texels; lane++)
                *field_of(b, entry, FIELD_SHADES + 3 * (t + lane) + c) = shade[lane];
        }
}

void remember_part(const rate_task *task, const packer *p, const proposal *block, int texels,
                   const block_samples *stored, part_history *history)
{
    const block_part *part = &history->part;
    const int *sources = block->sources[history->number];
    part_line line = {0};
    if (part->codec->read(task->job, block->bytes.at + part->offset, &line))
        remember_line(p, sources, texels, &line, history);
    int entry = history->colors.book.capacity ? add_entry(p, part, sources, &history->colors) : -1;
    if (entry >= 0)
        remember_colors(task, entry, texels, stored, &history->colors.book);
}
