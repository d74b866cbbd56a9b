/* A source with what its mesh adds to it, for an encoder that cannot have the mesh itself. */
#ifndef LM_HOST_SOURCE_SURFACE_ROWS_H
#define LM_HOST_SOURCE_SURFACE_ROWS_H

#include "scene/mesh.h"
#include "tiles/rows.h"

/* The mesh's coverage becomes a mask, its normals stand in for absent ones, and plain light is
 * stitched. `reference` has the mesh, and has analysed `inner`. The rows take it over, even on
 * failure. */
row_source *rows_on_surface(const lm_plugin_v1 *api, const placed_mesh *mesh, lm_codec *reference,
                            row_source *inner, host_error *error);

#endif
