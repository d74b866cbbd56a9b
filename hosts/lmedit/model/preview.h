/* A document in one format, encoded in the background, with the tiles in sight first. */
#ifndef LMEDIT_PREVIEW_H
#define LMEDIT_PREVIEW_H

#include "model/document.h"
#include "model/tiling.h"

typedef enum preview_state {
    PREVIEW_ANALYSING,
    PREVIEW_ENCODING,
    PREVIEW_DONE,
    PREVIEW_FAILED
} preview_state;

typedef struct preview preview;

/* Where the user is looking. */
typedef struct preview_focus {
    uint32_t layer;
    texel_rect visible;
} preview_focus;

/* What a preview says of itself. */
typedef struct preview_facts {
    document *map;
    bool is_stored; /* the blocks of a compressed file as they are */
    gint64 start_time;
    /* These are set from the start, unless it was refused. */
    lm_codec *codec;
    codec_description description;
    tiling tiles; /* larger than the document after padding */
} preview_facts;

preview *preview_start(document *map, const convert_settings *settings, preview_focus focus);
preview *preview_start_stored(document *map);
preview *preview_ref(preview *self);
void preview_unref(preview *self);
/* Stops its work, and drops a reference. */
void preview_close(preview *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(preview, preview_unref)

void preview_look_at(preview *self, preview_focus focus);

const preview_facts *preview_facts_of(const preview *self);
preview_state preview_state_of(const preview *self);
bool preview_is_closed(const preview *self);
/* Whether its codec has parameters, and takes tile calls. */
bool preview_is_analysed(const preview *self);
/* For the exposure and the findings. Until it has its own, they are the document's. */
lm_codec_info preview_analysis(const preview *self);
/* Why it failed. */
const char *preview_failure(const preview *self);
double preview_progress(const preview *self);
/* The sum over the tiles so far. */
lm_tile_report preview_report(preview *self);
/* Once it is done. */
warning_list preview_warnings(preview *self);

/* Filtering reads a little of a tile's neighbours, and so do some decoders. */
typedef enum tile_readiness {
    TILE_MISSING,
    TILE_ALONE, /* it can be sampled, but not beyond its edges */
    TILE_SETTLED
} tile_readiness;

tile_readiness preview_tile_readiness(const preview *self, uint32_t index);
/* Adds a window for each plane to `planes`. Once the tile is settled, they hold all that filtering
 * reads inside `rect`. Fails for a tile that is missing. */
bool preview_sample(const preview *self, uint32_t layer, texel_rect rect, tile_readiness readiness,
                    image_set *planes);

#endif
