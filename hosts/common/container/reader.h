/* Reads a compressed lightmap, with its sibling files, as rows of blocks for the plugin's decoder.
 *
 * Supercompressed levels and image files are unpacked into a scratch file when first read, so rows
 * may be read in any order. Calls on one reader must not overlap. */
#ifndef LM_HOST_CONTAINER_READER_H
#define LM_HOST_CONTAINER_READER_H

#include <stdio.h>

#include "container/container.h"
#include "container/primaries.h"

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
    /* Open on these parameters; the reader closes it. NULL for a storage that the plugin lacks,
     * which only image_from_texture decodes. */
    lm_codec *decoder;
    char swizzle[5]; /* of another tool's samples: four of the letters rgba01 */
    primaries primaries;
    uint32_t source_size[2]; /* before it was padded, or zeros */
    const warning_list *warnings;
    uint32_t plane_count;
    /* Above 1 if the planes share a file, which then has so many layers for each of the shape's. */
    uint32_t slices;
    lm_plane_info planes[MAX_TEXTURE_PLANES];
    const char *paths[MAX_TEXTURE_PLANES]; /* the file of each plane */
    uint64_t file_bytes;                   /* of them all */
} texture_info;

/* Whether `path` is for this reader and not for an image reader: any KTX, ctexarray or .astc, and a
 * DDS, PNG, WebP or JPEG that has our parameters inside it or in a sidecar. It goes by content. */
bool is_texture_file(const char *path);

/* Whether it is such a file, and the plugin alone turns its blocks into light in BT.709. */
bool plugin_decodes_texture(const lm_plugin_v1 *plugin, const char *path);

/* A decode flag of our own: read the file as if another tool had written it. */
#define TEXTURE_IGNORE_PARAMETERS (1u << 31)

/* Checks every header against the limits and the file's size. `decode_flags` is LM_DECODE_; with
 * LM_DECODE_LIGHT_ONLY a set's directional files need not be there. */
texture_reader *texture_reader_open(const lm_plugin_v1 *plugin, const char *path,
                                    uint32_t decode_flags, host_error *error);
/* The same for a stream that file_open gave. It takes that over, even if it fails. */
texture_reader *texture_reader_adopt(const lm_plugin_v1 *plugin, const char *path, FILE *stream,
                                     uint64_t file_bytes, uint32_t decode_flags, host_error *error);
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
