/* The 4-bit indices of a single line, which BC6H and BC7 keep in the same last 63 bits. */
#ifndef LM_STORAGE_BPTC_INDICES_H
#define LM_STORAGE_BPTC_INDICES_H

#include "search/rate/part.h"

enum { BPTC_FORMS = 5 };

/* Sets all of `line` but its ends. */
void read_bptc_indices(const uint8_t *block, part_line *line);
void write_bptc_indices(const indices_wish *wish, uint8_t *block);

#endif
