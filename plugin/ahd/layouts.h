/* Directional sets: the layouts of "Directional Lightmap Encoding Insights" (2018), and Unity's. */
#ifndef LM_AHD_LAYOUTS_H
#define LM_AHD_LAYOUTS_H

#include "codec.h"

/* The highlight is divided by dz, so directions stay about 3 degrees above the horizon. */
#define AHD_LOWEST_DZ 0.05f

/* The outputs of an AHD layout. */
enum { AHD_IRRADIANCE, AHD_AMBIENT, AHD_HIGHLIGHT, AHD_DIRECTION };
/* The inputs of the sources "sh" and "ahd". In world space the normals follow them. */
enum { SH_COEFFICIENTS = 9, SH_L1_COEFFICIENTS = 4 };
enum { GIVEN_AMBIENT, GIVEN_HIGHLIGHT, GIVEN_DIRECTION, GIVEN_IMAGES };
/* The inputs and outputs of Unity's layout. */
enum { UNITY_LIGHT, UNITY_DIRECTION };

extern const layout ahd_classic_layout, ahd_irradiance_layout, ahd_rgb_layout, ahd_luma_layout;
extern const layout unity_directional_layout;

static inline bool is_world_space(const lm_codec *codec)
{
    return choice_of(&codec->light.settings, OPTION_SPACE) == SPACE_WORLD;
}

/* ahd-classic divides its highlight by this. A range that suits Iz is too small for Iz / dz. */
static inline float highlight_headroom(const lm_codec *codec)
{
    return codec->light.planes[0].storage->info.flags & LM_STORAGE_FLOAT ? 1 : 4;
}

/* `sh` has SH_COEFFICIENTS patches, of which the last five may have NULL channels. `normals` is
 * NULL in tangent space. */
typedef void fit_sh_fn(const patch *sh, bool is_irradiance, const patch *normals,
                       const patch *outputs);
DECLARE_KERNEL(fit_sh_fn, fit_sh);

DECLARE_KERNEL(layout_derive_fn, derive_ahd);
DECLARE_KERNEL(layout_encode_fn, encode_ahd);
DECLARE_KERNEL(layout_resolve_fn, resolve_ahd);
void write_ahd_shader(const lm_codec *codec, text *out);

DECLARE_KERNEL(layout_derive_fn, derive_unity);
DECLARE_KERNEL(layout_encode_fn, encode_unity);
DECLARE_KERNEL(layout_resolve_fn, resolve_unity);
void write_unity_shader(const lm_codec *codec, text *out);

#endif
