/* tinyexr reports success for a ZIP or PIZ chunk that holds too few samples, and for a PIZ chunk
 * that does not decode at all; OpenEXR 3.1 takes the latter for a lack of memory. These check a
 * chunk without keeping its samples. */
#ifndef LM_HOST_IMAGE_EXR_CHECK_H
#define LM_HOST_IMAGE_EXR_CHECK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Readable zeros that must follow the data. */
enum { CHUNK_SLACK_BYTES = 32 };

bool zip_unpacks_to(const uint8_t *data, size_t bytes, size_t unpacked_bytes);
bool piz_unpacks_to(const uint8_t *data, size_t bytes, size_t unpacked_bytes);

#endif
