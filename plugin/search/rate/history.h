/* What one part of a cell's blocks has held so far. */
#ifndef LM_SEARCH_RATE_HISTORY_H
#define LM_SEARCH_RATE_HISTORY_H

#include "search/rate/book.h"
#include "search/rate/price.h"

/* A book, and the entry of each block. */
typedef struct shelf {
    book book;
    int *entries;
} shelf;

typedef struct part_history {
    block_part part;
    int number; /* of the part in its block */
    shelf lines, colors;
} part_history;

/* A shelf of no capacity stays empty. False if memory runs out. */
bool open_shelf(int capacity, int fields, int blocks, workspace *space, shelf *s);
/* Makes the entries at the packer's recent distances seem as cheap as they are, or undoes that. */
void favour_recent(const shelf *s, const packer *p, bool is_on);
/* After write_block. `stored` is what the block decodes to. */
void remember_part(const rate_task *task, const packer *p, const proposal *block, int texels,
                   const block_samples *stored, part_history *history);

#endif
