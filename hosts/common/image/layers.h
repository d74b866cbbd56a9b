/* Finds the channels of an image that make up a layer, as "sh0.R", "sh0.G" and "sh0.B" do. */
#ifndef LM_HOST_IMAGE_LAYERS_H
#define LM_HOST_IMAGE_LAYERS_H

#include "image/image.h"

typedef struct channel_pick {
    uint32_t part;
    uint32_t count;      /* 0 if nothing was found; 1 for grey, whatever was asked for */
    int32_t channels[4]; /* in the part */
    int32_t alpha;       /* or -1 */
    bool is_chroma;      /* the channels are RY, Y and BY */
} channel_pick;

/* The layer whose name ends in `name`, with the channels in `letters` or else with colour. Where
 * several do, `within` (which may be NULL) tells them apart. Finding none is no error. */
bool pick_named_layer(const image_file *image, const char *name, const char *within,
                      const char *letters, channel_pick *pick, host_error *error);

/* The layer `wanted`, or with NULL the only one that could be meant. */
bool pick_main_layer(const image_file *image, const char *wanted, const char *letters,
                     channel_pick *pick, host_error *error);

/* The names that --layer can take for this image: a list that ends in NULL, in one
 * allocation for the caller to free. Channels outside any layer are the layer "RGB". */
char **image_colour_layers(const image_file *image, host_error *error);

#endif
