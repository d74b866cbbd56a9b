/* Reads a plane as a GPU's sampler does. */
#ifndef LM_CODEC_SAMPLER_H
#define LM_CODEC_SAMPLER_H

#include "codec/geometry.h"

/* The RGBA of the blocks under `part`, in the plane's own coordinates. */
lm_status sample_blocks(const texture_plane *plane, const lm_blocks *window, extent level,
                        area part, patch *out, workspace *space);

/* The RGBA at the centres of the first plane's texels: a smaller plane is magnified. `shape` is
 * the part's block_shape. */
lm_status sample_plane(const texture_plane *plane, const lm_blocks *window, area part,
                       const patch_shape *shape, patch *out, workspace *space);

#endif
