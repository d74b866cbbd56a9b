/* Bakes the sample room into an atlas. The result depends on the request alone. */
#ifndef LM_TESTS_SCENE_H
#define LM_TESTS_SCENE_H

#include <stdbool.h>
#include <stdint.h>

#include "vec3.h"

enum { SCENE_SH_COUNT = 9 };

typedef enum scene_lighting {
    SCENE_DAY,      /* a low lamp, and the sun through the window */
    SCENE_NIGHT,    /* a dim lamp and the moon */
    SCENE_LAMP_ONLY /* a bright lamp */
} scene_lighting;

typedef struct scene_request {
    int width, height;
    scene_lighting lighting;
    bool world_space; /* of the SH; otherwise each texel's normal is z */
    uint32_t seed;
    int paths;     /* for each sample of bounced light; 0 picks a quick default */
    bool is_noisy; /* bounced light is traced at every texel, and not smoothed */
} scene_request;

/* Each image is RGBA floats in rows, with coverage in alpha. Charts are dilated into part of their
 * gutters, and the rest is black. */
typedef struct scene_bake {
    int width, height;
    float *light;
    float *sh[SCENE_SH_COUNT]; /* L2 radiance */
    float *moments[3];         /* `light`, each beam times the x, y and z of its direction */
    float *normals;            /* in world space */
} scene_bake;

/* The real orthonormal basis, without the Condon-Shortley sign, at the unit vector d. */
void scene_sh_basis(vec3 d, float basis[SCENE_SH_COUNT]);

/* Aborts if memory runs out. */
scene_bake bake_scene(const scene_request *request);
void free_scene_bake(scene_bake *bake);

#endif
