/* What the fuzz targets share. */
#ifndef LM_FUZZ_HARNESS_H
#define LM_FUZZ_HARNESS_H

#include <stddef.h>
#include <stdlib.h>

#include "image/image.h"
#include "loader/plugin.h"

/* Larger images are opened but not read, to keep each run short. */
enum { MAX_FUZZ_TEXELS = 1 << 14 };

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

extern const lm_plugin_v1 *api;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The path of a file in memory that holds these bytes until the next call. */
const char *file_of(const uint8_t *data, size_t size);
/* A failure must have an exit code and name the file. */
void check_error(const host_error *error, const char *path);
/* Reads and closes the image. With NULL it checks the error from opening it. */
void read_image(image_file *image, const char *path, host_error *error);
/* Decodes all of a small level 0, from blocks that repeat `data`. The outputs must be finite. */
void decode_blocks(lm_codec *codec, uint32_t width, uint32_t height, const uint8_t *data,
                   size_t size);

#endif
