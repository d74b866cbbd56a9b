#include "mesh/texel_set.h"

enum { SQUARE_TEXELS = SQUARE_SIDE * SQUARE_SIDE };

static uint64_t key_of(uint32_t page, int column, int row)
{
    return (uint64_t)page << 32 | (uint64_t)row << 16 | (uint64_t)column;
}

/* The square's slot, or the empty one where it belongs. */
static uint32_t *slot_of(const texel_set *set, uint64_t key)
{
    for (uint32_t n = (uint32_t)mix_hash(0, key);; n++) {
        uint32_t *slot = &set->table[n & (set->table_size - 1)];
        if (*slot == NO_INDEX || set->squares.items[*slot].key == key)
            return slot;
    }
}

static bool make_room(texel_set *set)
{
    if (!RESERVE(set->allocator, set->squares, 1))
        return false;
    if (set->squares.count < set->table_size / 2)
        return true;
    uint32_t size = table_size_for(set->squares.capacity);
    uint32_t *table = allocate_filled(set->allocator, size, sizeof *table, 0xff);
    if (!table)
        return false;
    release_aligned(set->allocator, set->table);
    set->table = table;
    set->table_size = size;
    for (uint32_t n = 0; n < set->squares.count; n++)
        *slot_of(set, set->squares.items[n].key) = n;
    return true;
}

uint32_t add_texel(texel_set *set, uint32_t page, int x, int y)
{
    uint64_t key = key_of(page, x / SQUARE_SIDE, y / SQUARE_SIDE);
    if (set->count == 0 || set->squares.items[set->last_square].key != key) {
        if (!make_room(set))
            return NO_INDEX;
        uint32_t *slot = slot_of(set, key);
        if (*slot == NO_INDEX) {
            texel_square *added = &set->squares.items[ *slot = set->squares.count++];
            added->key = key;
            memset(added->numbers, 0xff, sizeof added->numbers);
        }
        set->last_square = *slot;
    }
    uint32_t *numbers = set->squares.items[set->last_square].numbers;
    uint32_t *number = &numbers[y % SQUARE_SIDE * SQUARE_SIDE + x % SQUARE_SIDE];
    return *number != NO_INDEX ? *number : (*number = set->count++);
}

void release_texel_set(texel_set *set)
{
    release_aligned(set->allocator, set->squares.items);
    release_aligned(set->allocator, set->table);
    *set = (texel_set){.allocator = set->allocator};
}

texel_walk walk_texels(const texel_set *set, uint32_t page, const patch *within)
{
    return (texel_walk){.set = set,
                        .within = within,
                        .page = page,
                        .column = within->shape.x / SQUARE_SIDE - 1,
                        .row = within->shape.y / SQUARE_SIDE,
                        .place = SQUARE_TEXELS};
}

static bool next_square(texel_walk *walk)
{
    const patch_shape *s = &walk->within->shape;
    uint32_t found = NO_INDEX;
    while (found == NO_INDEX) {
        if (++walk->column * SQUARE_SIDE >= s->x + s->width) {
            walk->column = s->x / SQUARE_SIDE;
            walk->row++;
        }
        if (walk->set->count == 0 || walk->row * SQUARE_SIDE >= s->y + s->height)
            return false;
        found = *slot_of(walk->set, key_of(walk->page, walk->column, walk->row));
    }
    walk->square = &walk->set->squares.items[found];
    walk->place = 0;
    return true;
}

bool next_texel(texel_walk *walk)
{
    const patch_shape *s = &walk->within->shape;
    while (walk->place < SQUARE_TEXELS || next_square(walk)) {
        int x = walk->column * SQUARE_SIDE + walk->place % SQUARE_SIDE - s->x;
        int y = walk->row * SQUARE_SIDE + walk->place / SQUARE_SIDE - s->y;
        walk->number = walk->square->numbers[walk->place++];
        walk->at = y * walk->within->stride + x;
        if (walk->number != NO_INDEX && x >= 0 && y >= 0 && x < s->width && y < s->height)
            return true;
    }
    return false;
}
