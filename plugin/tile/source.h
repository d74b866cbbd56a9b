/* From a tile's input windows to patches of clean light and coverage. */
#ifndef LM_TILE_SOURCE_H
#define LM_TILE_SOURCE_H

#include "tile/view.h"

lm_status view_source(const lm_codec *codec, tile_view *view, int apron, lm_error *error);

/* Whether the coverage of this tile is the first input's alpha. */
bool reads_alpha(const lm_codec *codec, const tile_view *view);

/* Makes the layout's outputs for `part`. Channel 3 of the first is coverage, and is valid
 * `reach` texels past the shape's margin. With a mesh `reach` is 0, and the first output has the
 * mesh's weights too. Returns a bare status. */
lm_status read_source(const lm_codec *codec, const tile_view *view, area part, patch_shape shape,
                      int reach, patch outputs[MAX_OUTPUTS], lm_tile_report *report,
                      workspace *space);

#endif
