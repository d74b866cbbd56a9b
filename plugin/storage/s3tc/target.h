/* What a batch of blocks without a multiplier should decode to. */
#ifndef LM_STORAGE_S3TC_TARGET_H
#define LM_STORAGE_S3TC_TARGET_H

#include "storage/s3tc/blocks.h"
#include "storage/storage.h"

typedef struct stored_target {
    vfloat value[3][BLOCK_TEXELS]; /* the ideal stored value */
    /* Of the value's squared error. At most 1, so that fits neither underflow nor overflow. */
    vfloat weight[3][BLOCK_TEXELS];
    vfloat shown[3][BLOCK_TEXELS]; /* the source on the display curve */
    vfloat coverage[BLOCK_TEXELS]; /* the patch's weight */
} stored_target;

void KERNEL(load_target)(const storage_job *job, const patch *source, const batch *b, int channels,
                         stored_target *target);

/* Texels that a ramp must reach: those that filtering reads, or all if the block has none. The bar
 * is low because a data plane's weights hold the curve's slope too, which is small at black. */
void KERNEL(find_seen)(const vfloat coverage[BLOCK_TEXELS], vmask seen[BLOCK_TEXELS]);

/* The line through the colours that fits them best, as far as the seen ones reach. */
void KERNEL(fit_color_line)(const vfloat color[3][BLOCK_TEXELS], const vfloat weight[BLOCK_TEXELS],
                            const vmask seen[BLOCK_TEXELS], ramp ends[3]);

#endif
