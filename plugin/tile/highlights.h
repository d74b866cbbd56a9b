/* A block may be too small for a highlight and all else in it. Its loss must not be silent. */
#ifndef LM_TILE_HIGHLIGHTS_H
#define LM_TILE_HIGHLIGHTS_H

#include "codec/geometry.h"

/* Adds to the report's clipped texels those bright ones, with channel 3 above 0, whose level or
 * hue the blocks lost. Returns a bare status. */
typedef lm_status count_lost_fn(const light_coder *coder, const patch *light, extent counted,
                                const block_window *blocks, workspace *space,
                                lm_tile_report *report);
DECLARE_KERNEL(count_lost_fn, count_lost_highlights);

#endif
