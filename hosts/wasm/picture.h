/* Light for the web page to draw: the width, the height and the step between texels as 32-bit
 * numbers, then upright rows of RGBA floats. Pages are stacked, and padding is cut off. */
#ifndef LM_WASM_PICTURE_H
#define LM_WASM_PICTURE_H

#include "command.h"

/* What the encoder is asked to store, with the coverage in use as its alpha. */
bool write_source_picture(const command *asked, host_error *error);
/* What a compressed file decodes to. */
bool write_texture_picture(const command *asked, host_error *error);

#endif
