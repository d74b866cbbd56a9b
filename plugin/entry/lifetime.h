/* The ABI's calls that make and end codecs. */
#ifndef LM_ENTRY_LIFETIME_H
#define LM_ENTRY_LIFETIME_H

#include "codec/codec.h"

/* `theirs` may be NULL. */
lm_status read_allocator(const lm_allocator *theirs, lm_allocator *ours, lm_error *error);

lm_status padded_size(const lm_encoder_request *request, uint32_t *width, uint32_t *height,
                      lm_error *error);
lm_status open_encoder(const lm_encoder_request *request, lm_codec **codec, lm_error *error);
lm_status open_decoder(const lm_decoder_request *request, lm_codec **codec, lm_error *error);
lm_status cancel_codec(lm_codec *codec, lm_error *error);
lm_status close_codec(lm_codec *codec, lm_error *error);

#endif
