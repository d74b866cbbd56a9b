/* Builds a codec's planes, inputs and outputs once a request has said what it is. */
#ifndef LM_CODEC_ASSEMBLE_H
#define LM_CODEC_ASSEMBLE_H

#include "codec/codec.h"

/* The format, layout, source and settings are in place. Allocates nothing. */
lm_status assemble_codec(lm_codec *codec, lm_error *error);
lm_status use_format(lm_codec *codec, const format *f, lm_error *error);

/* Over all planes. */
float bits_per_texel(const lm_codec *codec);
uint32_t smallest_side(const lm_codec *codec);

#endif
