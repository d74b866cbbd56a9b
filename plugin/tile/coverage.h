/* Cleans a source patch, and says how much each of its texels matters. */
#ifndef LM_TILE_COVERAGE_H
#define LM_TILE_COVERAGE_H

#include "codec/geometry.h"

/* NaN becomes 0, and the rest is clamped to half floats, from 0 up unless `is_signed`. Counts what
 * it changes in the first `counted` texels. */
typedef void clean_samples_fn(const patch *image, int channels, bool is_signed, extent counted,
                              lm_tile_report *report);
DECLARE_KERNEL(clean_samples_fn, clean_samples);

/* Sets channel 3 of `light` from 0 to 1: to `mask` if there is one, or else by `rule`. */
typedef void set_coverage_fn(const patch *light, const float *mask, int rule);
DECLARE_KERNEL(set_coverage_fn, set_coverage);

/* Sets the weights from channel 3, which is valid GUTTER_REACH past the margin. */
typedef void set_weights_fn(const patch *light, bool wraps);
DECLARE_KERNEL(set_weights_fn, set_weights);

/* Counts the covered and the clipped texels, and sets channel 3 of the clipped ones to 0. */
typedef void count_texels_fn(const patch *light, extent counted, float max_light,
                             lm_tile_report *report);
DECLARE_KERNEL(count_texels_fn, count_texels);

#endif
