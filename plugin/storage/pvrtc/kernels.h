#ifndef LM_STORAGE_PVRTC_KERNELS_H
#define LM_STORAGE_PVRTC_KERNELS_H

#include "storage/storage.h"

/* Each step of the search looks one block further, and so does the choice of modulations. */
enum { PVRTC_MOST_STEPS = 9, PVRTC_MARGIN = 4 * (PVRTC_MOST_STEPS + 1) };

DECLARE_KERNEL(storage_encode_fn, encode_pvrtc);
DECLARE_KERNEL(storage_decode_fn, decode_pvrtc);

#endif
