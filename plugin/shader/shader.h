#ifndef LM_SHADER_SHADER_H
#define LM_SHADER_SHADER_H

#include "codec.h"

/* `flags` is LM_SHADER_. */
lm_status write_shader(const lm_codec *codec, const char *language, uint32_t flags, text *out,
                       lm_error *error);

#endif
