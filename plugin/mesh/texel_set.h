/* Some texels of level 0, numbered as they were added. Its size follows them, not the map. */
#ifndef LM_MESH_TEXEL_SET_H
#define LM_MESH_TEXEL_SET_H

#include "base/patch.h"
#include "mesh/list.h"

enum { SQUARE_SIDE = 4 };

typedef struct texel_square {
    uint64_t key;
    uint32_t numbers[SQUARE_SIDE * SQUARE_SIDE]; /* NO_INDEX for a texel that is not in the set */
} texel_square;

/* Starts zeroed, but for its allocator. */
typedef struct texel_set {
    const lm_allocator *allocator;
    uint32_t count;
    LIST_OF(texel_square) squares;
    uint32_t *table; /* of the squares, by the hash of their keys */
    uint32_t table_size;
    uint32_t last_square; /* the one that was last added to */
} texel_set;

/* Returns its number, old or new, or NO_INDEX if memory runs out. */
uint32_t add_texel(texel_set *set, uint32_t page, int x, int y);
void release_texel_set(texel_set *set);

/* Goes through the set's texels in a patch that lies inside the level and has no margin. */
typedef struct texel_walk {
    const texel_set *set;
    const patch *within;
    uint32_t page;
    int column, row, place;
    const texel_square *square;

    uint32_t number; /* of the texel that it stands on */
    int at;          /* its index in the patch */
} texel_walk;

texel_walk walk_texels(const texel_set *set, uint32_t page, const patch *within);
/* False after the last. */
bool next_texel(texel_walk *walk);

#endif
