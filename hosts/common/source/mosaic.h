/* A small stand-in for a large image: patches from all over it, side by side. */
#ifndef LM_HOST_SOURCE_MOSAIC_H
#define LM_HOST_SOURCE_MOSAIC_H

#include "tiles/rows.h"

/* Whether the image is so large that a mosaic saves time. */
bool mosaic_is_worthwhile(const row_source *source);
row_source *mosaic_of(row_source *source, host_error *error);
/* Trims the patches to whole blocks, so that no block lies across a seam. This changes its size. */
void mosaic_fit_blocks(row_source *mosaic, uint32_t block_width, uint32_t block_height);

#endif
