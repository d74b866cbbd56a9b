/* AV1 through libavif, in a module of its own: the library is optional, and slow to load. */
#ifndef LM_HOST_CONTAINER_AVIF_AV1_H
#define LM_HOST_CONTAINER_AVIF_AV1_H

#include <stddef.h>

#include "system/error.h"

#define AV1_MODULE_NAME "lmcodec-avif"
#define AV1_MODULE_ENTRY "lmcodec_av1_module_1"

enum { AV1_DEPTH = 12, AV1_TOP = (1 << AV1_DEPTH) - 1, AV1_MAX_QUANTIZER = 63 };
/* ITU-T H.273: BT.709's primaries, sRGB's curve and the matrix YCgCo: near enough to view. */
enum { AV1_PRIMARIES = 1, AV1_TRANSFER = 13, AV1_MATRIX = 8 };

typedef struct av1_picture {
    uint32_t width, height;
    uint16_t *samples; /* three whole planes, one after another */
} av1_picture;

typedef struct av1_stream {
    uint8_t *bytes; /* for free() */
    size_t size;
    uint8_t configuration[4]; /* the content of its av1C box */
} av1_stream;

/* Each takes about twice as long as the one before, and saves 9, 3 and 1% of its bytes. */
typedef enum av1_effort { AV1_QUICK, AV1_STEADY, AV1_SLOW, AV1_SLOWEST } av1_effort;

/* Both take one thread, and return NULL or else what went wrong. */
typedef struct av1_module {
    /* Quantizer 0 is lossless. */
    const char *(*encode)(const av1_picture *picture, int quantizer, av1_effort effort,
                          av1_stream *stream);
    /* `file` is an AVIF of one picture, which must have the size of `picture`. */
    const char *(*decode)(const uint8_t *file, size_t bytes, const av1_picture *picture);
} av1_module;

typedef const av1_module *av1_module_entry(void);

/* `path` is for the message. */
const av1_module *av1_load(const char *path, host_error *error);

#endif
