/* The sample scene's geometry: a room with coloured walls, a window and a round pillar. Lengths
 * are in metres, and z is up. */
#ifndef LM_TESTS_ROOM_H
#define LM_TESTS_ROOM_H

#include <stdbool.h>

#include "vec3.h"

typedef enum room_chart {
    ROOM_LEFT,
    ROOM_RIGHT,
    ROOM_FRONT,
    ROOM_BACK,
    ROOM_FLOOR,
    ROOM_CEILING,
    ROOM_PILLAR,
    ROOM_CHART_COUNT
} room_chart;

#define ROOM_SIZE ((vec3){4, 4, 2.5f})

/* A chart's place in the atlas, as shares of its sides. */
typedef struct room_rectangle {
    float x, y, width, height;
} room_rectangle;

typedef struct room_surface {
    room_chart chart;
    vec3 position, tangent, bitangent, normal;
    vec3 albedo;
    bool is_window, is_under_pillar;
} room_surface;

room_rectangle room_chart_rectangle(room_chart chart);
/* u and v run from 0 to 1. A point under the pillar moves to its rim, where there is light. */
room_surface room_surface_at(room_chart chart, float u, float v);
/* The first surface that a ray from inside the room meets. */
room_surface room_trace(vec3 origin, vec3 direction);
bool room_pillar_hides(vec3 origin, vec3 direction, float distance);
/* Where a surface's light is in the atlas, as shares of its sides. For drawing only: it uses libm.
 */
void room_atlas_position(const room_surface *surface, float *x, float *y);

#endif
