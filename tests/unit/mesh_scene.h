/* Small meshes of quads, and what a sampler shows on them. */
#ifndef LM_TESTS_MESH_SCENE_H
#define LM_TESTS_MESH_SCENE_H

#include <stdbool.h>

#include "round_trip.h"

typedef struct corner {
    float position[3], uv[2];
} corner;

enum { MOST_TRIANGLES = 64 };

typedef struct soup {
    corner corners[3 * MOST_TRIANGLES];
    uint32_t pages[MOST_TRIANGLES], count;
} soup;

/* A chart's rectangle in the map, in UVs. */
typedef struct chart {
    float u, v, width, height;
} chart;

const lm_mesh_v1 *meshes(void);

/* A quad from y = 0 to 1, whose U runs from one (x, z) to another. */
void add_quad(soup *to, float x0, float z0, float x1, float z1, chart at);
lm_mesh *mesh_of_corners(const corner *corners, const uint32_t *pages, uint32_t triangles);
lm_mesh *mesh_of(const soup *triangles);
lm_mesh_info info_of_mesh(const lm_mesh *mesh);
lm_mesh_fit fit_of(const encoded_image *encoded);

/* As open_image, with the mesh. */
encoded_image open_on_mesh(const char *format, const char *options, int width, int height,
                           lm_mesh *mesh, const lm_mesh_placement *placement);
/* Analyses and encodes. */
void encode_whole(const encoded_image *encoded, const rgba_image *inputs, int input_count);
/* One output of a tile call on all of a level. */
rgba_image output_of(lm_status (*call)(lm_codec *, const lm_tile *, lm_error *),
                     const encoded_image *encoded, const rgba_image *inputs, int input_count,
                     int output, uint32_t level);

float *texel_at(const rgba_image *image, int x, int y);
double sample_at(const rgba_image *image, double u, double v, int channel);
/* The root mean square of what a channel differs by across the seams. */
double seam_gap(const lm_mesh *mesh, const rgba_image *image, int channel);

#endif
