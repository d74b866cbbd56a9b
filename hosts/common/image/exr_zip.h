/* EXR's ZIP compression of one chunk. OpenEXR 3.1 uses zlib, which is several times slower than
 * libdeflate and would take most of the time of a fast conversion. */
#ifndef LM_HOST_IMAGE_EXR_ZIP_H
#define LM_HOST_IMAGE_EXR_ZIP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `scratch` and `plain` hold `size` bytes, an even number. False if the data is damaged. */
bool exr_unzip(const uint8_t *packed, size_t packed_size, uint8_t *scratch, uint8_t *plain,
               size_t size);

/* Compresses in place, and returns the new size: the same if it would not shrink. */
size_t exr_zip(uint8_t *chunk, size_t size, uint8_t *scratch);

#endif
