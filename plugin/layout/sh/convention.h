/* How bakers store the first two bands of spherical harmonics. In each colour they all come to
 *
 *     E(n) = mean + lean . n
 *
 * The first image is L0, which gives the mean. The others are L1, which gives the lean. */
#ifndef LM_LAYOUT_SH_CONVENTION_H
#define LM_LAYOUT_SH_CONVENTION_H

#include "layout/layout.h"
#include "layout/vector3.h"

enum { MOST_L1_IMAGES = 3 };

typedef struct sh_convention {
    float mean_scale, lean_scale;
    bool is_ratio;  /* lean = lean_scale * (L1 - 0.5) * L0, with L1 from 0 to 1 */
    bool is_mono;   /* one image holds x, y and z for all colours */
    bool stays_lit; /* the engine's shader takes max(0, E) */
    int axes[3];    /* of the L1 images, or of the one image's channels */
} sh_convention;

/* That of the set's inputs, and that of its outputs and textures. */
const sh_convention *source_convention(const texture_set *set);
const sh_convention *stored_convention(const texture_set *set);

static inline int l1_image_count(const sh_convention *convention)
{
    return convention->is_mono ? 1 : MOST_L1_IMAGES;
}

/* Where the k-th part of a colour's lean is. */
typedef struct l1_place {
    int image, channel;
} l1_place;

static inline l1_place place_of_l1(const sh_convention *convention, int k, int colour)
{
    return convention->is_mono ? (l1_place){1, k} : (l1_place){1 + k, colour};
}

/* One colour. */
typedef struct linear_light {
    vfloat mean, lean[3];
} linear_light;

INLINE vector3 lean_of(const linear_light *light)
{
    return (vector3){light->lean[0], light->lean[1], light->lean[2]};
}

/* The lean that a step of 1 in L1 makes. */
INLINE vfloat lean_per_step(const sh_convention *convention, vfloat l0)
{
    return convention->is_ratio ? l0 * convention->lean_scale : v_splat(convention->lean_scale);
}

INLINE linear_light load_linear(const sh_convention *convention, const patch *images, int colour,
                                int at)
{
    vfloat l0 = v_load(images[0].channel[colour] + at), step = lean_per_step(convention, l0);
    linear_light light = {.mean = l0 * convention->mean_scale};
    for (int k = 0; k < 3; k++) {
        l1_place place = place_of_l1(convention, k, colour);
        vfloat l1 = v_load(images[place.image].channel[place.channel] + at);
        light.lean[convention->axes[k]] =
            step * (convention->is_ratio ? v_clamp(l1, 0, 1) - 0.5f : l1);
    }
    return light;
}

#endif
