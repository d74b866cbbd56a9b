/* An image as its file holds it: parts with named channels, and rows on demand. A reader puts
 * this struct first in its own. Calls on one image must not overlap. */
#ifndef LM_HOST_IMAGE_H
#define LM_HOST_IMAGE_H

#include <stddef.h>

#include "container/primaries.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MAX_IMAGE_CHANNELS = 1024, MAX_IMAGE_PARTS = 2048 };

typedef struct image_part {
    const char *name; /* may be NULL */
    uint32_t width, height;
    uint32_t channel_count;
    const char *const *channel_names; /* "R", "sh0.G", "ViewLayer.Combined.A"; in any order */
} image_part;

/* A request for rows, counted from the top of the part. */
typedef struct image_rows {
    uint32_t part, y, count;
    /* For each channel of the part, its float within a texel of `data`; -1 leaves it out. */
    const int32_t *places;
    float *data;
    size_t texel_floats; /* rows are packed; floats that `places` does not name stay as they are */
    uint32_t threads;    /* that a reader may use; 0 means one for each core */
} image_rows;

typedef enum curve_kind {
    CURVE_BY_TYPE, /* integers are sRGB, and floats linear */
    CURVE_LINEAR,
    CURVE_SRGB,
    CURVE_GAMMA,
    CURVE_BT709,
    CURVE_PQ,
    CURVE_UNKNOWN /* the file names one that we cannot undo */
} curve_kind;

typedef struct image_curve {
    curve_kind kind;
    double gamma; /* light is the sample to this power */
} image_curve;

/* What a file says of its texels. All zero if it says nothing. */
typedef struct image_tags {
    image_curve curve;
    bool srgb_is_undone; /* the samples are a GPU's, of an sRGB texture */
    primaries primaries;
    bool bottom_up;          /* row 0 is the bottom of the picture */
    uint32_t source_size[2]; /* before lmcodec padded it, or zeros */
    warning_list warnings;
} image_tags;

typedef struct image_box {
    uint32_t x, y, width, height;
} image_box;

typedef struct image_file image_file;
struct image_file {
    const char *path; /* for messages */
    const image_part *parts;
    uint32_t part_count;
    bool is_integer;             /* samples are fractions of at most 16 bits */
    bool is_sequential;          /* going back to an earlier row starts over from the top */
    bool parts_are_pages;        /* of an array, all alike */
    const image_box *data_boxes; /* what the file holds of each part; NULL if it holds all */
    image_tags tags;
    bool (*read)(image_file *image, const image_rows *rows, host_error *error);
    void (*close)(image_file *image);
};

/* Returns false if the file is of its kind but cannot be read. Leaves *image NULL if it is for
 * image_open. */
typedef bool image_opener(void *user, const char *path, image_file **image, host_error *error);

/* What reading a GPU's texture takes. */
typedef struct image_access {
    const lm_plugin_v1 *api;
    uint32_t threads;
    bool ignores_parameters; /* ours, so that the samples come as they are stored */
} image_access;

/* Any image file, going by its content. It loads OpenImageIO only for a file that needs it, and
 * with a NULL `access` the plugin too. */
image_file *image_open(const image_access *access, const char *path, host_error *error);
/* For a reader of EXR texels: adds what the file's header says of colour and of windows. It takes
 * over `image`, and closes it at once on failure. */
image_file *image_with_exr_header(image_file *image, host_error *error);
/* NULL is allowed. */
void image_close(image_file *image);

/* Reads `pixels` in place, so they must outlive the image: floats or halves, with any strides.
 * One to four channels are Y, YA, RGB and RGBA. */
image_file *image_from_memory(const char *name, const lm_image *pixels, host_error *error);

/* ---- For readers -------------------------------------------------------------------------- */

/* Refuses an empty size, and one above the limits for a stack of pages. */
bool image_check_size(const char *path, int64_t width, int64_t height, host_error *error);
/* Y, YA, RGB or RGBA. */
const char *const *image_plain_channels(uint32_t count);
/* Converts `count` floats or halves (LM_TYPE_), which need no alignment. */
void image_copy_samples(const void *from, uint32_t type, ptrdiff_t from_bytes, float *to,
                        size_t to_floats, size_t count);
/* Where row `y` of the part goes. */
float *image_row_at(const image_file *image, const image_rows *rows, uint32_t y);
/* Delivers row `y` from texels that hold all the part's channels in order. */
void image_copy_row(const image_file *image, const image_rows *rows, uint32_t y, const void *from,
                    uint32_t type, ptrdiff_t texel_bytes);
/* The same from fractions of one byte, or of two with the high one first. */
void image_copy_integer_row(const image_file *image, const image_rows *rows, uint32_t y,
                            const uint8_t *from, uint32_t sample_bytes, uint32_t texel_samples);

#ifdef __cplusplus
}
#endif

#endif
