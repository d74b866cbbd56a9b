/* Indices were made for the first block that has them. Once it is known which others have borrowed
 * them, they can suit all of those, at no cost in bytes. */
#ifndef LM_SEARCH_RATE_POOL_H
#define LM_SEARCH_RATE_POOL_H

#include "search/rate/cell.h"
#include "search/rate/price.h"

/* `p` has written the whole cell. `aim` is scratch. False if memory runs out. */
bool pool_indices(rate_cell *cell, const block_part *part, const packer *p, line_aim *aim);

#endif
