#include "storage/bptc_indices.h"

static const float positions[16] = {
    0,          4 / 64.0f,  9 / 64.0f,  13 / 64.0f, 17 / 64.0f, 21 / 64.0f, 26 / 64.0f, 30 / 64.0f,
    34 / 64.0f, 38 / 64.0f, 43 / 64.0f, 47 / 64.0f, 51 / 64.0f, 55 / 64.0f, 60 / 64.0f, 1};

/* Each form's indices are among those of the form before, so that they share their bytes. */
static const struct {
    int steps;
    uint8_t indices[16];
} forms[BPTC_FORMS] = {{15, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}},
                       {6, {0, 2, 5, 7, 10, 12, 15}},
                       {3, {0, 5, 10, 15}},
                       {1, {0, 15}},
                       {0, {0}}};

/* The first bit belongs to the ends, and the first index lacks its top bit. */
void read_bptc_indices(const uint8_t *block, part_line *line)
{
    uint64_t bits;
    memcpy(&bits, block + 8, sizeof bits);
    line->position[0] = positions[bits >> 1 & 7];
    for (int t = 1; t < 16; t++)
        line->position[t] = positions[bits >> 4 * t & 15];
    line->kind = 0;
    line->steps = 14;
    memset(line->index_mask, 0, 8);
    memset(line->index_mask + 8, 0xff, 8);
    line->index_mask[8] = 0xfe;
}

void write_bptc_indices(const indices_wish *wish, uint8_t *block)
{
    const int steps = forms[wish->form].steps, first = nearest_step(wish->position[0], steps);
    const uint8_t *indices = forms[wish->form].indices;
    uint64_t bits =
        (uint64_t)(indices[first < steps / 2 ? first : steps / 2] << 1 | (block[8] & 1));
    for (int t = 1; t < 16; t++)
        bits |= (uint64_t)indices[nearest_step(wish->position[t], steps)] << 4 * t;
    memcpy(block + 8, &bits, sizeof bits);
}
