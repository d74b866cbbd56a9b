/* The image of half the size whose bilinear magnification comes closest to a patch. */
#ifndef LM_ENCODING_DOWNSAMPLE_H
#define LM_ENCODING_DOWNSAMPLE_H

#include "base/patch.h"

enum { HALF_SIZE_MARGIN = 8 };

/* `full` has RGB from 0 to 1, weights and HALF_SIZE_MARGIN. The result has RGB and weights, starts
 * at half its position, and is `width` by `height`. False if memory runs out. */
bool fit_half_size(const patch *full, int width, int height, workspace *space, patch *half);

#endif
