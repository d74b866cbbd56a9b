/* What the canvas shows of a preview, and how. */
#ifndef LMEDIT_LOOK_H
#define LMEDIT_LOOK_H

#include "model/preview.h"
#include "view/shading.h"

typedef enum channel_kind {
    CHANNEL_LIGHT,
    CHANNEL_ERROR,
    CHANNEL_COVERAGE,
    CHANNEL_OUTPUT,     /* a part of a set, as decoded */
    CHANNEL_PLANE,      /* the colour channels of a texture, as stored */
    CHANNEL_PLANE_ALPHA /* M, in RGBM */
} channel_kind;

typedef struct channel {
    channel_kind kind;
    uint32_t index;    /* of the output or plane */
    const char *label; /* interned */
} channel;

typedef struct look {
    channel shown;
    uint32_t layer;
    float stops;    /* of exposure */
    bool is_smooth; /* magnify with the bilinear filter */
    vector3 normal;
    normal_map *normal_map; /* in place of `normal`; may be NULL */
} look;

/* Every `channel` that the preview has. */
GArray *list_channels(const preview *shown);
/* What light is multiplied by before it is shown: the map's own exposure, and the user's. */
float look_gain(const look *how, const preview *of);
/* Whether the source has this channel too, to stand beside the result. */
bool channel_has_source(channel shown, const preview *of);

#endif
