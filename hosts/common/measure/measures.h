/* How far a decoded lightmap is from its source. docs/encoders.md defines the measures. */
#ifndef LM_HOST_MEASURE_MEASURES_H
#define LM_HOST_MEASURE_MEASURES_H

#include "settings/settings.h"

/* Of level 0, over all layers. For a set they are those of its first texture, but for `shaded`. */
typedef struct measures {
    measure_depth depth; /* which of these were taken */
    double display, sampled, rmse, filtered, gutter;
    uint64_t lost_highlights; /* covered texels that docs/encoders.md's rule on highlights counts */
    bool is_shaded;           /* it is a set */
    double shaded;            /* `display` over the normals, against the bake itself */
    bool has_seams;           /* there is a mesh, and the atlas cuts smooth edges of it */
    double seam, source_seam; /* `display` of one side against the other: now, and in the bake */
} measures;

#endif
