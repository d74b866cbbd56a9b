/* The light that arrives at a point of the room. */
#ifndef LM_TESTS_PATH_TRACER_H
#define LM_TESTS_PATH_TRACER_H

#include "room.h"
#include "scene.h"

typedef struct incident_light {
    vec3 sh[SCENE_SH_COUNT]; /* radiance */
    vec3 light;              /* irradiance over pi */
    vec3 moments[3];         /* `light`, each beam times the x, y and z of its direction */
} incident_light;

/* sum += part * weight */
void add_incident_light(incident_light *sum, const incident_light *part, float weight);
/* Adds the `index`-th of `count` samples of the lamp and the sun. */
void add_direct_light(const scene_request *request, const room_surface *surface, int index,
                      int count, incident_light *sum);
/* The light of the sky, and all that has bounced. */
incident_light trace_indirect_light(const scene_request *request, const room_surface *surface,
                                    uint32_t *random);

#endif
