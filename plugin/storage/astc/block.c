#include "storage/astc/block.h"

#include <assert.h>
#include <string.h>

enum { CONSTANT_TAG = 0x1fc, NO_EXTENT = 0x1fff };
enum { REGIONS_AT = 11, SEED_AT = 13, MODES_AT = 23, ONLY_MODE_AT = 13 };

/* The rows of the table in "Block Mode" whose lowest two bits are part of the range. */
static astc_size narrow_grid(int bits)
{
    int a = bits >> 5 & 3, b = bits >> 7 & 3;
    switch (bits >> 2 & 3) {
    case 0:
        return (astc_size){b + 4, a + 2};
    case 1:
        return (astc_size){b + 8, a + 2};
    case 2:
        return (astc_size){a + 2, b + 8};
    default:
        return b < 2 ? (astc_size){a + 2, b + 6} : (astc_size){b, a + 2};
    }
}

/* The other rows. A reserved one gets a grid without weights. */
static astc_size wide_grid(int bits)
{
    static const astc_size fixed[4] = {{6, 10}, {10, 6}};
    int a = bits >> 5 & 3;
    switch (bits >> 7 & 3) {
    case 0:
        return (astc_size){12, a + 2};
    case 1:
        return (astc_size){a + 2, 12};
    case 2:
        return (astc_size){a + 6, (bits >> 9) + 6};
    default:
        return fixed[a];
    }
}

static int weight_bits(const astc_weight_mode *mode)
{
    return astc_sequence_bits(mode->range, astc_weight_count(mode));
}

bool read_astc_block_mode(int block_mode, astc_size size, astc_weight_mode *mode)
{
    bool is_narrow = (block_mode & 3) != 0;
    int range = (is_narrow ? block_mode & 3 : block_mode >> 2 & 3) << 1 | (block_mode >> 4 & 1);
    int flags = !is_narrow && (block_mode >> 7 & 3) == 2 ? 0 : block_mode >> 9;
    mode->grid = is_narrow ? narrow_grid(block_mode) : wide_grid(block_mode);
    mode->range = range - 2 + 6 * (flags & 1);
    mode->planes = 1 + (flags >> 1);
    return range >= 2 && mode->grid.width <= size.width && mode->grid.height <= size.height &&
           astc_weight_count(mode) <= ASTC_MOST_WEIGHTS && weight_bits(mode) >= 24 &&
           weight_bits(mode) <= 96;
}

static int values_at(int regions)
{
    return regions == 1 ? 17 : 29;
}

/* Mixed endpoint modes outgrow their field, and go on below the weights. */
static int spilled_bits(int regions, bool is_mixed)
{
    return is_mixed ? 3 * regions - 4 : 0;
}

int astc_color_range(const astc_weight_mode *mode, int regions, bool is_mixed, int value_count)
{
    if (value_count > ASTC_MOST_VALUES || (mode->planes == 2 && regions == 4))
        return -1;
    int room = 128 - weight_bits(mode) - spilled_bits(regions, is_mixed) - 2 * (mode->planes - 1) -
               values_at(regions);
    for (int range = ASTC_BYTE_RANGE; range >= ASTC_LEAST_COLOR_RANGE; range--)
        if (astc_sequence_bits(range, value_count) <= room)
            return range;
    return -1;
}

static int value_count_of(const astc_block *block)
{
    int count = 0;
    for (int n = 0; n < block->regions; n++)
        count += astc_value_count(block->endpoint_modes[n]);
    return count;
}

/* "Void-Extent Blocks" */
static void unpack_constant(const astc_bits *bits, astc_block *block)
{
    int extent[4], all = NO_EXTENT;
    for (int n = 0; n < 4; n++) {
        all &= extent[n] = astc_field(bits, 12 + 13 * n, 13);
        block->constant[n] = (uint16_t)astc_field(bits, 64 + 16 * n, 16);
    }
    if (astc_field(bits, 10, 2) == 3 &&
        (all == NO_EXTENT || (extent[0] < extent[1] && extent[2] < extent[3])))
        block->kind = astc_field(bits, 9, 1) ? ASTC_CONSTANT_HALF : ASTC_CONSTANT;
}

/* "Color Endpoint Mode" */
static void unpack_endpoint_modes(const astc_bits *bits, int spill_at, astc_block *block)
{
    if (!block->is_mixed) {
        int mode = astc_field(bits, block->regions == 1 ? ONLY_MODE_AT : MODES_AT + 2, 4);
        memset(block->endpoint_modes, mode, sizeof block->endpoint_modes);
        return;
    }
    int lower_class = astc_field(bits, MODES_AT, 2) - 1;
    int field = astc_field(bits, MODES_AT + 2, 4) |
                astc_field(bits, spill_at, spilled_bits(block->regions, true)) << 4;
    for (int n = 0; n < block->regions; n++)
        block->endpoint_modes[n] = (uint8_t)(4 * (lower_class + (field >> n & 1)) +
                                             (field >> (block->regions + 2 * n) & 3));
}

