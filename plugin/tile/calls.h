/* The ABI's tile calls. Each checks the windows that it needs, then works patch by patch. */
#ifndef LM_TILE_CALLS_H
#define LM_TILE_CALLS_H

#include "tile/view.h"

typedef struct tile_work {
    lm_codec *codec;
    tile_view view;
    workspace *space;
    lm_tile_report report;
} tile_work;

typedef struct tile_call {
    tile_rule rule;
    bool needs_encoder, is_analysis, writes_report;
    bool is_of_mesh; /* it needs a mesh, and works in any state */
    lm_status (*view_windows)(const lm_codec *codec, tile_view *view, lm_error *error);
    /* Returns a bare status: see explain. */
    lm_status (*do_patch)(tile_work *work, area part);
} tile_call;

extern const tile_call analyse_call, encode_call, reference_call;
extern const tile_call decode_call, sample_call, resolve_call, surface_call;

lm_status run_tile_call(const tile_call *call, lm_codec *codec, const lm_tile *tile,
                        lm_error *error);

/* Writes those of the codec's outputs that the host asked for. */
void write_outputs(const tile_work *work, const patch *outputs, area part, bool with_coverage);

#endif
