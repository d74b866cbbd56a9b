/* Finds the corners that lie at one place in the world. */
#ifndef LM_MESH_WELD_H
#define LM_MESH_WELD_H

#include "mesh/mesh.h"

/* Sets vertices[corner] to the first corner at its place. Returns a bare status. */
lm_status weld_corners(const lm_mesh *mesh, uint32_t *vertices);

/* Of the edge that starts at a corner. */
double edge_length(const lm_mesh *mesh, uint32_t corner);

#endif
