/* BC7 holds directions and ratios. It decodes every mode. */
#include "storage/bc7/search.h"

#include "storage/codecs.h"

static lm_status encode_bc7(const storage_job *job, const patch *source, const block_window *blocks,
                            workspace *space)
{
    data_metric even = {.weight = {source->weight, source->weight, source->weight, source->weight}};
    return bc7_codec.encode_weighted[job->cpu](job, source, &even, blocks, space);
}

static lm_status decode_bc7(const storage_job *job, const block_window *blocks, const patch *stored,
                            workspace *space)
{
    (void)job;
    (void)space;
    for (int row = 0; row < blocks->rows; row++)
        for (int column = 0; column < blocks->columns; column++) {
            uint8_t rgba[BLOCK_TEXELS][4];
            decode_bc7_block(block_at(blocks, column, row), rgba);
            for (int i = 0; i < BLOCK_TEXELS; i++) {
                int at = (4 * row + i / 4) * stored->stride + 4 * column + i % 4;
                for (int c = 0; c < 4; c++)
                    stored->channel[c][at] = (float)rgba[i][c] / 255;
            }
        }
    return LM_OK;
}

const storage_codec bc7_codec = {
    .rate = &bc7_rate,
    .takes = TAKES_ALPHA_DATA,
    .encode = {EVERY_TIER(encode_bc7)},
    .decode = {EVERY_TIER(decode_bc7)},
    .encode_weighted = {KERNEL_TIERS(bc7_encode_weighted)},
};
