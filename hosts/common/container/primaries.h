/* Which red, green and blue an image's numbers mean, and the way from there to BT.709. */
#ifndef LM_HOST_CONTAINER_PRIMARIES_H
#define LM_HOST_CONTAINER_PRIMARIES_H

#include <stddef.h>

#include "system/error.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CHROMATICITY_COUNT = 8 };

/* CIE x and y of red, green, blue and white. All zero stands for BT.709. */
typedef struct primaries {
    double xy[CHROMATICITY_COUNT];
} primaries;

/* These return false, and leave *found alone, for what they do not know. */

/* Takes any name that mentions them, as "ACEScg", "lin_rec2020_scene" and "Linear Rec.709" do. */
bool primaries_of_name(const char *name, primaries *found);
bool primaries_of_dfd_code(uint32_t code, primaries *found);  /* of KTX2 */
bool primaries_of_cicp_code(uint32_t code, primaries *found); /* of ITU-T H.273 */
/* False for numbers that span no colour space. */
bool primaries_of_xy(const double xy[CHROMATICITY_COUNT], primaries *found);

/* Within what rounding, or stating them under another white, explains. */
bool primaries_are_same(const primaries *a, const primaries *b);
bool primaries_are_bt709(const primaries *of);
/* "ACEScg", or "custom". */
const char *primaries_name(const primaries *of);
/* 0, which is "unspecified", if they have none. */
uint32_t primaries_dfd_code(const primaries *of);

typedef struct colour_matrix {
    double m[3][3];
} colour_matrix;

/* Its middle row weighs luminance. */
colour_matrix primaries_to_xyz(const primaries *from);
/* White stays white, by Bradford's transform. XYZ has no white of its own, so it is not adapted. */
colour_matrix primaries_to_bt709(const primaries *from);
/* Works in place on the first three floats of each texel. */
void convert_colours(const colour_matrix *matrix, float *texels, size_t count, size_t texel_floats);
void warn_of_conversion(warning_list *warnings, const primaries *from);

#ifdef __cplusplus
}
#endif

#endif
