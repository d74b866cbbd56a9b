#include "storage/s3tc/blocks.h"

static const int color_shifts[3] = {11, 5, 0};

/* Indices 0 and 1 are the ends, and those from 2 on lie between them. */
INLINE vint index_of_step(vfloat step, vfloat steps, vmask is_swapped)
{
    vfloat place = v_select(is_swapped, steps - step, step);
    vfloat index = v_select(v_equal(place, steps), v_splat(1), place + 1.0f);
    return v_to_int(v_select(v_equal(place, v_splat(0)), place, index));
}

INLINE vfloat place_of_index(vint index, vfloat steps)
{
    vfloat at = i_to_float(index);
    return v_select(i_less(index, i_splat(2)), at, (at - 1.0f) / steps);
}

/* The order of the ends picks the number of steps: the larger comes first for the larger number. */
INLINE vmask order_ends(vint *first, vint *last, vmask has_most_steps)
{
    vint a = *first, b = *last;
    vmask is_swapped = (has_most_steps & i_less(a, b)) | (mask_not(has_most_steps) & i_less(b, a));
    *first = i_select(is_swapped, b, a);
    *last = i_select(is_swapped, a, b);
    return is_swapped;
}

void KERNEL(pack_color)(const color_block *block, vuint words[2])
{
    vint first = i_splat(0), last = i_splat(0);
    for (int c = 0; c < 3; c++) {
        first |= v_to_int(nearest_code(COLOR_LATTICE(c), block->ends[c].first)) << color_shifts[c];
        last |= v_to_int(nearest_code(COLOR_LATTICE(c), block->ends[c].last)) << color_shifts[c];
    }
    vmask is_swapped = order_ends(&first, &last, v_equal(block->steps, v_splat(3)));
    words[0] = (vuint)first | (vuint)last << 16;
    words[1] = (vuint){0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        /* Equal ends mean 2 steps to BC1, and to some GPUs in BC3 too: use the ends alone. */
        vint index = index_of_step(block->step[i], block->steps, is_swapped);
        index = i_select(i_equal(first, last), i_splat(0), index);
        words[1] |= (vuint)i_select(v_less(block->step[i], v_splat(0)), i_splat(3), index) << 2 * i;
    }
}

void KERNEL(pack_channel)(const channel_block *block, vuint words[2])
{
    vint first = v_to_int(nearest_code(BYTE_LATTICE, block->ends.first));
    vint last = v_to_int(nearest_code(BYTE_LATTICE, block->ends.last));
    vmask is_swapped = order_ends(&first, &last, v_equal(block->steps, v_splat(7)));
    vuint halves[2] = {{0}, {0}};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat step = block->step[i];
        vint index = index_of_step(step, block->steps, is_swapped);
        index = i_select(i_equal(first, last), i_splat(0), index);
        index = i_select(v_less(step, v_splat(0)), v_to_int(5.0f - step), index);
        halves[i / 8] |= (vuint)index << 3 * (i % 8);
    }
    words[0] = (vuint)first | (vuint)last << 8 | halves[0] << 16;
    words[1] = halves[0] >> 16 | halves[1] << 8;
}

void KERNEL(unpack_color_ends)(const vuint words[2], bool is_bc1, color_block *block)
{
    vint first = (vint)(words[0] & 0xffff), last = (vint)(words[0] >> 16);
    block->steps = is_bc1 ? v_select(i_less(last, first), v_splat(3), v_splat(2)) : v_splat(3);
    for (int c = 0; c < 3; c++) {
        lattice l = COLOR_LATTICE(c);
        int32_t mask = (int32_t)l.top_code;
        block->ends[c] = (ramp){value_of_code(l, i_to_float(first >> color_shifts[c] & mask)),
                                value_of_code(l, i_to_float(last >> color_shifts[c] & mask))};
    }
}

void KERNEL(unpack_channel_ends)(const vuint words[2], channel_block *block)
{
    vint first = (vint)(words[0] & 0xff), last = (vint)(words[0] >> 8 & 0xff);
    block->ends = (ramp){i_to_float(first) / 255.0f, i_to_float(last) / 255.0f};
    block->steps = v_select(i_less(last, first), v_splat(7), v_splat(5));
}

void KERNEL(unpack_color)(const vuint words[2], bool is_bc1, vfloat rgb[3][BLOCK_TEXELS])
{
    color_block block;
    KERNEL(unpack_color_ends)(words, is_bc1, &block);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vint index = (vint)(words[1] >> 2 * i & 3);
        vfloat place = place_of_index(index, block.steps);
        vmask is_zero = v_less(block.steps, v_splat(3)) & i_equal(index, i_splat(3));
        for (int c = 0; c < 3; c++)
            rgb[c][i] = v_select(is_zero, v_splat(0), ramp_at(block.ends[c], place));
    }
}

void KERNEL(unpack_channel)(const vuint words[2], vfloat values[BLOCK_TEXELS])
{
    channel_block block;
    KERNEL(unpack_channel_ends)(words, &block);
    vuint halves[2] = {words[0] >> 16 | words[1] << 16, words[1] >> 8};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vint index = (vint)(halves[i / 8] >> 3 * (i % 8) & 7);
        vmask is_limit = v_less(block.steps, v_splat(7)) & i_less(i_splat(5), index);
        values[i] = v_select(is_limit, i_to_float(index - 6),
                             ramp_at(block.ends, place_of_index(index, block.steps)));
    }
}
