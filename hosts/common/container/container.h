/* The kinds of file that hold a compressed lightmap, and what each can hold. */
#ifndef LM_HOST_CONTAINER_H
#define LM_HOST_CONTAINER_H

#include <stddef.h>

#include "loader/plugin.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum container {
    CONTAINER_NONE = 0,
    CONTAINER_KTX2,
    CONTAINER_DDS,
    CONTAINER_PNG,
    CONTAINER_WEBP,
    CONTAINER_JPEG,
    CONTAINER_KTX1,
    CONTAINER_CTEXARRAY,
    CONTAINER_AVIF,
    CONTAINER_END, /* of those that can be written */
    CONTAINER_ASTC = CONTAINER_END,
    CONTAINER_READ_END
} container;

enum { MAX_TEXTURE_LEVELS = 16, MAX_METADATA_BYTES = 1 << 20, MAX_ZSTD_LEVEL = 22 };
/* Of one level with all its layers. */
#define MAX_ZSTD_OUTPUT_BYTES (UINT64_C(1) << 33)

/* The size of a texture, or of a set's first one. */
typedef struct texture_shape {
    uint32_t width, height;
    uint32_t layers, levels; /* at least 1 */
    bool is_array;           /* always so with several layers */
    bool bottom_up;          /* row 0 is the bottom of the picture */
} texture_shape;

/* By extension, in any case. CONTAINER_NONE if it is not one of ours. */
container container_of_path(const char *path);
/* By a file's first bytes. */
container container_of_signature(const void *start, size_t bytes);
/* Refuses an empty file, and the pointer that Git LFS leaves in a file's place. */
bool check_has_content(const char *path, const void *start, size_t bytes, host_error *error);
const char *container_name(container kind);      /* "KTX2" */
const char *container_extension(container kind); /* ".ktx2" */
/* Whether it holds this storage. `format_flags` is LM_FORMAT_; `lossy` asks for lossy WebP. */
bool container_holds(container kind, bool lossy, const lm_storage_info *storage,
                     uint32_t format_flags);
/* Whether it is a picture, which viewers show, and has no mip levels. */
bool container_is_image(container kind);
bool container_takes_quality(container kind);
/* Whether it can be told how much to lose: see texture_writer_rehearse. */
bool container_rehearses(container kind);
/* Whether it holds several layers. True for CONTAINER_NONE. */
bool container_holds_arrays(container kind);

/* max(1, side >> level) */
uint32_t level_side(uint32_t side, uint32_t level);
/* The levels of a full mip chain. */
uint32_t full_level_count(uint32_t width, uint32_t height);

/* The blocks of one layer of one level. */
typedef struct block_grid {
    uint32_t columns, rows;
    size_t row_bytes;
    uint64_t bytes;
} block_grid;

/* For a plane, pass level + size_shift as `level`. */
block_grid block_grid_of(const lm_storage_info *storage, uint32_t width, uint32_t height,
                         uint32_t level);

#ifdef __cplusplus
}
#endif

#endif
