/* The files that together give a codec all its inputs for one image, opened and bound. */
#ifndef LM_HOST_SOURCE_BUNDLE_H
#define LM_HOST_SOURCE_BUNDLE_H

#include "image/layers.h"
#include "settings/settings.h"
#include "source/input_encoding.h"
#include "system/file.h"
#include "tiles/rows.h"

typedef struct bundle_request {
    const lm_plugin_v1 *api;
    const convert_settings *settings;
    const codec_description *codec;
    input_encoding *encoding;
    path_list *companions; /* gets the files that are found by their names */
    /* A file for each input. With NULL it is a layer of the first input's file, or absent. */
    const char *paths[MAX_CODEC_IMAGES];
    image_file *first_image; /* open already, in place of paths[0]; the bundle takes it over */
} bundle_request;

typedef struct bound_input {
    image_file *image; /* NULL if the input is absent */
    bool owns_image;
    channel_pick pick;
    bool converts_primaries;
    colour_matrix to_bt709;
} bound_input;

typedef struct bundle {
    bundle_request request;
    bound_input inputs[MAX_CODEC_IMAGES];
    uint32_t width, height;
    uint32_t pages;         /* more than one for a compressed array */
    uint32_t stacked_pages; /* in `height` */
    bool is_joined;         /* its inputs were the slices of a stack */
    bool is_sequential;
    primaries kept_primaries; /* of the light that it gives */
    warning_list warnings;
} bundle;

/* Close it even after a failure. */
bool bundle_open(bundle *files, const bundle_request *request, host_error *error);
void bundle_close(bundle *files);

/* The channels that it gives this input: 0 if it is absent. */
uint32_t bundle_channels(const bundle *files, uint32_t input);
/* The floats that an input of so many channels takes in a texel. */
uint32_t bundle_floats(const bundle_request *request, uint32_t input, uint32_t channels);

bool bundle_read(bundle *files, const texel_layout *layout, uint32_t page, uint32_t y,
                 uint32_t count, float *texels, host_error *error);

#endif
