/* An EXR file's headers, as OpenEXR's C library parses them, whoever then reads its texels. */
#ifndef LM_HOST_IMAGE_EXR_HEADER_H
#define LM_HOST_IMAGE_EXR_HEADER_H

#include <openexr.h>

#include "image/readers.h"
#include "system/thread.h"

typedef struct exr_header {
    image_input input;
    monitor *stream_lock;
    exr_context_t context;
    image_part *parts;
    uint32_t part_count;
} exr_header;

/* Closes the stream too. */
void exr_header_close(exr_header *header);
const exr_attr_chlist_t *exr_channels_of(const exr_header *header, uint32_t part);

/* Each reader is for some kinds of EXR file. The image that it opens owns the header. */
bool exr_is_common(const exr_header *header);
image_file *exr_open_common(exr_header *header, host_error *error);
bool exr_is_subsampled(const exr_header *header);
image_file *exr_open_subsampled(exr_header *header, host_error *error);
image_file *exr_open_general(exr_header *header, host_error *error);

#endif
