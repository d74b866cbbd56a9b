#include "storage/etc/block.h"
#include "storage/etc/eac_block.h"
#include "storage/etc/kernels.h"

static void store_channels(const batch *b, vfloat channels[4][BLOCK_TEXELS], float top,
                           const patch *stored)
{
    for (int c = 0; c < 4; c++) {
        for (int t = 0; t < BLOCK_TEXELS; t++)
            channels[c][t] /= top;
        store_texels(b, stored->channel[c], stored->stride, channels[c]);
    }
}

static void fill(vfloat channel[BLOCK_TEXELS], float value)
{
    for (int t = 0; t < BLOCK_TEXELS; t++)
        channel[t] = v_splat(value);
}

lm_status KERNEL(decode_etc)(const storage_job *job, const block_window *blocks,
                             const patch *stored, workspace *space)
{
    (void)job, (void)space;
    int color_offset = blocks->block_bytes - ETC_BYTES;
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(stored, blocks, NULL, first, block_count(blocks));
        vfloat channels[4][BLOCK_TEXELS];
        KERNEL(decode_etc_colors)(load_etc_bits(&b, color_offset), channels);
        if (color_offset > 0)
            KERNEL(decode_eac_levels)(&EAC_ALPHA, load_etc_bits(&b, 0), channels[3]);
        else
            fill(channels[3], EAC_ALPHA.top);
        store_channels(&b, channels, EAC_ALPHA.top, stored);
    }
    return LM_OK;
}

lm_status KERNEL(decode_eac)(const storage_job *job, const block_window *blocks,
                             const patch *stored, workspace *space)
{
    (void)job, (void)space;
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(stored, blocks, NULL, first, block_count(blocks));
        vfloat channels[4][BLOCK_TEXELS];
        for (int c = 0; c < 4; c++) {
            if (c * EAC_BYTES < blocks->block_bytes)
                KERNEL(decode_eac_levels)(&EAC_R11, load_etc_bits(&b, c * EAC_BYTES), channels[c]);
            else
                fill(channels[c], c == 3 ? EAC_R11.top : 0);
        }
        store_channels(&b, channels, EAC_R11.top, stored);
    }
    return LM_OK;
}
