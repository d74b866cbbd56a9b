/* A mesh laid on one codec's texels, in a tree of boxes that finds the triangles near a place. */
#ifndef LM_MESH_ATLAS_H
#define LM_MESH_ATLAS_H

#include "codec/geometry.h"
#include "mesh/mesh.h"
#include "mesh/numbers.h"

/* Places are in texels of level 0, whose first texel spans 0 to 1. */
typedef struct laid_triangle {
    float at[3][2];
    float weight; /* its area in the world, in usual texels */
    uint32_t page;
    uint32_t index; /* in the mesh */
} laid_triangle;

typedef struct box {
    float low[3], high[3]; /* x, y and page */
} box;

enum { TREE_BRANCHES = 8, TREE_LEVELS = 9 };

typedef struct atlas {
    lm_mesh *mesh;
    const lm_allocator *allocator;
    const atomic_bool *cancelled;
    extent size;    /* of level 0 */
    extent spanned; /* by UVs from 0 to 1 */
    bool is_flipped;
    double texel_area; /* of a usual texel, in the world */

    laid_triangle *triangles; /* neighbours in the map are near each other */
    uint32_t count;
    /* Box n of a level holds TREE_BRANCHES of the level below, or of the triangles. */
    box *boxes;
    uint32_t level_starts[TREE_LEVELS + 1];
    int levels;
} atlas;

/* Takes an atlas whose members down to is_flipped are set. Returns a bare status. */
lm_status lay_out_mesh(atlas *a);
void release_atlas(atlas *a);

point place_of(const atlas *a, uint32_t corner);
/* Of one of the mesh's triangles. */
double area_in_texels(const atlas *a, uint32_t index);

static inline point laid_corner(const laid_triangle *t, int k)
{
    return (point){t->at[k][0], t->at[k][1]};
}

/* Meets the triangles in one order, whatever the box. */
typedef struct atlas_search {
    const atlas *atlas;
    box within;
    uint32_t next;
} atlas_search;

atlas_search search_atlas(const atlas *a, uint32_t page, point low, point high);
/* The next triangle whose box meets the search's, or NULL. */
const laid_triangle *next_triangle(atlas_search *search);

#endif
