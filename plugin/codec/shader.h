#ifndef LM_CODEC_SHADER_H
#define LM_CODEC_SHADER_H

#include "codec/codec.h"

/* `flags` is LM_SHADER_. */
lm_status write_shader(const lm_codec *codec, const char *language, uint32_t flags, text *out,
                       lm_error *error);

#endif
