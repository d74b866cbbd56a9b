/* Directional sets: the layouts of "Directional Lightmap Encoding Insights" (2018), and Unity's. */
#ifndef LM_LAYOUT_AHD_LAYOUTS_H
#define LM_LAYOUT_AHD_LAYOUTS_H

#include "layout/layout.h"

/* The highlight is divided by dz, so directions stay about 3 degrees above the horizon. */
#define AHD_LOWEST_DZ 0.05f

/* The outputs of an AHD layout. */
enum { AHD_IRRADIANCE, AHD_AMBIENT, AHD_HIGHLIGHT, AHD_DIRECTION };
/* The inputs of the source "ahd". In world space the normals follow them. */
enum { GIVEN_AMBIENT, GIVEN_HIGHLIGHT, GIVEN_DIRECTION, GIVEN_IMAGES };
/* The inputs and outputs of Unity's layout. */
enum { UNITY_LIGHT, UNITY_DIRECTION };

extern const layout ahd_classic_layout, ahd_irradiance_layout, ahd_rgb_layout, ahd_luma_layout;
extern const layout unity_directional_layout;

/* Otherwise the highlight is what the ambient leaves of the irradiance. */
static inline bool stores_highlight(const texture_set *set)
{
    return set->layout->further_lights >= AHD_HIGHLIGHT;
}

/* A stored highlight is divided by this. A range that suits Iz is too small for Iz / dz. */
static inline float highlight_headroom(const texture_set *set)
{
    return set->light.planes[0].storage->info.flags & LM_STORAGE_FLOAT ? 1 : 4;
}

DECLARE_KERNEL(layout_derive_fn, fit_sh);
DECLARE_KERNEL(layout_derive_fn, fit_linear);
DECLARE_KERNEL(layout_derive_fn, adopt_ahd);
DECLARE_KERNEL(layout_encode_fn, encode_ahd);
DECLARE_KERNEL(layout_resolve_fn, resolve_ahd);
void write_ahd_shader(const texture_set *set, text *out);

DECLARE_KERNEL(layout_derive_fn, derive_unity);
DECLARE_KERNEL(layout_encode_fn, encode_unity);
DECLARE_KERNEL(layout_resolve_fn, resolve_unity);
void write_unity_shader(const texture_set *set, text *out);

#endif
