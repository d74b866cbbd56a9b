/* Turns an input's samples into linear light.
 *
 * The encoding is "linear", "srgb", or one of the plugin's with any options that it needs, as in
 * "rgbm:scale=16,threshold=0,gamma=1". Without one, the image's own curve is undone. */
#ifndef LM_HOST_SOURCE_INPUT_ENCODING_H
#define LM_HOST_SOURCE_INPUT_ENCODING_H

#include "image/image.h"

typedef struct input_encoding input_encoding;

/* `text` may be NULL. */
input_encoding *input_encoding_open(const lm_plugin_v1 *api, const char *text, host_error *error);
/* NULL is allowed. */
void input_encoding_close(input_encoding *encoding);

/* Whether alpha is part of the code, and so no coverage. */
bool input_encoding_takes_alpha(const input_encoding *encoding);

/* Refuses an image whose curve it cannot undo. */
bool input_encoding_check(const input_encoding *encoding, const image_file *from,
                          host_error *error);
/* Works in place on one row of RGB, or of RGBA if it takes alpha. */
bool input_encoding_undo(input_encoding *encoding, const image_file *from, float *row,
                         uint32_t width, size_t texel_floats, host_error *error);

#endif
