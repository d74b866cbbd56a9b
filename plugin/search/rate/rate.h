/* The search for fewer bytes after a packer. It follows a storage's own search, and gives each
 * block of a cell in turn whatever has the lowest error plus lambda times bits: the block as it is,
 * an earlier one, an earlier one's ends or indices, or a simpler one. */
#ifndef LM_SEARCH_RATE_RATE_H
#define LM_SEARCH_RATE_RATE_H

#include <stdatomic.h>

#include "base/patch.h"
#include "metric/data_metric.h"
#include "metric/transfer.h"
#include "search/rate/part.h"

/* A cell has about this size. Blocks borrow only within it. */
enum { RATE_CELL_WIDTH = 512, RATE_CELL_HEIGHT = 384 };

typedef struct rate_task {
    const rate_codec *codec;
    const void *job; /* for the codec's functions, and for `decode` */
    lm_status (*decode)(const void *job, const block_window *blocks, const patch *stored,
                        workspace *space);
    int channels; /* that are in use */
    bool is_float;
    transfer transfer;
    display_curve curve;
    const data_metric *metric; /* NULL: the source's weights */
    float extra_error;         /* the share that may be added */
    rate_depth depth;
    cpu_tier cpu;
    const atomic_bool *cancelled; /* may be NULL */
} rate_task;

/* `source` is one cell, and `blocks` hold what the storage made of it. */
lm_status lower_rate(const rate_task *task, const patch *source, const block_window *blocks,
                     workspace *space);

#endif
