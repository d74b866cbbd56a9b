/* Which textures hold a set's directions and ratios, on each kind of GPU. */
#ifndef LM_AHD_PACKING_H
#define LM_AHD_PACKING_H

#include "codec.h"

/* A value that a data plane can hold, from 0 to 1. COMPONENT_LETTERS names them in this order.
 * In tangent space x and y are the direction's stereographic projection, which is smooth over the
 * hemisphere and needs no z. l is the ambient's share of the luminance, and r, g and b of each
 * channel. w is Unity's. */
typedef enum component {
    COMPONENT_X,
    COMPONENT_Y,
    COMPONENT_Z,
    COMPONENT_W,
    COMPONENT_R,
    COMPONENT_G,
    COMPONENT_B,
    COMPONENT_L,
    COMPONENT_COUNT
} component;
#define COMPONENT_LETTERS "xyzwrgbl"

typedef struct data_plane {
    const char *name, *storage;
    const char *channels; /* the component's letter for each of RGBA, or '-' */
} data_plane;

/* The last planes of a set. */
typedef struct packing {
    int count;
    const data_plane *planes[MAX_DATA_PLANES];
} packing;

typedef struct component_place {
    int plane; /* among the codec's; -1 if the set lacks the component */
    int channel;
} component_place;

/* It depends on the layout, the space, the platform and the storage of the light. */
packing choose_packing(const lm_codec *codec);
lm_status add_packed_planes(lm_codec *codec, lm_error *error);

/* COMPONENT_COUNT for an unused channel. */
component component_in(const data_plane *plane, int channel);
component_place find_component(const lm_codec *codec, component wanted);

#endif
