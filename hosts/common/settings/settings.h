/* All that a user can ask of a conversion. */
#ifndef LM_HOST_SETTINGS_SETTINGS_H
#define LM_HOST_SETTINGS_SETTINGS_H

#include "container/writer.h"
#include "image/image.h"
#include "scene/mesh.h"
#include "tiles/work_options.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MAX_OPTIONS = 64, MAX_NAMED_INPUTS = 256 };

#define ALL_LEVELS UINT32_MAX
#define AUTO_FORMAT "auto"
/* Stands for whichever of the codec's inputs is its coverage. */
#define MASK_INPUT "mask"

typedef struct named_value {
    char name[MAX_NAME_BYTES];
    const char *value;
} named_value;

typedef enum measure_depth {
    MEASURE_NOTHING = 0,
    MEASURE_TEXELS, /* display, sampled and rmse */
    MEASURE_ALL     /* also filtered and gutter */
} measure_depth;

/* Asked about each file before any is written. It refuses by filling `error`. */
typedef bool output_guard(void *user, const char *path, host_error *error);

/* All zero is a good default. It owns no memory: strings must outlive it. */
typedef struct convert_settings {
    /* What to make. `format` may be AUTO_FORMAT, within these limits if they are not 0. */
    const char *format, *engine, *platform, *tier, *layout, *source;
    double max_bpp, max_error;
    named_value options[MAX_OPTIONS];
    uint32_t option_count;
    uint32_t levels;                      /* 0 means 1; or ALL_LEVELS */
    uint32_t source_width, source_height; /* once they are known: they may rule out a format */
    bool pad;
    bool flip;      /* reverse the rows, and so the origin that the file records */
    bool bottom_up; /* the input's first row is the bottom of the picture */
    container_options container;
    bool makes_scene;        /* the output is a .glb, whatever its name */
    enum container embedded; /* the kind of image in that; CONTAINER_NONE: by the format */
    bool wants_one_plane;    /* of AUTO_FORMAT */
    output_guard *may_write;
    void *may_write_user;

    /* How to read the input. */
    const char *layer;           /* of an EXR */
    const char *input_encoding;  /* see source/input_encoding.h */
    const char *input_primaries; /* in place of the file's own */
    bool premultiplied;          /* colour has been multiplied by alpha */
    bool keep_primaries;         /* tag other primaries in place of converting them to BT.709 */
    bool array;                  /* each file is a page of an array */
    uint32_t stacked_pages;      /* each file is a vertical stack of so many pages; or 0 */
    bool stacks_pages;           /* give the pages as one image, from the top down */
    bool ignore_godot_import;    /* keep the image whole, whatever a NAME.import beside it says */
    /* Files for the codec's inputs by name. A name comes once, or once for each file of an array.
     */
    named_value inputs[MAX_NAMED_INPUTS];
    uint32_t input_count;
    image_opener *open_image; /* NULL: image_open */
    void *open_image_user;
    mesh_options mesh;
    const placed_mesh *surface; /* that mesh, once the map is open: every encoder is given it */

    /* How to work. None of it changes the result. */
    const char *plugin_path;
    uint32_t threads, tile; /* 0: automatic */
    measure_depth measure;
    progress_function *progress;
    void *progress_user;
} convert_settings;

bool settings_add_option(convert_settings *settings, const char *key, const char *value,
                         host_error *error);
bool settings_add_input(convert_settings *settings, const char *name, const char *path,
                        host_error *error);
/* The last value given for this option, or NULL. */
const char *settings_option(const convert_settings *settings, const char *key);
/* The first file given for this input, or NULL. */
const char *settings_input(const convert_settings *settings, const char *name);
/* What AUTO_FORMAT and its limits become once a format is chosen. */
convert_settings settings_with_format(const convert_settings *settings, const char *format);
bool settings_is_auto(const convert_settings *settings);
work_options settings_work(const convert_settings *settings);
/* Calls may_write, if there is one. */
bool settings_may_write(const convert_settings *settings, const char *path, host_error *error);

/* Refuses a request that no image could make work. */
bool settings_check(const lm_plugin_v1 *api, const convert_settings *settings, host_error *error);
/* The encoder that these settings ask for. With width and height 0 it only describes itself. */
lm_codec *settings_open_encoder(const lm_plugin_v1 *api, const convert_settings *settings,
                                uint32_t width, uint32_t height, uint32_t layers,
                                host_error *error);
/* What that encoder says of itself, whatever the size. */
bool settings_describe(const lm_plugin_v1 *api, const convert_settings *settings,
                       codec_description *codec, host_error *error);
/* An encoder for what does not depend on the format: its inputs, and reference_tile. It has the
 * default format, and leaves out the options that only other formats take. */
lm_codec *settings_open_reference(const lm_plugin_v1 *api, const convert_settings *settings,
                                  uint32_t width, uint32_t height, uint32_t layers,
                                  host_error *error);
/* Raises a size to the next one that the format and all graphics APIs take. */
bool settings_padded_size(const lm_plugin_v1 *api, const convert_settings *settings,
                          uint32_t *width, uint32_t *height, host_error *error);

#ifdef __cplusplus
}
#endif

#endif
