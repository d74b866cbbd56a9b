/* Reads a compressed lightmap, with its sibling files, as rows of blocks for the plugin's decoder.
 *
 * Supercompressed levels and image files are unpacked into a scratch file when first read, so rows
 * may be read in any order. Calls on one reader must not overlap. */
#ifndef LM_HOST_CONTAINER_READER_H
#define LM_HOST_CONTAINER_READER_H

#include "container/container.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct texture_reader texture_reader;

typedef struct texture_info {
    container kind;
    texture_shape shape;
    /* JSON from the file, or else from its sidecar. NULL for another tool's KTX2 or DDS, whose
     * samples count as light. */
    const char *parameters;
    lm_codec *decoder; /* open on these parameters; the reader closes it */
    uint32_t plane_count;
    lm_plane_info planes[MAX_TEXTURE_PLANES];
    const char *paths[MAX_TEXTURE_PLANES]; /* the file of each plane */
    uint64_t file_bytes;                   /* of them all */
} texture_info;

/* Whether `path` is for this reader and not for an image reader: any KTX or ctexarray, and a DDS,
 * PNG, WebP or JPEG that has our parameters inside it or in a sidecar. It goes by content. */
bool is_texture_file(const char *path);

/* Checks every header against the limits and the file's size. `decode_flags` is LM_DECODE_; with
 * LM_DECODE_LIGHT_ONLY a set's directional files need not be there. */
texture_reader *texture_reader_open(const lm_plugin_v1 *plugin, const char *path,
                                    uint32_t decode_flags, host_error *error);
/* It lasts as long as the reader. */
const texture_info *texture_reader_info(const texture_reader *reader);

/* Gives whole, tightly packed rows of blocks, as lm_blocks holds them. */
bool texture_read_rows(texture_reader *reader, uint32_t plane, uint32_t level, uint32_t layer,
                       uint32_t first_row, uint32_t rows, void *blocks, host_error *error);

/* NULL is allowed. */
void texture_reader_close(texture_reader *reader);

#ifdef __cplusplus
}
#endif

#endif
