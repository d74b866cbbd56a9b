/* An image whose data covers only a part of the picture, as EXR's two windows allow. */
#ifndef LM_HOST_IMAGE_FRAMED_H
#define LM_HOST_IMAGE_FRAMED_H

#include "image/image.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The picture's size, and where in it the data starts. */
typedef struct image_frame {
    int64_t width, height, data_x, data_y;
} image_frame;

/* Takes a frame for each part, and places the parts that lie inside theirs. The rest of the
 * picture is zero. It takes over `image`, and closes it at once on failure. */
image_file *image_framed(image_file *image, const image_frame *frames, host_error *error);

#ifdef __cplusplus
}
#endif

#endif
