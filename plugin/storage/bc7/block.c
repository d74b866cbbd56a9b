/* As the ARB_texture_compression_bptc specification has it. */
#include "storage/bc7/block.h"

#include <stdbool.h>
#include <string.h>

#include "storage/bptc_partitions.h"

const bc7_mode bc7_modes[BC7_MODES] = {
    {3, 4, 0, 0, 4, 0, BC7_OWN_LOW_BIT, {3, 0}}, {2, 6, 0, 0, 6, 0, BC7_SHARED_LOW_BIT, {3, 0}},
    {3, 6, 0, 0, 5, 0, BC7_NO_LOW_BIT, {2, 0}},  {2, 6, 0, 0, 7, 0, BC7_OWN_LOW_BIT, {2, 0}},
    {1, 0, 2, 1, 5, 6, BC7_NO_LOW_BIT, {2, 3}},  {1, 0, 2, 0, 7, 8, BC7_NO_LOW_BIT, {2, 2}},
    {1, 0, 0, 0, 7, 7, BC7_OWN_LOW_BIT, {4, 0}}, {2, 6, 0, 0, 5, 5, BC7_OWN_LOW_BIT, {2, 0}},
};

static const bptc_partition *partition_of(const bc7_block *block)
{
    static const bptc_partition whole = {0};
    int subsets = bc7_modes[block->mode].subsets;
    return subsets == 1 ? &whole : &(subsets == 2 ? bptc_halves : bptc_thirds)[block->partition];
}

static int subset_of(const bptc_partition *partition, int texel)
{
    return (partition->second_region >> texel & 1) + 2 * (partition->third_region >> texel & 1);
}

static int anchor_of(const bptc_partition *partition, int subset)
{
    return subset == 0 ? 0 : subset == 1 ? partition->anchor : partition->third_anchor;
}

/* Reading and writing take the same walk over a block's fields. */
typedef struct bit_cursor {
    uint8_t bytes[BC7_BLOCK_BYTES + 2]; /* a field is reached through two bytes */
    int position;
    bool is_writing;
} bit_cursor;

static inline void visit_field(bit_cursor *cursor, uint8_t *field, int bits)
{
    uint8_t *at = cursor->bytes + cursor->position / 8;
    int shift = cursor->position % 8, mask = (1 << bits) - 1;
    if (cursor->is_writing) {
        at[0] |= (uint8_t)((*field & mask) << shift);
        at[1] = (uint8_t)((*field & mask) >> (8 - shift));
    } else {
        *field = (uint8_t)((at[0] | at[1] << 8) >> shift & mask);
    }
    cursor->position += bits;
}

static void visit_endpoints(bit_cursor *cursor, bc7_block *block)
{
    const bc7_mode *mode = &bc7_modes[block->mode];
    for (int c = 0; c < 4; c++)
        for (int e = 0; e < 2 * mode->subsets; e++)
            visit_field(cursor, &block->endpoints[e / 2][e % 2].codes[c],
                        c < 3 ? mode->color_bits : mode->alpha_bits);
    for (int s = 0; s < mode->subsets && mode->low_bit != BC7_NO_LOW_BIT; s++) {
        bc7_endpoint *ends = block->endpoints[s];
        visit_field(cursor, &ends[0].low_bit, 1);
        if (mode->low_bit == BC7_OWN_LOW_BIT)
            visit_field(cursor, &ends[1].low_bit, 1);
        else
            ends[1].low_bit = ends[0].low_bit;
    }
}

static void visit_block(bit_cursor *cursor, bc7_block *block)
{
    const bc7_mode *mode = &bc7_modes[block->mode];
    cursor->position = block->mode + 1;
    visit_field(cursor, &block->partition, mode->partition_bits);
    visit_field(cursor, &block->rotation, mode->rotation_bits);
    visit_field(cursor, &block->selection, mode->selection_bits);
    visit_endpoints(cursor, block);
    const bptc_partition *partition = partition_of(block);
    for (int set = 0; set < 2 && mode->index_bits[set]; set++)
        for (int i = 0; i < 16; i++) {
            bool is_anchor = anchor_of(partition, subset_of(partition, i)) == i;
            visit_field(cursor, &block->indices[set][i], mode->index_bits[set] - is_anchor);
        }
}

