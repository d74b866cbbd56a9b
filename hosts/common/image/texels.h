/* Unpacks the storages that the plugin lacks, and swizzles. */
#ifndef LM_HOST_IMAGE_TEXELS_H
#define LM_HOST_IMAGE_TEXELS_H

#include <stddef.h>

#include "lm_plugin.h"

/* What sample_tile does, for a host_storage: one plane in, one image of RGBA floats out. */
void sample_host_storage(const lm_storage_info *storage, const lm_tile *tile);

/* In place, on RGBA. `swizzle` is four of the letters rgba01. */
void swizzle_texels(const char *swizzle, float *texels, size_t count);

#endif
