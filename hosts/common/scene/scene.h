/* A mesh file: the instances that a lightmap lights, and where each lies in it. */
#ifndef LM_HOST_SCENE_SCENE_H
#define LM_HOST_SCENE_SCENE_H

#include "scene/document.h"
#include "scene/options.h"

typedef struct scene {
    char *path, *bytes;
    const mesh_shim *shim;
    gltf_document document; /* without JSON for an OBJ */
    scene_model model;
    const char *rectangles_path;
    bool flips_v;

    bool *is_lit;            /* for each instance */
    uint64_t triangle_count; /* of those */
    uint32_t lit_count;
    bool is_partial;        /* the user has left out instances that could be lit */
    uint32_t page_count;    /* 0 if no instance names a page */
    uint32_t stacked_pages; /* set it if the map is one picture with so many pages in it */
} scene;

/* With a folder as options->path, it takes the file there that is named as `map_path` is. */
scene *scene_open(const mesh_options *options, const char *map_path, host_error *error);
/* NULL is allowed. */
void scene_close(scene *opened);
/* Whether writing to `path` would replace one of its files. */
bool scene_reads(const scene *opened, const char *path);

/* From an instance's own UVs to those of its page, or of the stack. */
typedef struct uv_matrix {
    double rows[2][3];
} uv_matrix;

uv_matrix scene_uv_matrix(const scene *opened, const scene_instance *instance);

enum { SCENE_BATCH = 4096 };

/* In the world and the map. `corners` may be changed; its normals may be NULL. */
typedef bool triangle_consumer(void *user, const corner_arrays *corners, uint32_t count,
                               uint32_t page, host_error *error);
/* Hands over the lit triangles, up to SCENE_BATCH at a time. */
bool scene_read_triangles(const scene *opened, triangle_consumer *take, void *user,
                          host_error *error);

#endif
