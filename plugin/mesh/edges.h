/* Sorts a mesh's edges into those inside a chart, seams and borders. */
#ifndef LM_MESH_EDGES_H
#define LM_MESH_EDGES_H

#include "mesh/mesh.h"

/* Lists the seams and borders, and numbers the charts. Returns a bare status; after a failure it
 * can be called again. */
lm_status find_edges(lm_mesh *mesh);

#endif
