/* tinyexr loads only whole images, and misplaces the rows of some. So it is given one checked chunk
 * at a time, dressed as an image of a single tile. */
#ifndef LM_KTX_EXR_CHUNK_H
#define LM_KTX_EXR_CHUNK_H

#include "exr/header.h"

/* Decodes a chunk of level 0 into its place in `band`, which holds a plane of the part's width by
 * its chunk_height floats for each channel. With a NULL band it only checks the chunk. */
bool decode_exr_chunk(const exr_file *file, uint32_t part, uint32_t column, uint32_t row,
                      float *band, host_error *error);

#endif
