/* The module that wraps OpenEXR's C++ library, which alone reads every compression. It takes long
 * to load, so hosts load it only when a file needs it. */
#ifndef LM_HOST_IMAGE_OPENEXR_SHIM_H
#define LM_HOST_IMAGE_OPENEXR_SHIM_H

#include "image/image.h"

#define EXR_SHIM_NAME "lmcodec-exr"
/* The number changes whenever these structs or image.h's do. */
#define EXR_SHIM_ENTRY "lmcodec_exr_shim_1"

/* The host reads the file, so that any path works, and a pipe. */
typedef struct exr_bytes {
    void *user;
    size_t (*read)(void *user, uint64_t offset, void *data, size_t bytes);
} exr_bytes;

typedef struct exr_decoder exr_decoder;

typedef struct exr_shim {
    exit_code (*open)(const exr_bytes *bytes, exr_decoder **decoder);
    /* `part` describes the part that `rows` names. */
    exit_code (*read)(exr_decoder *decoder, const image_part *part, const image_rows *rows);
    void (*close)(exr_decoder *decoder);
} exr_shim;

typedef const exr_shim *exr_shim_function(void);

#endif
