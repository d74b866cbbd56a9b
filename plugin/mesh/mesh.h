/* A host's triangles, with their charts and seams. It knows nothing of a map's size. */
#ifndef LM_MESH_MESH_H
#define LM_MESH_MESH_H

#include "mesh/list.h"

enum { MAX_TRIANGLES = 10000000 };

typedef struct triangle {
    float uv[3][2];
    float normal[3][3]; /* of unit length */
    uint32_t page, chart;
    double area; /* in the world */
} triangle;

/* Corner 3 t + k is corner k of triangle t. An edge goes by the corner that it starts from. */
typedef struct mesh_edge {
    uint32_t corner;
    uint32_t opposite; /* the edge that runs back along it, or NO_INDEX */
    float length;      /* in the world */
} mesh_edge;

typedef struct position {
    float at[3];
} position;

struct lm_mesh {
    lm_allocator allocator;
    atomic_uint users; /* the host and the codecs */
    atomic_bool cancelled;
    bool is_finished;
    lm_mesh_info info;
    LIST_OF(triangle) triangles;
    LIST_OF(position) positions;       /* by corner, until the mesh is finished */
    LIST_OF(mesh_edge) seams, borders; /* a border that has an opposite is a crease */
};

static inline uint32_t next_corner(uint32_t corner)
{
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline const triangle *triangle_of(const lm_mesh *mesh, uint32_t corner)
{
    return &mesh->triangles.items[corner / 3];
}

static inline const float *uv_of(const lm_mesh *mesh, uint32_t corner)
{
    return triangle_of(mesh, corner)->uv[corner % 3];
}

/* The corner at one end of one side of an edge. An edge with no opposite has one side twice. */
static inline uint32_t corner_of(const mesh_edge *edge, int side, int end)
{
    if (side == 0 || edge->opposite == NO_INDEX)
        return end ? next_corner(edge->corner) : edge->corner;
    return end ? edge->opposite : next_corner(edge->opposite);
}

lm_status add_triangles(lm_mesh *mesh, const lm_triangles *triangles, lm_error *error);
/* Frees the mesh once its last user has let go. NULL is allowed. */
void release_mesh(lm_mesh *mesh);

#endif
