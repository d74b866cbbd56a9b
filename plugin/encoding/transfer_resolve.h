#ifndef LM_ENCODING_TRANSFER_RESOLVE_H
#define LM_ENCODING_TRANSFER_RESOLVE_H

#include "encoding/encoding.h"

DECLARE_KERNEL(encoding_resolve_fn, resolve_transfer);

/* The sampler's part of an sRGB storage, in place. */
typedef void apply_srgb_fn(const patch *stored);
DECLARE_KERNEL(apply_srgb_fn, apply_srgb);

#endif
