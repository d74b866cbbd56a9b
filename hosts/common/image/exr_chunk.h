/* A chunk of an EXR file's scan lines, unpacked. */
#ifndef LM_HOST_IMAGE_EXR_CHUNK_H
#define LM_HOST_IMAGE_EXR_CHUNK_H

#include "image/exr_header.h"

/* Start it zeroed. */
typedef struct exr_chunk {
    const uint8_t *plain; /* row after row, and in each row channel after channel */
    uint8_t *memory;
    size_t capacity;
    exr_decode_pipeline_t pipeline;
    uint32_t part, y, rows; /* of `plain`; no rows if it holds nothing */
} exr_chunk;

size_t exr_sample_bytes(const exr_attr_chlist_entry_t *channel);
/* A subsampled channel has samples in only some rows. */
size_t exr_channel_bytes(const exr_attr_chlist_entry_t *channel, uint32_t width, uint32_t y);
size_t exr_row_bytes(const exr_header *header, uint32_t part, uint32_t y);

/* The chunk that starts at row `y` of the data window. Any threads may call it at once. */
exit_code exr_chunk_load(const exr_header *header, uint32_t part, uint32_t y, exr_chunk *into);
/* Fills `error` for a code that is not CODE_OK. */
bool exr_chunk_verdict(const image_file *image, const image_rows *rows, exit_code code,
                       host_error *error);
void exr_chunk_free(const exr_header *header, exr_chunk *buffers);

#endif
