/* What the shaders of all sets call their textures. */
#ifndef LM_LAYOUT_SHADER_NAMES_H
#define LM_LAYOUT_SHADER_NAMES_H

#include "layout/layout.h"

/* "direction-z" becomes "direction_z_texel". */
void add_texel_name(const texture_set *set, int plane, text *out);
/* A list of parameters, or of arguments if `type` is empty. */
void add_texels(const texture_set *set, int first, int count, const char *type, text *out);
/* The call that decodes an output which is stored as light. */
void add_decoded_light(const texture_set *set, int output, text *out);
/* The head of an lm_shade that takes every plane, and the normal. */
void begin_shade_function(const texture_set *set, bool is_world, text *out);

#endif
