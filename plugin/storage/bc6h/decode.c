#include "storage/bc6h/format.h"

typedef struct bit_reader {
    uint64_t low, high;
} bit_reader;

/* `count` is from 1 to 10. */
static int take_bits(bit_reader *bits, int count)
{
    int value = (int)(bits->low & ((1u << count) - 1));
    bits->low = bits->low >> count | bits->high << (64 - count);
    bits->high >>= count;
    return value;
}

/* NULL for the reserved tags. */
static const bc6h_mode *find_mode(uint8_t first_byte)
{
    const int low = first_byte & 3, high = first_byte >> 2 & 7;
    const int mode = low < 2 ? low : (low == 2 ? 2 : BC6H_TWO_REGION_MODES) + high;
    return mode < BC6H_MODES ? &bc6h_modes[mode] : NULL;
}

static int widen_endpoint(int code, int bits)
{
    if (bits == 16 || code == 0)
        return code;
    return code == (1 << bits) - 1 ? 0xffff : (2 * code + 1) << (15 - bits);
}

/* A sign, and a magnitude of 15 bits. */
static int widen_signed_endpoint(int code, int bits)
{
    int sign = 1 << (bits - 1), value = (code ^ sign) - sign, size = value < 0 ? -value : value;
    if (bits == 16 || value == 0)
        return value;
    size = size >= sign - 1 ? 0x7fff : (2 * size + 1) << (15 - bits);
    return value < 0 ? -size : size;
}

/* The same as following the runs, but quicker: one region has six fields of 10 bits, and what the
 * last three leave holds the high bits of the first three, in reverse. */
INLINE void read_line_fields(const bc6h_mode *mode, bit_reader *bits, int fields[BC6H_FIELDS])
{
    UNROLL
    for (int f = 0; f < 6; f++)
        fields[f] = take_bits(bits, 10);
    for (int c = 0; c < 3; c++) {
        for (int bit = 10; bit < mode->endpoint_bits; bit++)
            fields[c] |= (fields[3 + c] >> (19 - bit) & 1) << bit;
        fields[3 + c] &= (1 << (20 - mode->endpoint_bits)) - 1;
    }
}

/* Leaves the endpoints at 16 bits. */
INLINE void read_fields(const bc6h_mode *mode, bool is_signed, bit_reader *bits,
                        int fields[BC6H_FIELDS])
{
    take_bits(bits, mode->tag_bits);
    if (mode - bc6h_modes < BC6H_TWO_REGION_MODES)
        for (const bc6h_run *run = mode->runs; run->length; run++)
            fields[run->field] |= take_bits(bits, run->length) << run->lowest_bit;
    else
        read_line_fields(mode, bits, fields);
    const int count = mode - bc6h_modes < BC6H_TWO_REGION_MODES ? BC6H_PARTITION_FIELD : 6;
    for (int f = 3; f < count && mode->delta_bits[0]; f++) {
        int sign = 1 << (mode->delta_bits[f % 3] - 1);
        fields[f] = (fields[f % 3] + (fields[f] ^ sign) - sign) & ((1 << mode->endpoint_bits) - 1);
    }
    for (int f = 0; f < count; f++)
        fields[f] =
            (is_signed ? widen_signed_endpoint : widen_endpoint)(fields[f], mode->endpoint_bits);
}

bool read_bc6h_line(const uint8_t *block, bool is_signed, int fields[BC6H_FIELDS])
{
    const bc6h_mode *mode = find_mode(block[0]);
    if (!mode || mode - bc6h_modes < BC6H_TWO_REGION_MODES)
        return false;
    bit_reader bits;
    memcpy(&bits, block, sizeof bits);
    read_fields(mode, is_signed, &bits, fields);
    return true;
}

/* Each texel's RGB as blended endpoints. A reserved mode leaves them as they are. */
static void decode_block(const uint8_t *block, bool is_signed, vint blends[16])
{
    static const uint8_t weights[2][16] = {
        {0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64},
        {0, 9, 18, 27, 37, 46, 55, 64}};
    const bc6h_mode *mode = find_mode(block[0]);
    if (!mode)
        return;
    bit_reader bits;
    memcpy(&bits, block, sizeof bits);
    int fields[BC6H_FIELDS] = {0};
    read_fields(mode, is_signed, &bits, fields);

    int regions = mode - bc6h_modes < BC6H_TWO_REGION_MODES ? 2 : 1;
    bptc_partition shape = {0};
    if (regions == 2)
        shape = bptc_halves[fields[BC6H_PARTITION_FIELD]];
    for (int i = 0; i < 16; i++) {
        int index = take_bits(&bits, bc6h_index_bits(regions) - (i == 0 || i == shape.anchor));
        int weight = weights[regions - 1][index];
        const int *ends = shape.second_region >> i & 1 ? fields + 6 : fields;
        for (int c = 0; c < 3; c++)
            blends[i][c] = (ends[c] * (64 - weight) + ends[3 + c] * weight + 32) >> 6;
    }
}

lm_status decode_bc6h(const storage_job *job, const block_window *blocks, const patch *stored,
                      workspace *space)
{
    (void)space;
    const bool is_signed = is_signed_bc6h(job);
    for (int row = 0; row < blocks->rows; row++)
        for (int column = 0; column < blocks->columns; column++) {
            vint blends[16] = {{0}};
            decode_block(block_at(blocks, column, row), is_signed, blends);
            for (int i = 0; i < 16; i++) {
                int at = (4 * row + i / 4) * stored->stride + 4 * column + i % 4;
                vfloat light = value_of_blend(is_signed, blends[i]);
                for (int c = 0; c < 3; c++)
                    stored->channel[c][at] = light[c];
                stored->channel[3][at] = 1;
            }
        }
    return LM_OK;
}
