/* An open codec with a buffer for each of its images and planes. Inputs hold a seeded pattern. */
#ifndef ABI_SESSION_H
#define ABI_SESSION_H

#include "harness.h"

enum { MAX_LIST = 16, MAX_JSON = 2048 };

typedef lm_status (*tile_call)(lm_codec *codec, const lm_tile *tile, lm_error *error);

/* It points into itself, so it stays where it was opened. */
typedef struct session {
    lm_codec *codec;
    lm_codec_info info;
    lm_image inputs[MAX_LIST], outputs[MAX_LIST];
    lm_blocks planes[MAX_LIST];
    lm_plane_info plane_infos[MAX_LIST];
    const lm_image *input_list[MAX_LIST], *output_list[MAX_LIST];
    const lm_blocks *plane_list[MAX_LIST];
    lm_tile whole; /* the whole of level 0, with all three lists */
} session;

/* What a run left behind, as hashes. */
typedef struct outcome {
    uint64_t parameters, blocks, texels;
} outcome;

void session_attach(session *s, lm_codec *codec, uint32_t width, uint32_t height);
void session_open(session *s, const lm_encoder_request *request);
void session_analyse(session *s);
void session_close(session *s);

/* The smallest tiles that the codec allows, times `scale` a side, in rows. */
uint32_t tile_count(const session *s, uint32_t scale);
lm_tile tile_at(const session *s, uint32_t scale, uint32_t index);

size_t image_bytes(const lm_image *image);
size_t plane_bytes(const session *s, uint32_t plane);
void get_parameters(const session *s, char json[MAX_JSON]);
lm_decoder_request decoder_request(const session *encoder, char json[MAX_JSON]);

outcome outcome_of(const session *s);
/* Analyses, encodes and decodes as one tile. */
outcome run_whole(session *s);
outcome plain_outcome(const lm_encoder_request *request);
void check_same(outcome got, outcome wanted);

#endif
