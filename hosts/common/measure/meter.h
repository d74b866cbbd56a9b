/* Sums up the error of level 0, tile by tile. */
#ifndef LM_HOST_MEASURE_METER_H
#define LM_HOST_MEASURE_METER_H

#include "measure/measures.h"
#include "tiles/blocks.h"
#include "tiles/strips.h"

/* The source rows that it reads above and below a strip. */
enum { METER_MARGIN = 1 };

typedef struct meter meter;

typedef struct meter_request {
    measure_depth depth;
    lm_codec *reference;    /* an encoder past its analysis, which gives light and coverage */
    const char *parameters; /* of the blocks */
    uint32_t vk_format;
    texture_shape shape;
    uint32_t width, height;     /* the part that counts, without padding */
    uint32_t patch_size[2];     /* of a mosaic: `sampled` leaves out the cells between patches */
    bool has_all_planes;        /* of a set, and not just those of its first light */
    const placed_mesh *surface; /* the reference's mesh, or NULL */
} meter_request;

meter *meter_open(work *job, const meter_request *request, host_error *error);
/* NULL is allowed. */
void meter_close(meter *gauge);

/* Whether it needs more blocks than a tile's own and the row of tiles before them. */
bool meter_looks_ahead(const meter *gauge);
/* `tile` has the source as its inputs, and the blocks as its planes. */
bool meter_add_tile(meter *gauge, const lm_tile *tile, uint32_t worker, host_error *error);
/* Adds all the tiles, in a pass of its own. */
bool meter_add_all(meter *gauge, row_source *source, block_reader *read, void *user,
                   host_error *error);
measures meter_result(const meter *gauge);

#endif
