/* A plane as coded cells. */
#ifndef LM_HOST_CONTAINER_AVIF_CELLS_H
#define LM_HOST_CONTAINER_AVIF_CELLS_H

#include "container/avif/sheet.h"

/* More than the samples themselves would take. */
#define MAX_CELL_BYTES (UINT32_C(8) * MAX_CELL_SIDE * MAX_CELL_SIDE)

typedef struct coded_cells {
    sheet layout;
    uint8_t configuration[4];
    uint32_t *sizes;
    uint64_t bytes; /* of them all */
    FILE *stream;   /* they lie one after another, from `offset` on */
    uint64_t offset;
} coded_cells;

/* For container_type. The draft is a coded_cells in a scratch file. */
void *encode_cells(const plane_output *plane, const rehearsal *how, spool *decoded,
                   host_error *error);
void free_cells(void *draft);

bool decode_cells(const coded_cells *cells, const char *path, plane_texels to, host_error *error);

#endif
