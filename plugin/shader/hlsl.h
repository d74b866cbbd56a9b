#ifndef LM_SHADER_HLSL_H
#define LM_SHADER_HLSL_H

#include "base/text.h"

/* Translates the GLSL that encodings and layouts are written in: functions of floats and vectors,
 * with no matrices, samplers or `mod`. */
void add_as_hlsl(text *out, const char *glsl);

#endif
