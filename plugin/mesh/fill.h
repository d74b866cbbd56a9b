/* Gives the tiny charts that a baker left black the light across their edges. */
#ifndef LM_MESH_FILL_H
#define LM_MESH_FILL_H

#include "mesh/seam_points.h"

/* Marks the black texels of such charts, from the light and the weight of each texel in the set.
 * False if memory runs out. */
bool find_holes(const seam_points *p, const vfloat *light, float exposure, const float *weights,
                bool *is_hole);

/* Overwrites the holes that have a neighbour, and counts their charts. `values` is the light, or
 * another image of its set. False if memory runs out. */
bool fill_holes(const seam_points *p, const bool *is_hole, vfloat *values, uint32_t *filled_charts);

#endif
