#ifndef LM_ANALYSIS_TRIAL_ERROR_H
#define LM_ANALYSIS_TRIAL_ERROR_H

#include "analysis/sample.h"

/* The sample as patches, which every trial copies and encodes anew. */
typedef struct trial_set {
    const lm_codec *codec;
    int count;
    patch patches[WORKSPACE_SLOTS];
    workspace memory, scratch;
} trial_set;

/* False if memory runs out; close it either way. */
bool open_trial_set(trial_set *set, const lm_codec *codec, const cell_sample *sample);
void close_trial_set(trial_set *set);

/* The sample's squared error under `coder`, leaving out what its range clips. */
lm_status trial_error(trial_set *set, const light_coder *coder, double *error);

/* Sums over the texels by their coverage, which is channel 3 of `source`. */
typedef double compare_light_fn(const display_curve *curve, const patch *source,
                                const patch *decoded);
DECLARE_KERNEL(compare_light_fn, compare_light);

#endif
