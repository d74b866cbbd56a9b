/* Brings light into an encoding's range, in place, with its hue kept. */
#ifndef LM_ENCODING_RANGE_H
#define LM_ENCODING_RANGE_H

#include "base/patch.h"
#include "simd/vector.h"

/* The share of the range that a roll-off leaves as it is. */
#define ROLL_OFF_KNEE 0.75f

typedef void limit_light_fn(const patch *light, float max_light);
DECLARE_KERNEL(limit_light_fn, clamp_highlights);
DECLARE_KERNEL(limit_light_fn, roll_off_highlights);

#endif
