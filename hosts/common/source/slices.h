/* A stack in which each page is several slices, one for each of a codec's inputs. */
#ifndef LM_HOST_SOURCE_SLICES_H
#define LM_HOST_SOURCE_SLICES_H

#include "image/layers.h"

typedef struct slice_stack {
    image_file *image;
    channel_pick pick; /* its colour */
    uint32_t count, width, height;
} slice_stack;

/* The slices are the pages of an array, or else `count` equal bands of one image. */
slice_stack slices_in(image_file *image, const channel_pick *pick, uint32_t count);

/* Whether they are RGB, fill their image, and make whole pages of so many. */
bool slices_make_pages(const slice_stack *stack, uint32_t per_page);

/* Reads rows of one slice. `rows` names no part and no places: RGB goes to `first` and the two
 * floats after it, and any alpha to `alpha` unless that is -1. */
bool slices_read(const slice_stack *stack, uint32_t slice, image_rows rows, int32_t first,
                 int32_t alpha, host_error *error);

/* Shows each `per_page` slices as the layers of one page, named as `inputs` are, with the pages
 * stacked. It takes over the stack's image, and closes it at once on failure. */
image_file *slices_join(const slice_stack *stack, const lm_image_info *inputs, uint32_t per_page,
                        host_error *error);

#endif