static int index_set_of(const bc7_block *block, int channel)
{
    return bc7_modes[block->mode].index_bits[1] ? (channel == 3) != block->selection : 0;
}

static void swap_bytes(uint8_t *a, uint8_t *b)
{
    uint8_t kept = *a;
    *a = *b;
    *b = kept;
}

/* An anchor's top bit is not stored, so a line whose anchor has it set runs the other way. */
static void clear_anchor(bc7_block *block, int set, int subset)
{
    const bc7_mode *mode = &bc7_modes[block->mode];
    const bptc_partition *partition = partition_of(block);
    int last = (1 << mode->index_bits[set]) - 1;
    uint8_t *indices = block->indices[set];
    if (indices[anchor_of(partition, subset)] <= last / 2)
        return;
    for (int i = 0; i < 16; i++)
        if (subset_of(partition, i) == subset)
            indices[i] = (uint8_t)(last - indices[i]);
    bc7_endpoint *ends = block->endpoints[subset];
    for (int c = 0; c < 4; c++)
        if (index_set_of(block, c) == set)
            swap_bytes(&ends[0].codes[c], &ends[1].codes[c]);
    swap_bytes(&ends[0].low_bit, &ends[1].low_bit);
}

void write_bc7_block(bc7_block *block, uint8_t *bytes)
{
    const bc7_mode *mode = &bc7_modes[block->mode];
    for (int set = 0; set < 2 && mode->index_bits[set]; set++)
        for (int subset = 0; subset < mode->subsets; subset++)
            clear_anchor(block, set, subset);
    bit_cursor cursor = {.bytes = {(uint8_t)(1 << block->mode)}, .is_writing = true};
    visit_block(&cursor, block);
    memcpy(bytes, cursor.bytes, BC7_BLOCK_BYTES);
}

static int expand_endpoint(const bc7_mode *mode, const bc7_endpoint *end, int channel)
{
    int bits = channel < 3 ? mode->color_bits : mode->alpha_bits, code = end->codes[channel];
    if (bits == 0)
        return 255;
    if (mode->low_bit != BC7_NO_LOW_BIT) {
        code = 2 * code + end->low_bit;
        bits++;
    }
    return code << (8 - bits) | code >> (2 * bits - 8);
}

void decode_bc7_block(const uint8_t *bytes, uint8_t rgba[16][4])
{
    if (bytes[0] == 0) { /* a reserved mode */
        memset(rgba, 0, sizeof(uint8_t[16][4]));
        return;
    }
    bc7_block block = {.mode = (uint8_t)__builtin_ctz(bytes[0])};
    bit_cursor cursor = {.is_writing = false};
    memcpy(cursor.bytes, bytes, BC7_BLOCK_BYTES);
    visit_block(&cursor, &block);

    const bc7_mode *mode = &bc7_modes[block.mode];
    const bptc_partition *partition = partition_of(&block);
    for (int c = 0; c < 4; c++) {
        int set = index_set_of(&block, c), last = (1 << mode->index_bits[set]) - 1;
        int ends[3][2] = {{0}};
        for (int e = 0; e < 2 * mode->subsets; e++)
            ends[e / 2][e % 2] = expand_endpoint(mode, &block.endpoints[e / 2][e % 2], c);
        for (int i = 0; i < 16; i++) {
            const int *line = ends[subset_of(partition, i)];
            int share = (64 * block.indices[set][i] + last / 2) / last;
            rgba[i][bc7_rotated(block.rotation, c)] =
                (uint8_t)((line[0] * (64 - share) + line[1] * share + 32) >> 6);
        }
    }
}