static void pack_endpoint_modes(const astc_block *block, int spill_at, astc_bits *bits)
{
    if (!block->is_mixed) {
        astc_set_field(bits, block->regions == 1 ? ONLY_MODE_AT : MODES_AT + 2,
                       block->endpoint_modes[0]);
        return;
    }
    unsigned lower_class = 2, field = 0;
    for (int n = 0; n < block->regions; n++)
        if (block->endpoint_modes[n] / 4u < lower_class)
            lower_class = block->endpoint_modes[n] / 4u;
    for (int n = 0; n < block->regions; n++) {
        unsigned mode = block->endpoint_modes[n];
        assert(mode / 4 - lower_class <= 1);
        field |= (mode / 4 - lower_class) << n | (mode & 3) << (block->regions + 2 * n);
    }
    astc_set_field(bits, MODES_AT, (lower_class + 1) | (field & 15) << 2);
    astc_set_field(bits, spill_at, field >> 4);
}

void unpack_astc(const astc_codes *codes, astc_size size, const uint8_t *bytes, astc_block *block,
                 astc_weight_mode *mode)
{
    astc_bits bits;
    memcpy(&bits, bytes, sizeof bits);
    block->kind = ASTC_ILLEGAL;
    block->block_mode = astc_field(&bits, 0, 11);
    if (astc_field(&bits, 0, 9) == CONSTANT_TAG) {
        unpack_constant(&bits, block);
        return;
    }
    if (!read_astc_block_mode(block->block_mode, size, mode))
        return;
    block->regions = astc_field(&bits, REGIONS_AT, 2) + 1;
    block->seed = astc_field(&bits, SEED_AT, 10);
    block->is_mixed = block->regions > 1 && astc_field(&bits, MODES_AT, 2) != 0;
    int spill_at = 128 - weight_bits(mode) - spilled_bits(block->regions, block->is_mixed);
    unpack_endpoint_modes(&bits, spill_at, block);
    block->second_channel = astc_field(&bits, spill_at - 2, 2);
    int value_count = value_count_of(block);
    block->color_range = astc_color_range(mode, block->regions, block->is_mixed, value_count);
    if (block->color_range < 0)
        return;
    read_astc_sequence(codes, &codes->colors[block->color_range],
                       astc_bits_from(bits, values_at(block->regions)), value_count, block->values);
    read_astc_sequence(codes, &codes->weights[mode->range], astc_mirrored(bits),
                       astc_weight_count(mode), block->weights);
    block->kind = ASTC_WEIGHTED;
}

static astc_bits constant_bits(const astc_block *block)
{
    astc_bits bits = {UINT64_MAX << 10 | CONSTANT_TAG, 0};
    astc_set_field(&bits, 9, block->kind == ASTC_CONSTANT_HALF);
    for (int c = 0; c < 4; c++)
        astc_set_field(&bits, 64 + 16 * c, block->constant[c]);
    return bits;
}

static astc_bits weighted_bits(const astc_codes *codes, astc_size size, const astc_block *block)
{
    astc_weight_mode mode;
    astc_bits bits = {0, 0};
    if (!read_astc_block_mode(block->block_mode, size, &mode))
        return bits;
    write_astc_sequence(codes, &codes->weights[mode.range], block->weights,
                        astc_weight_count(&mode), 0, &bits);
    bits = astc_mirrored(bits);
    astc_set_field(&bits, 0, (unsigned)(block->block_mode | (block->regions - 1) << REGIONS_AT));
    if (block->regions > 1)
        astc_set_field(&bits, SEED_AT, (unsigned)block->seed);
    int spill_at = 128 - weight_bits(&mode) - spilled_bits(block->regions, block->is_mixed);
    pack_endpoint_modes(block, spill_at, &bits);
    if (mode.planes == 2)
        astc_set_field(&bits, spill_at - 2, (unsigned)block->second_channel);
    write_astc_sequence(codes, &codes->colors[block->color_range], block->values,
                        value_count_of(block), values_at(block->regions), &bits);
    return bits;
}

void pack_astc(const astc_codes *codes, astc_size size, const astc_block *block, uint8_t *bytes)
{
    assert(block->kind != ASTC_ILLEGAL);
    astc_bits bits =
        block->kind == ASTC_WEIGHTED ? weighted_bits(codes, size, block) : constant_bits(block);
    memcpy(bytes, &bits, sizeof bits);
}
