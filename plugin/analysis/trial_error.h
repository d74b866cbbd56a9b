#ifndef LM_ANALYSIS_TRIAL_ERROR_H
#define LM_ANALYSIS_TRIAL_ERROR_H

#include "analysis/sample.h"

/* The sample's squared error under `coder`, leaving out what its range clips. `workers` may lack
 * `run`. Returns a bare status. */
lm_status trial_error(lm_codec *codec, const cell_sample *sample, const light_coder *coder,
                      const lm_workers *workers, double *error);

/* The squared error of a mosaic of cells, whose coverage is channel 3 of `source`. sampled[n] is
 * its plane n, and `scratch` has a patch for each plane and two more, all of one shape. */
typedef double judge_mosaic_fn(const light_coder *coder, extent cell, const patch *source,
                               const patch *sampled, const patch *scratch);
DECLARE_KERNEL(judge_mosaic_fn, judge_mosaic);

#endif
