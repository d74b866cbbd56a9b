/* How much of the surface each texel shows: a sampler's tent, integrated over the triangles. */
#ifndef LM_MESH_DRAW_H
#define LM_MESH_DRAW_H

#include "mesh/atlas.h"

/* Sets the weights of a patch that lies inside its level and has no margin, and with `has_normals`
 * its first three channels to the unit normal. No texel depends on where the patch starts or ends.
 * False if the codec was cancelled. */
bool draw_surface(const atlas *a, uint32_t page, bool has_normals, const patch *out);

#endif
