/* The fast preset's first pass, for blocks with a multiplier: a plane for the hue and levels for
 * the brightness, each fitted once, with one weight a texel. */
#ifndef LM_STORAGE_ETC_QUICK_H
#define LM_STORAGE_ETC_QUICK_H

#include "storage/etc/eac_fit.h"
#include "storage/etc/target.h"

/* `values` is as for split_search.start. Returns an estimate of the error. */
vfloat KERNEL(encode_quick_plane)(const etc_context *context, const patch *values, const batch *b,
                                  eac_budget budget, etc_blocks *out);

#endif
