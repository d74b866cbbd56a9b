/* Turns a host's request into a codec, or says what would work. Nothing here allocates. */
#ifndef LM_CODEC_REQUEST_H
#define LM_CODEC_REQUEST_H

#include "codec/codec.h"

/* Both take a zeroed codec that has its allocator and CPU tier. They leave the size unchecked. */
lm_status configure_encoder(lm_codec *codec, const lm_encoder_request *request, lm_error *error);
lm_status configure_decoder(lm_codec *codec, const lm_decoder_request *request, lm_error *error);

#endif
