#ifndef LM_ANALYSIS_TRIAL_ERROR_H
#define LM_ANALYSIS_TRIAL_ERROR_H

#include "analysis/sample.h"

/* The sample's squared error under `coder`, leaving out what its range clips. */
lm_status trial_error(const lm_codec *codec, const cell_sample *sample, const light_coder *coder,
                      workspace *space, double *error);

/* Sums over the texels by their coverage, which is channel 3 of `source`. */
typedef double compare_light_fn(const display_curve *curve, const patch *source,
                                const patch *decoded);
DECLARE_KERNEL(compare_light_fn, compare_light);

#endif
