/* Which baker's directional files an image belongs to, where the user has not said. */
#ifndef LM_HOST_SOURCE_RECOGNISE_H
#define LM_HOST_SOURCE_RECOGNISE_H

#include "image/image.h"

typedef struct recognition {
    const char *source;  /* NULL: it looks like plain light */
    bool is_later_input; /* it is not the file to name */
    bool lacks_count;    /* it is a stack, and nothing says of how many slices */
} recognition;

/* By the names of the files beside it. */
recognition recognise_by_name(const char *path);
/* By those, and then by its texels. `slices` is the user's count of them, or 0. */
recognition recognise_bake(image_file *image, uint32_t slices);
/* Whether `found.source` would read the image with no further flag. */
bool is_usable(recognition found);
void warn_of_recognition(recognition found, warning_list *warnings);

#endif
