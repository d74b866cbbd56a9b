/* Which of a scene's instances the map lights. */
#ifndef LM_HOST_SCENE_SELECTION_H
#define LM_HOST_SCENE_SELECTION_H

#include "scene/scene.h"

/* Fills in is_lit and the counts. Refuses a name that matches nothing, and a choice that leaves
 * nothing lit. */
bool select_instances(scene *opened, const mesh_options *options, host_error *error);

/* A node's other name, for one whose own is missing or shared: "#12". */
typedef struct node_number {
    char text[16];
} node_number;

node_number number_of_node(const scene_node *node);

/* The failure for a name that the flag gives and the scene lacks. Returns false. */
bool refuse_unknown_name(const scene *opened, const char *flag, const char *name,
                         host_error *error);

#endif
