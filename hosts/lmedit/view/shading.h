/* Lights a normal with a directional set, as the set's shader does. */
#ifndef LMEDIT_SHADING_H
#define LMEDIT_SHADING_H

#include "model/texels.h"

typedef struct vector3 {
    float x, y, z;
} vector3;

#define FLAT_NORMAL ((vector3){0, 0, 1})

typedef struct shading_model {
    const lm_shading_v1 *shading; /* NULL if the plugin has none */
    const lm_codec *codec;
} shading_model;

shading_model shading_model_of(const lm_plugin_v1 *api, const lm_codec *codec);
/* `texel` counts through the windows of `outputs`. */
void shade(const shading_model *model, const image_set *outputs, size_t texel, vector3 normal,
           float light[3]);

/* The unit normal that leans so far along x and y. */
vector3 normal_leaning(float x, float y);
/* Takes a normal from tangent space to a surface that faces along `surface`. */
vector3 normal_on_surface(vector3 normal, const float surface[3]);

/* Normals in tangent space, stretched over the page. Counted by references. */
typedef struct normal_map {
    uint32_t width, height;
    float *texels; /* x, y, z */
} normal_map;

normal_map *normal_map_open(const char *path, host_error *error);
normal_map *normal_map_ref(normal_map *normals);
void normal_map_unref(normal_map *normals);
/* `u` and `v` go from 0 to 1. */
vector3 normal_map_at(const normal_map *normals, double u, double v);

#endif
