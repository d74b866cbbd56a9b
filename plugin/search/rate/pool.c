#include "search/rate/pool.h"

/* The blocks that have the same indices. */
typedef struct group {
    block_bytes indices;
    int kind, last; /* NO_BLOCK in a free slot */
} group;

typedef struct pooling {
    rate_cell *cell;
    const block_part *part;
    const packer *packer;
    line_aim *aim;
    int *earlier; /* by block: the one before it in its group */
} pooling;

static uint8_t *part_of(const pooling *p, int block)
{
    return bytes_in_cell(p->cell, block) + p->part->offset;
}

static bool read_part(const pooling *p, int block, part_line *line)
{
    return p->part->codec->read(p->cell->task->job, part_of(p, block), line);
}

/* `slots` is more than the blocks. */
static void list_groups(const pooling *p, group *groups, size_t slots)
{
    for (size_t n = 0; n < slots; n++)
        groups[n].last = NO_BLOCK;
    for (int block = 0; block < p->cell->count; block++) {
        part_line line;
        if (!read_part(p, block, &line))
            continue;
        group own = {.kind = line.kind, .last = block};
        uint32_t hash = 0;
        for (int n = 0; n < p->part->bytes; n++) {
            own.indices.at[n] = part_of(p, block)[n] & line.index_mask[n];
            hash = (hash + own.indices.at[n]) * 0x9e3779b1u;
        }
        size_t slot = (hash >> 8) % slots;
        while (groups[slot].last != NO_BLOCK &&
               (groups[slot].kind != own.kind ||
                memcmp(&groups[slot].indices, &own.indices, sizeof own.indices) != 0))
            slot = (slot + 1) % slots;
        p->earlier[block] = groups[slot].last;
        groups[slot] = own;
    }
}

/* Finds the positions that suit a group best, and returns its error so far. */
static float pool_positions(const pooling *p, const group *g, float *position, float *mass)
{
    rate_cell *cell = p->cell;
    float error = 0;
    for (int block = g->last; block != NO_BLOCK; block = p->earlier[block]) {
        const block_samples stored = samples_at(cell, cell->stored, block);
        part_line line;
        (void)read_part(p, block, &line);
        (void)aim_at_block(cell, block);
        error += error_of(cell, stored);
        cell->judge->aim_part(&cell->aim, p->part, &stored, p->aim);
        for (int t = 0; t < cell->aim.texels; t++) {
            const quad pull = p->aim->weight[t] * line.ends.run;
            /* Where it hardly matters, a texel stays as it is. */
            const float inertia = cell->lambda * 1e-2f;
            position[t] +=
                quad_sum(pull * (p->aim->level[t] - line.ends.start)) + inertia * line.position[t];
            mass[t] += quad_sum(pull * line.ends.run) + inertia;
        }
    }
    for (int t = 0; t < cell->aim.texels; t++)
        position[t] = quad_clamp(quad_of(position[t] / mass[t]), quad_of(0), quad_of(1))[0];
    return error;
}

static void give_indices(const pooling *p, int block, const uint8_t *indices, const uint8_t *mask)
{
    rate_cell *cell = p->cell;
    take_bits_of(indices, mask, 0, p->part->bytes, part_of(p, block));
    decode_blocks(cell, bytes_in_cell(cell, block), 0, 1, samples_at(cell, cell->stored, block));
}

/* Leaves the group with these indices, and returns its error. */
static float try_indices(const pooling *p, const group *g, const uint8_t *indices,
                         const uint8_t *mask)
{
    float error = 0;
    for (int block = g->last; block != NO_BLOCK; block = p->earlier[block]) {
        give_indices(p, block, indices, mask);
        (void)aim_at_block(p->cell, block);
        error += error_of(p->cell, samples_at(p->cell, p->cell->stored, block));
    }
    return error;
}

static void pool_group(const pooling *p, const group *g)
{
    /* Other matches may have used some of the old bytes. */
    const float doubt = 0.5f;
    float position[MOST_TEXELS] = {0}, mass[MOST_TEXELS] = {0};
    const float before = pool_positions(p, g, position, mass);
    part_line line;
    block_bytes pooled = {0};
    memcpy(pooled.at, part_of(p, g->last), (size_t)p->part->bytes);
    if (!read_part(p, g->last, &line) ||
        !p->part->codec->write_indices(
            p->cell->task->job, &(indices_wish){position, mass, line.ends, true, 0}, pooled.at) ||
        memcmp(pooled.at, part_of(p, g->last), (size_t)p->part->bytes) == 0)
        return;
    float bits = doubt;
    for (int n = 0; n < p->part->bytes; n++)
        bits +=
            p->packer->literal_bits[pooled.at[n]] - p->packer->literal_bits[part_of(p, g->last)[n]];
    if (try_indices(p, g, pooled.at, line.index_mask) + p->cell->lambda * bits < before)
        return;
    for (int block = g->last; block != NO_BLOCK; block = p->earlier[block])
        give_indices(p, block, g->indices.at, line.index_mask);
}

bool pool_indices(rate_cell *cell, const block_part *part, const packer *p, line_aim *aim)
{
    const size_t slots = 2 * (size_t)cell->count + 1;
    group *groups = workspace_take(cell->space, slots * sizeof *groups);
    const pooling all = {cell, part, p, aim,
                         workspace_take(cell->space, (size_t)cell->count * sizeof(int))};
    if (!groups || !all.earlier)
        return false;
    list_groups(&all, groups, slots);
    for (const group *g = groups; g < groups + slots && goes_on(cell); g++)
        if (g->last != NO_BLOCK && all.earlier[g->last] != NO_BLOCK)
            pool_group(&all, g);
    return true;
}
