/* A .glb output: the mesh's scene, with the lightmap inside. */
#ifndef LM_HOST_PIPELINE_LIT_SCENE_H
#define LM_HOST_PIPELINE_LIT_SCENE_H

#include "pipeline/convert.h"
#include "pipeline/plan.h"

#define SCENE_EXTENSION ".glb"

/* A container that the settings name overrides the extension. `output` may be NULL. */
bool is_scene_output(const convert_settings *settings, const char *output);

/* The settings of the image inside, and the route whose lines load the scene. */
bool plan_lit_scene(const lm_plugin_v1 *api, const convert_settings *settings,
                    conversion_plan *plan, host_error *error);

/* convert_lightmap for such an output. The map must come from open_for_output. */
bool convert_to_lit_scene(const lm_plugin_v1 *api, const convert_settings *settings, lightmap *map,
                          const char *output, convert_result *result, host_error *error);

#endif
