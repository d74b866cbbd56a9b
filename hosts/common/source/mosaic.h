/* A small stand-in for a large image: patches from all over it, side by side. */
#ifndef LM_HOST_SOURCE_MOSAIC_H
#define LM_HOST_SOURCE_MOSAIC_H

#include "tiles/rows.h"

/* Every block size fits a patch with little left over. */
enum { PATCH_SIDE = 24 };

/* A view of some patches. Any number of views may be read at once. */
typedef struct mosaic {
    row_source base;
    float *patches; /* one after another; free them once, in the end */
    uint32_t across;
    uint32_t patch_width, patch_height;
} mosaic;

/* `across` is an even number of patches a side. The source must be as large as one. */
bool mosaic_of(row_source *source, uint32_t across, mosaic *made, host_error *error);
/* With each patch trimmed to whole blocks, so that no block lies across two. */
mosaic mosaic_trimmed(const mosaic *whole, uint32_t block_width, uint32_t block_height);

#endif
