/* Every row of a source in memory, where any number of threads may read it. */
#ifndef LMEDIT_HELD_ROWS_H
#define LMEDIT_HELD_ROWS_H

#include <stdatomic.h>

#include "tiles/rows.h"

typedef struct held_rows {
    row_source base;
    float *texels;
} held_rows;

/* Refuses a source that would take more than half of the machine's memory. */
held_rows *hold_rows(row_source *source, const atomic_bool *is_cancelled, host_error *error);
/* NULL is allowed. */
void held_rows_free(held_rows *rows);

/* One page as the inputs of a tile call, as if it had only every `step`th texel each way. */
void held_rows_as_inputs(const held_rows *rows, uint32_t layer, uint32_t step,
                         input_windows *windows);

#endif
