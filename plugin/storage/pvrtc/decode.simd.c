#include "storage/pvrtc/block.h"
#include "storage/pvrtc/kernels.h"

/* 16 bits: opaque RGB 555, or ARGB 3444. The first colour's blue gives its low bit to the mode. */
static void unpack_color(vint bits, int blue_loss, vint code[4])
{
    vmask opaque = i_equal(bits >> 15 & 1, i_splat(1));
    code[0] = i_select(opaque, bits >> 10 & 31, to_five_bits(bits >> 8 & 15, 4));
    code[1] = i_select(opaque, bits >> 5 & 31, to_five_bits(bits >> 4 & 15, 4));
    code[2] = i_select(opaque, to_five_bits((bits & 31) >> blue_loss, 5 - blue_loss),
                       to_five_bits((bits & 15) >> blue_loss, 4 - blue_loss));
    code[3] = i_select(opaque, i_splat(15), bits >> 11 & 14);
}

static void load_neighbourhood(batch b, const block_window *blocks, pvrtc_neighbourhood *near)
{
    for (int row = 0; row < 3; row++) {
        batch in_row = b;
        for (int lane = 0; lane < LANES; lane++)
            in_row.blocks[lane] += (row - 1) * blocks->row_stride;
        for (int column = 0; column < 3; column++) {
            vuint word;
            load_words(&in_row, (column - 1) * blocks->block_bytes + 4, 1, &word);
            unpack_color((vint)(word & 0xffff), 1, near->of[row][column].code[0]);
            unpack_color((vint)(word >> 16), 0, near->of[row][column].code[1]);
        }
    }
}

/* In punch-through mode both middle modulations are a half, and the second of them is clear. */
static void decode_texel(const pvrtc_neighbourhood *near, const vuint words[2], int t,
                         vfloat out[4][BLOCK_TEXELS])
{
    vint bits = (vint)(words[0] >> 2 * t & 3), eighths = {0};
    vmask punch_through = i_equal((vint)words[1] & 1, i_splat(1));
    for (int k = 1; k < MODULATIONS; k++)
        eighths = i_select(i_equal(bits, i_splat(k)), i_splat(MODULATION_EIGHTHS[k]), eighths);
    eighths = i_select(punch_through & i_equal(eighths & 1, i_splat(1)), i_splat(4), eighths);
    for (int c = 0; c < 4; c++) {
        vint byte = modulate(blend_channel(near, t, 0, c), blend_channel(near, t, 1, c), eighths);
        out[c][t] = i_to_float(byte) / 255.0f;
    }
    out[3][t] = v_select(punch_through & i_equal(bits, i_splat(2)), v_splat(0), out[3][t]);
}

lm_status KERNEL(decode_pvrtc)(const storage_job *job, const block_window *blocks,
                               const patch *stored, workspace *space)
{
    (void)job, (void)space;
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(stored, blocks, NULL, first, block_count(blocks));
        pvrtc_neighbourhood near;
        vuint words[2];
        vfloat channels[4][BLOCK_TEXELS];
        load_neighbourhood(b, blocks, &near);
        load_words(&b, 0, 2, words);
        for (int t = 0; t < BLOCK_TEXELS; t++)
            decode_texel(&near, words, t, channels);
        for (int c = 0; c < 4; c++)
            store_texels(&b, stored->channel[c], stored->stride, channels[c]);
    }
    return LM_OK;
}
