/* An EXR file's headers, parsed and checked before tinyexr sees any of the file. */
#ifndef LM_KTX_EXR_HEADER_H
#define LM_KTX_EXR_HEADER_H

#include <tinyexr.h>

#include "system/file.h"

enum { EXR_NAME_BYTES = 256 };

typedef struct exr_part {
    char name[EXR_NAME_BYTES];
    EXRChannelInfo *channels;
    uint32_t channel_count, texel_bytes;
    int compression; /* TINYEXR_COMPRESSIONTYPE_ */
    int32_t top;     /* of the data window */
    uint32_t width, height;
    /* A chunk is a tile, or a run of whole rows. */
    bool is_tiled;
    uint32_t chunk_width, chunk_height, chunk_columns, chunk_rows;
    uint64_t table_offset; /* of the chunks' offsets, level 0 first */
} exr_part;

typedef struct exr_file {
    FILE *stream;
    const char *path;
    uint64_t bytes;
    bool is_multipart;
    exr_part *parts;
    uint32_t part_count;
    /* Why tinyexr cannot be trusted with this file, or NULL. The parts are then incomplete. */
    const char *obstacle;
} exr_file;

bool has_exr_signature(FILE *stream);
/* The caller sets the stream, path and bytes, and frees the headers even after a failure. */
bool read_exr_headers(exr_file *file, host_error *error);
void free_exr_headers(exr_file *file);
bool refuse_exr(const exr_file *file, const char *fault, host_error *error);

#endif
