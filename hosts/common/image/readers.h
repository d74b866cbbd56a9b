/* The readers that image_open tries before OpenImageIO. That is optional, alters some files, and
 * takes longer to load than a typical map takes to encode. */
#ifndef LM_HOST_IMAGE_READERS_H
#define LM_HOST_IMAGE_READERS_H

#include <stdio.h>

#include "image/image.h"

enum { IMAGE_HEAD_BYTES = 256 };

typedef struct image_input {
    const char *path;
    FILE *stream;
    uint64_t size;
    uint8_t head[IMAGE_HEAD_BYTES + 1]; /* the file's first bytes, then zeros */
} image_input;

/* Returns false if the file is of its kind but cannot be read. Leaves *image NULL if it is for
 * another reader. An image owns the stream. */
typedef bool image_reader(const image_input *input, image_file **image, host_error *error);

image_reader read_pfm_header, read_radiance_header, read_webp_header, read_png_header,
    read_tga_header;

/* It takes over the stream, even if it fails. */
image_file *image_from_exr(const image_input *input, host_error *error);

#endif
