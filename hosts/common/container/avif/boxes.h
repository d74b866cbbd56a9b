/* The start of an AVIF file, up to its cells. libavif can write a grid only with all its cells in
 * memory, so it gets one cell at a time, and the boxes around them are made here. */
#ifndef LM_HOST_CONTAINER_AVIF_BOXES_H
#define LM_HOST_CONTAINER_AVIF_BOXES_H

#include "container/avif/sheet.h"

/* The last brand of ftyp. It tells a file of ours that has lost its end from another's picture. */
#define OWN_BRAND "lmcd"

enum { BOX_HEADER_BYTES = 8, OWN_BRAND_OFFSET = 28 };

typedef struct byte_list {
    uint8_t *bytes; /* for free() */
    size_t size;
} byte_list;

/* ftyp, meta and the header of mdat. `sizes` has the bytes of each cell, which follow in order;
 * the list has room for `spare` more. Its bytes are NULL if memory ran out. */
byte_list avif_header(const sheet *layout, const uint8_t configuration[4], const uint32_t *sizes,
                      size_t spare);

#endif
