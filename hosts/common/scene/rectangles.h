/* The lightmap rectangles that a user gives to nodes by name. */
#ifndef LM_HOST_SCENE_RECTANGLES_H
#define LM_HOST_SCENE_RECTANGLES_H

#include "scene/scene.h"

/* A node's rectangle replaces what the file says, for it and for the nodes below it. */
bool apply_rectangles(scene *opened, const mesh_options *options, host_error *error);

#endif
