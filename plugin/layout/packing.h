/* Which textures hold a set's directions and ratios, on each kind of GPU. */
#ifndef LM_LAYOUT_PACKING_H
#define LM_LAYOUT_PACKING_H

#include "layout/layout.h"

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

typedef struct component_place {
    int plane; /* -1 if the set lacks the component */
    int channel;
} component_place;

/* Lists for layout.data_plane_at. They depend on the space and on the storage of the light. */
const data_plane *direction_plane(const texture_set *set, gpu_choice gpus, int index);
const data_plane *direction_and_luma_plane(const texture_set *set, gpu_choice gpus, int index);
const data_plane *direction_or_ratio_plane(const texture_set *set, gpu_choice gpus, int index);
const data_plane *unity_direction_plane(const texture_set *set, gpu_choice gpus, int index);
const data_plane *l1_plane(const texture_set *set, gpu_choice gpus, int index);
const data_plane *mono_l1_plane(const texture_set *set, gpu_choice gpus, int index);

/* COMPONENT_COUNT for an unused channel. */
component component_in(const texture_plane *plane, int channel);
component_place find_component(const texture_set *set, component wanted);

#endif
