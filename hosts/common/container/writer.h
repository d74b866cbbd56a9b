/* Writes an encoder's planes to a file each, whole or not at all.
 *
 *   texture_writer_open -> texture_write_rows... -> texture_writer_commit -> texture_writer_close
 *
 * Plane 0 of "set.ktx2" goes there, plane "direction" to "set.direction.ktx2", and the sidecar to
 * "set.ktx2.json". With LM_FORMAT_ONE_ARRAY all the planes go to the first file.
 * Blocks wait in a scratch file, so memory does not grow with the image (except
 * for WebP, whose library takes whole images). Calls on one writer must not overlap. */
#ifndef LM_HOST_CONTAINER_WRITER_H
#define LM_HOST_CONTAINER_WRITER_H

#include "container/container.h"
#include "container/primaries.h"
#include "container/rehearsal.h"

#ifdef __cplusplus
extern "C" {
#endif

/* All zero is a good default. */
typedef struct container_options {
    container kind;      /* CONTAINER_NONE: by the path's extension */
    int zstd_level;      /* KTX2: 1 to MAX_ZSTD_LEVEL, or 0 for none */
    int lossy_quality;   /* 1 to 100. With 0, WebP is lossless, and the others take their own */
    bool sidecar;        /* also write the parameters as a .json */
    bool omit_metadata;  /* leave the parameters out of the file itself */
    const char *writer;  /* KTX2's KTXwriter; NULL names the library */
    bool linear_code;    /* KTX 1: name an sRGB storage by its linear twin, for Unity's importer */
    primaries primaries; /* that the file is tagged with */
} container_options;

typedef struct texture_writer texture_writer;

/* Refuses what the container cannot hold, saying what would work, and a folder that cannot be
 * written. It leaves nothing on disk and may come before analysis. The codec must stay open until
 * the commit. */
texture_writer *texture_writer_open(const lm_plugin_v1 *plugin, const lm_codec *codec,
                                    const char *path, const texture_shape *shape,
                                    const container_options *options, host_error *error);

/* Every file that the commit will replace, `path` first. NULL past the last. */
const char *texture_writer_path(const texture_writer *writer, uint32_t index);
/* Whether the file will hold other bytes than it was given. Read it back to measure it. */
bool texture_writer_is_lossy(const texture_writer *writer);

/* Takes whole, tightly packed rows of blocks, as lm_blocks holds them: each once, in any order. */
bool texture_write_rows(texture_writer *writer, uint32_t plane, uint32_t level, uint32_t layer,
                        uint32_t first_row, uint32_t rows, const void *blocks, host_error *error);

/* For a container that rehearses, once it has all its rows: rehearse, read the result, and keep it
 * or try again. The commit writes the last one that was kept. */
bool texture_writer_rehearse(texture_writer *writer, const rehearsal *how, host_error *error);
/* texture_read_rows for the last rehearsal. `writer` is a texture_writer. */
bool texture_read_rehearsed(void *writer, uint32_t plane, uint32_t level, uint32_t layer,
                            uint32_t first_row, uint32_t rows, void *blocks, host_error *error);
void texture_writer_keep_rehearsal(texture_writer *writer);

/* `parameters` is the codec's JSON with any members of the host's own, or NULL for the codec's as
 * it is. The writer adds "origin", "primaries" and "set" where they apply. */
bool texture_writer_commit(texture_writer *writer, const char *parameters, host_error *error);
/* The size of all the files, after the commit. */
uint64_t texture_writer_bytes(const texture_writer *writer);
/* Without a commit nothing is written. NULL is allowed. */
void texture_writer_close(texture_writer *writer);

#ifdef __cplusplus
}
#endif

#endif
