/* Between a host's interleaved windows and planar patches. */
#ifndef LM_TILE_PIXELS_H
#define LM_TILE_PIXELS_H

#include "tile/view.h"

/* Fills the patch and its margin. Channels that the image lacks are 1. Returns true if all RGB
 * is from 0 to the largest half, and so needs no cleaning. */
typedef bool read_pixels_fn(const lm_image *image, bool wraps, const patch *out);
DECLARE_KERNEL(read_pixels_fn, read_pixels);

/* Writes `part`, which lies inside the patch. Channels from `channels` on are 1. */
typedef void write_pixels_fn(const patch *from, int channels, area part, const lm_image *image);
DECLARE_KERNEL(write_pixels_fn, write_pixels);

#endif
