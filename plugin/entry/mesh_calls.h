/* The calls of the mesh extension, but for its tile call. */
#ifndef LM_ENTRY_MESH_CALLS_H
#define LM_ENTRY_MESH_CALLS_H

#include "lm_plugin.h"

lm_status open_mesh(const lm_mesh_request *request, lm_mesh **result, lm_error *error);
lm_status add_to_mesh(lm_mesh *mesh, const lm_triangles *triangles, lm_error *error);
lm_status finish_mesh(lm_mesh *mesh, lm_error *error);
lm_status cancel_mesh(lm_mesh *mesh, lm_error *error);
lm_status close_mesh(lm_mesh *mesh, lm_error *error);
lm_status query_mesh(const lm_mesh *mesh, lm_mesh_info *info, lm_error *error);
lm_status query_edge(const lm_mesh *mesh, uint32_t index, lm_mesh_edge *edge, lm_error *error);
lm_status use_mesh(lm_codec *codec, lm_mesh *mesh, const lm_mesh_placement *placement,
                   lm_error *error);
lm_status query_fit(const lm_codec *codec, lm_mesh_fit *fit, lm_error *error);

#endif
