#include "storage/s3tc/blocks.h"
#include "storage/s3tc/kernels.h"

/* The number of channels says which halves a block has: BC4, BC5, BC1 or BC3. */
lm_status KERNEL(decode_s3tc)(const storage_job *job, const block_window *blocks,
                              const patch *stored, workspace *space)
{
    (void)space;
    int channels = (int)job->storage->info.channels;
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(stored, blocks, NULL, first, block_count(blocks));
        vuint words[4];
        load_words(&b, 0, blocks->block_bytes == 16 ? 4 : 2, words);
        vfloat rgba[4][BLOCK_TEXELS];
        for (int c = channels < 3 ? channels : 3; c < 4; c++)
            for (int i = 0; i < BLOCK_TEXELS; i++)
                rgba[c][i] = v_splat(c == 3);
        if (channels >= 3)
            KERNEL(unpack_color)(words + (channels == 4 ? 2 : 0), channels == 3, rgba);
        if (channels != 3)
            KERNEL(unpack_channel)(words, rgba[channels == 4 ? 3 : 0]);
        if (channels == 2)
            KERNEL(unpack_channel)(words + 2, rgba[1]);
        for (int c = 0; c < 4; c++)
            store_texels(&b, stored->channel[c], stored->stride, rgba[c]);
    }
    return LM_OK;
}
