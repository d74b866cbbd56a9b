/* How a plane lies in an AVIF: its pages are stacked into one picture, and that is cut into cells,
 * which are coded apart. docs/avif.md has the format. */
#ifndef LM_HOST_CONTAINER_AVIF_SHEET_H
#define LM_HOST_CONTAINER_AVIF_SHEET_H

#include "container/avif/av1.h"
#include "container/plane_file.h"

/* Below this weight no filter reads a texel. */
#define UNSEEN_WEIGHT (1.0f / 64)

enum { MAX_CELL_SIDE = 1024, MAX_CELLS_A_SIDE = 256, CHROMA_ZERO = 1 << (AV1_DEPTH - 1) };

typedef struct sheet {
    texture_shape shape;
    uint32_t channels; /* that are kept. A fourth has a stack of its own, below the others */
    float axes[3][3];  /* of luma and both chromas, in the channels; orthonormal */
    float gain;        /* AV1's samples for a channel's 0 to 1 */
    float ceiling;     /* the largest of the first three channels, which ringing may not pass */
    /* These follow from the shape and the channels. */
    uint32_t height, columns, rows, cell_width, cell_height;
} sheet;

/* False if it would have too many cells. */
bool sheet_lay_out(sheet *layout);

static inline uint32_t sheet_cells(const sheet *layout)
{
    return layout->columns * layout->rows;
}

/* The texels of a plane, as blocks of one texel with 8 or 16 bits a channel. */
typedef struct plane_texels {
    spool *blocks;
    const lm_storage_info *storage;
} plane_texels;

/* Reads `count` texels of the stack of pages, from (x, y) on. Each becomes four floats from 0 to 1.
 */
bool sheet_read_texels(const sheet *layout, plane_texels from, uint32_t x, uint32_t y,
                       uint32_t count, float *texels, host_error *error);

/* Four floats a texel: its three values along the axes, and its weight, which is the alpha of
 * `weights` if that has blocks, and otherwise 1. Beyond the picture it is 0. */
bool sheet_read_cell(const sheet *layout, plane_texels from, plane_texels weights, uint32_t cell,
                     float *texels, host_error *error);
void sheet_quantise(const sheet *layout, const float *texels, const av1_picture *picture);
/* Cells must come in order. A channel that is not kept becomes 1. */
bool sheet_write_cell(const sheet *layout, const av1_picture *picture, uint32_t cell,
                      plane_texels to, host_error *error);

#endif
