/* The piece of a tile that kernels work on: planar floats that stay in the cache. */
#ifndef LM_BASE_PATCH_H
#define LM_BASE_PATCH_H

#include <stdbool.h>

#include "base/workspace.h"
#include "simd/vector.h"

/* What an uncovered texel weighs beside a chart, where filtering reads it, and elsewhere. */
#define GUTTER_WEIGHT 0.0625f
#define UNSEEN_WEIGHT 0x1p-12f
/* Finding the gutter reads this far past a margin, and every patch has room for that. */
enum { GUTTER_REACH = 1 };

typedef struct patch_shape {
    int x, y;          /* in its level */
    int width, height; /* whole blocks, so it may reach past the level */
    /* Valid texels on each side, at negative indices too. Past the level's edge they repeat it
     * with UNSEEN_WEIGHT, or wrap if the storage does. */
    int margin;
    int level_width, level_height;
} patch_shape;

/* Texel (x, y) is at [y * stride + x]. A whole vector can be loaded or stored at any texel: what
 * lies past the end of a row is padding, of no defined value. Patches of one shape share a stride.
 */
typedef struct patch {
    patch_shape shape;
    int stride;
    float *channel[4];
    float *weight; /* of the texel's squared error: coverage squared, and never 0 */
} patch;

/* False if memory runs out. */
bool take_patch(workspace *space, const patch_shape *shape, patch *out);

/* A loop that stores vectors must otherwise load the patch again after each. */
#define LOCAL_COPY(p) ((const patch[]){*(p)})

/* Loops over the index of every `step`-th texel of a patch and its margin. */
#define FOR_PATCH(at, p, step)                                                                \
    for (int row_ = -(p)->shape.margin; row_ < (p)->shape.height + (p)->shape.margin; row_++) \
        for (int at = row_ * (p)->stride - (p)->shape.margin,                                 \
                 end_ = row_ * (p)->stride + (p)->shape.width + (p)->shape.margin;            \
             (at) < end_; (at) += (step))

/* The largest of red, green and blue. */
INLINE vfloat peak_at(const patch *light, int at)
{
    return v_max3(v_load(light->channel[0] + at), v_load(light->channel[1] + at),
                  v_load(light->channel[2] + at));
}

/* The blocks of one plane that a patch covers. Block (0, 0) starts at the patch's texel (0, 0). */
typedef struct block_window {
    uint8_t *data; /* not aligned */
    ptrdiff_t row_stride;
    int block_bytes;
    int columns, rows;
    int block_width, block_height; /* in texels */
} block_window;

/* A decoder with a block apron may ask for that many blocks past each side. */
static inline uint8_t *block_at(const block_window *blocks, int column, int row)
{
    return blocks->data + row * blocks->row_stride + (ptrdiff_t)column * blocks->block_bytes;
}

#endif
