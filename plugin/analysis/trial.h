/* Chooses scale and threshold by encoding a sample of the map with several of each. */
#ifndef LM_ANALYSIS_TRIAL_H
#define LM_ANALYSIS_TRIAL_H

#include "analysis/histogram.h"
#include "analysis/sample.h"

/* How large a sample this codec's trials can afford. */
uint64_t trial_texels(const lm_codec *codec);

/* Sets those of the two that are automatic. Returns a bare status. */
lm_status choose_by_trial(lm_codec *codec, const histogram *counts, const cell_sample *sample,
                          const lm_workers *workers, settings *chosen);

#endif
