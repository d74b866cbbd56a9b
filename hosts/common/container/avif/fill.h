/* AV1 weighs all texels alike, so those that matter less are given whatever values cost least. */
#ifndef LM_HOST_CONTAINER_AVIF_FILL_H
#define LM_HOST_CONTAINER_AVIF_FILL_H

#include <stdbool.h>
#include <stdint.h>

/* A texel is three values and its weight. `step` is the quantiser's. False if memory runs out. */
bool fill_for_transform(float *texels, uint32_t width, uint32_t height, float step);

#endif
