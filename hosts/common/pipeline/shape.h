/* The size, levels and layers of the texture that a source becomes. */
#ifndef LM_HOST_PIPELINE_SHAPE_H
#define LM_HOST_PIPELINE_SHAPE_H

#include "pipeline/plan.h"

/* Takes the source's shape, and pads it and counts its levels as the plan says. Refuses what the
 * plan's engine cannot draw, and warns of a size that a graphics API would refuse. `name` is the
 * source's. */
bool choose_shape(const lm_plugin_v1 *api, const conversion_plan *plan, const char *name,
                  texture_shape *shape, warning_list *warnings, host_error *error);

#endif
