/* Sets that hold the first two bands of spherical harmonics, as Godot and Bakery store them.
 * Their outputs are the engine's own values, so a decoded set is a source again. */
#ifndef LM_LAYOUT_SH_LAYOUTS_H
#define LM_LAYOUT_SH_LAYOUTS_H

#include "layout/sh/sources.h"

extern const layout godot_sh_layout, bakery_sh_layout, bakery_monosh_layout;

typedef struct l1_range {
    float low, high;
} l1_range;

static inline l1_range stored_range(const texture_set *set)
{
    return (l1_range){is_signed_set(set, set->layout->parameters) ? -LARGEST_HALF : 0,
                      stored_convention(set)->is_ratio ? 1 : LARGEST_HALF};
}

DECLARE_KERNEL(layout_derive_fn, adopt_linear);
DECLARE_KERNEL(layout_derive_fn, fit_mono);
DECLARE_KERNEL(layout_encode_fn, encode_linear);
DECLARE_KERNEL(layout_resolve_fn, resolve_linear);

#endif
