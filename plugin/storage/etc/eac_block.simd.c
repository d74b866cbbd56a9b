#include "storage/etc/eac_block.h"

/* The stored index of each level, in rising order. The order is its own inverse. */
static const int INDEX_OF_LEVEL[EAC_LEVELS] = {3, 2, 1, 0, 4, 5, 6, 7};

/* The 48 index bits are handled as two runs of eight texels. */
static int index_shift(int texel)
{
    return 21 - 3 * (column_order(texel) & 7);
}

etc_bits KERNEL(pack_eac)(const eac_format *format, const eac_code *code,
                          const vfloat wanted[BLOCK_TEXELS])
{
    ladder levels;
    eac_levels(format, code, levels.level);
    set_borders(&levels);
    vuint runs[2] = {{0}, {0}};
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vint index = i_splat(INDEX_OF_LEVEL[0]);
        UNROLL
        for (int k = 1; k < EAC_LEVELS; k++)
            index = i_select(v_less(levels.border[k - 1], wanted[t]), i_splat(INDEX_OF_LEVEL[k]),
                             index);
        runs[column_order(t) >> 3] |= (vuint)index << index_shift(t);
    }
    vuint head = (vuint)(v_to_int(code->base) << 8 | v_to_int(code->multiplier) << 4 | code->table);
    return (etc_bits){head << 16 | runs[0] >> 8, runs[0] << 24 | runs[1]};
}

void KERNEL(decode_eac_levels)(const eac_format *format, etc_bits bits, vfloat out[BLOCK_TEXELS])
{
    eac_code code = unpack_eac_code(bits);
    vfloat levels[EAC_LEVELS];
    eac_levels(format, &code, levels);
    vuint runs[2] = {bits.high << 8 | bits.low >> 24, bits.low};
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vint index = bit_field(runs[column_order(t) >> 3], index_shift(t), 3);
        vfloat level = levels[0];
        UNROLL
        for (int k = 1; k < EAC_LEVELS; k++)
            level = v_select(i_equal(index, i_splat(INDEX_OF_LEVEL[k])), levels[k], level);
        out[t] = level;
    }
}
