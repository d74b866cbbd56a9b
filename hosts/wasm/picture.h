/* Light for the web page to draw: the width, the height and the step between texels as 32-bit
 * numbers, then upright rows of RGBA floats. Pages are stacked, and padding is cut off. */
#ifndef LM_WASM_PICTURE_H
#define LM_WASM_PICTURE_H

#include "command.h"

/* What the encoder is asked to store, with the coverage in use as its alpha. */
bool write_source_picture(const command *asked, host_error *error);
/* What a compressed file decodes to. */
bool write_texture_picture(const command *asked, host_error *error);
/* The lit triangles: a uint32_t count of corners, three to a triangle, and then five floats for
 * each: its place in the world, and its UV in the source's picture. */
bool write_mesh_picture(const command *asked, host_error *error);

#endif
