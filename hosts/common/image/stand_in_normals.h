/* An AHD set in world space does not hold its surface normals, yet encoding it again takes some.
 * Any will do under which the decoded ambient and highlight add up to the decoded irradiance: they
 * give the same planes again. */
#ifndef LM_HOST_IMAGE_STAND_IN_NORMALS_H
#define LM_HOST_IMAGE_STAND_IN_NORMALS_H

#include "loader/plugin.h"

/* `outputs` are the decoder's, side by side in each of `count` texels. The normal goes into a
 * texel's last three floats. */
void add_stand_in_normals(const codec_description *codec, const lm_image *outputs, size_t count);

#endif
