/* One pass over an image in strips. While a strip's tiles are worked on, the next one is read. */
#ifndef LM_HOST_TILES_STRIPS_H
#define LM_HOST_TILES_STRIPS_H

#include "tiles/rows.h"
#include "tiles/work.h"

/* How a level is cut up. */
typedef struct tiling {
    uint32_t tile_width, tile_height;
    uint32_t strip_height; /* a multiple of the tile's */
} tiling;

/* Follows the codec's alignment, the tile size that the user asked for, and the number of threads.
 */
tiling plan_tiling(const work *job, const lm_codec_info *codec, uint32_t width, uint32_t height,
                   size_t texel_bytes);
uint32_t tiles_in_strip(const tiling *plan, uint32_t width, uint32_t rows);
/* Gives `tile` the rectangle of this index, in the strip of `rows` that starts at `y`. */
void place_tile(const tiling *plan, uint32_t width, uint32_t y, uint32_t rows, uint32_t index,
                lm_tile *tile);

typedef struct strip {
    uint32_t layer, y, height;
    /* The texels in memory: the strip and its margins. */
    int32_t window_y;
    uint32_t window_rows;
    float *texels;
    input_windows inputs;
} strip;

/* `tile` has its level, layer, rectangle and inputs filled in. */
typedef bool tile_step(void *user, const strip *rows, lm_tile *tile, uint32_t worker,
                       host_error *error);
typedef bool strip_step(void *user, const strip *rows, host_error *error);

/* For each strip: `prepare`, then `first` on every tile, then `second` on every tile while
 * `finish` runs. Only `first` is required. */
typedef struct strip_pass {
    row_source *source;
    uint32_t level;
    tiling plan;
    uint32_t margin; /* rows above and below a strip */
    bool wraps;      /* margins go on past the edges, with the opposite edge's rows */
    void *user;
    strip_step *prepare, *finish;
    tile_step *first, *second;
    bool (*is_done)(void *user); /* ends the pass early */
} strip_pass;

bool run_strips(work *job, const strip_pass *pass, host_error *error);

#endif
