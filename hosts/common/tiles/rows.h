/* Rows of float texels on demand. Each texel holds all of a codec's inputs side by side. */
#ifndef LM_HOST_TILES_ROWS_H
#define LM_HOST_TILES_ROWS_H

#include "loader/plugin.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct texel_layout {
    uint32_t floats; /* in a texel */
    uint32_t input_count;
    struct texel_input {
        uint32_t first, channels; /* no channels if an optional input is absent */
        uint32_t flags;           /* LM_IMAGE_ */
    } inputs[MAX_CODEC_IMAGES];
} texel_layout;

/* An implementation puts this struct first in its own. Calls on one must not overlap. */
typedef struct row_source row_source;
struct row_source {
    const char *name; /* for messages */
    uint32_t width, height, layers;
    texel_layout layout;
    /* Any rows, in any order, into count * width * layout.floats floats. */
    bool (*read)(row_source *source, uint32_t layer, uint32_t y, uint32_t count, float *texels,
                 host_error *error);
    void (*close)(row_source *source);
};

/* NULL is allowed. */
void rows_close(row_source *source);
/* The floats in one row. */
size_t rows_floats(const row_source *source);
/* Turns rows upside down in place. */
void rows_reverse(float *texels, uint32_t count, size_t row_floats);

/* Texels up to this size stay in memory between passes. With more, touching the fresh memory
 * can take longer than reading the file again. */
#define MAX_KEPT_BYTES (UINT64_C(8) << 20)
uint64_t rows_bytes(const row_source *source);

/* Holds rows of the size and layout of `shape`. Large ones go to a scratch file: beside `output`,
 * or with NULL in the temporary folder. */
row_source *rows_stored(const row_source *shape, const char *output, host_error *error);
bool rows_store(row_source *stored, uint32_t layer, uint32_t y, uint32_t count, const float *texels,
                host_error *error);

/* These two read `inner`, which must outlive them. */

/* Repeats the right and bottom edges out to a larger size. */
row_source *rows_padded(row_source *inner, uint32_t width, uint32_t height, host_error *error);
/* Reads each row only once, from the top down, and stores it. */
row_source *rows_kept(row_source *inner, host_error *error);

/* Rows in memory as the inputs of a tile call: give `list` to lm_tile. It points into the struct.
 */
typedef struct input_windows {
    lm_image images[MAX_CODEC_IMAGES];
    const lm_image *list[MAX_CODEC_IMAGES];
    uint32_t count;
} input_windows;

void rows_as_inputs(const row_source *source, float *texels, int32_t y, uint32_t count,
                    input_windows *windows);

#ifdef __cplusplus
}
#endif

#endif
