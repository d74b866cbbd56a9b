/* What a user can say of the mesh that a lightmap is drawn on. */
#ifndef LM_HOST_SCENE_OPTIONS_H
#define LM_HOST_SCENE_OPTIONS_H

#include "system/error.h"

enum { MAX_MESH_WORDS = 64, MAX_UV_SET = 31 };

typedef struct word_list {
    const char *words[MAX_MESH_WORDS];
    uint32_t count;
} word_list;

/* All zero is no mesh. It owns no memory. */
typedef struct mesh_options {
    const char *path; /* a glTF, GLB or OBJ file, or a folder that has one of the map's name */
    /* In place of a file. V is 0 at the top of the picture. They are read as the map is opened. */
    const lm_triangles *triangles;
    uint32_t batch_count;
    bool flips_v; /* V runs the other way */

    /* These are for a file. */
    bool has_uv_set, has_page;
    uint32_t uv_set;
    uint32_t page;               /* the map is only this page of the mesh's */
    word_list names, skips;      /* of nodes or meshes, with wildcards */
    word_list rectangles;        /* NAME=X,Y,WIDTH,HEIGHT[,PAGE] */
    const char *rectangles_path; /* the same as JSON */
} mesh_options;

static inline bool mesh_is_given(const mesh_options *options)
{
    return options->path || options->triangles;
}

#endif
