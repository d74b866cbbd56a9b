/* What an encoder gathers from analysed tiles, until it chooses its parameters. */
#ifndef LM_ANALYSIS_SURVEY_H
#define LM_ANALYSIS_SURVEY_H

#include "analysis/alpha.h"
#include "analysis/histogram.h"
#include "codec/codec.h"

/* False if memory runs out. */
bool open_survey(lm_codec *codec);
void close_survey(lm_codec *codec);
bool wants_analysis(const lm_codec *codec);
bool has_begun_analysis(const lm_codec *codec);

/* Patches may come at once. `is_alpha` says that their coverage is the source's alpha. */
bool survey_needs_patch(lm_codec *codec, bool is_alpha);
void survey_patch(lm_codec *codec, const patch *light, uint32_t layer);

/* The exposure and the kind of alpha show in a few rows, which spares most formats a pass over the
 * whole map. This is what one patch's rows add. */
typedef struct glance {
    patch_histogram light;
    uint32_t clues[CLUE_COUNT];
} glance;

#define EMPTY_GLANCE ((glance){EMPTY_PATCH_HISTOGRAM, {0}})

/* The first such row from `y` on, or INT_MAX. */
int next_glanced_row(const lm_codec *codec, int y, bool is_alpha);
/* The row has a valid margin of 1. */
void glance_at_row(const lm_codec *codec, const patch *row, bool is_alpha, glance *into);
void add_glance(lm_codec *codec, const glance *seen);

lm_status finish_analysis(lm_codec *codec, const lm_workers *workers, lm_error *error);

#endif
