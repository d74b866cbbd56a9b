/* The module that wraps tinygltf and tinyobjloader. Hosts load it only for a mesh file, and it
 * opens no file itself. */
#ifndef LM_HOST_SCENE_READERS_SHIM_H
#define LM_HOST_SCENE_READERS_SHIM_H

#include <stddef.h>

#include "system/error.h"

#define MESH_SHIM_NAME "lmcodec-mesh"
/* The number changes whenever these structs do. */
#define MESH_SHIM_ENTRY "lmcodec_mesh_shim_1"

enum { MAX_SCENE_INSTANCES = 1 << 20, NO_INDEX = -1 };

typedef struct byte_span {
    const uint8_t *data;
    size_t size;
} byte_span;

/* As KHR_texture_transform has it: scale, then rotate, then offset. */
typedef struct uv_transform {
    double offset[2], scale[2], rotation;
} uv_transform;

/* Where in the lightmap an instance's UVs go. */
typedef struct lightmap_place {
    uv_transform transform;
    int32_t page; /* or NO_INDEX */
} lightmap_place;

/* A glTF node, or an OBJ's object or group. */
typedef struct scene_node {
    const char *name;
    int32_t index;  /* in the file */
    int32_t parent; /* earlier in the model's list, or NO_INDEX */
} scene_node;

typedef struct instance_pose {
    float translation[3], rotation[4], scale[3];
} instance_pose;

/* One primitive, where one node draws it. A node's instances are next to each other. */
typedef struct scene_instance {
    uint32_t node; /* in the model's list */
    uint32_t mesh, primitive;
    const char *mesh_name;
    const instance_pose *pose; /* within its node, with EXT_mesh_gpu_instancing; else NULL */
    double matrix[3][4];       /* to the world */
    uint64_t triangle_count;
    uint32_t uv_sets; /* a bit for each that it has */
    uint32_t uv_set;  /* the lightmap's */
    bool has_normals;
    lightmap_place place;
} scene_instance;

/* Three corners for each triangle, in the instance's own space, with V = 0 at the top. */
typedef struct corner_arrays {
    float (*positions)[3], (*normals)[3], (*uvs)[2];
} corner_arrays;

typedef struct model_reader model_reader;

/* The lists last until it is closed, and the host may change the instances. */
typedef struct scene_model {
    model_reader *reader;
    const scene_node *nodes;
    scene_instance *instances;
    uint32_t node_count, instance_count;
} scene_model;

/* Messages lack the file's name. */
typedef struct mesh_shim {
    /* The buffers must outlive the model. Close it even after a failure. */
    bool (*open_gltf)(const char *json, const byte_span *buffers, uint32_t buffer_count,
                      scene_model *model, host_error *error);
    bool (*open_obj)(byte_span text, scene_model *model, host_error *error);
    /* Normals and UVs are written only if the instance has them. */
    bool (*read)(const scene_model *model, const scene_instance *instance, uint64_t first_triangle,
                 uint32_t count, const corner_arrays *corners, host_error *error);
    void (*close)(scene_model *model);
    /* `bytes` has room for strlen(text). Returns how many it wrote: 0 on failure. */
    size_t (*decode_base64)(const char *text, uint8_t *bytes);
} mesh_shim;

typedef const mesh_shim *mesh_shim_function(void);

#endif
