/* The error where a sampler blends four texels. It blends colour and m apart, and the product of
 * the blends is off by their covariance, so a split that jumps about shows between texels.
 * Texels of other blocks are taken to follow the guide exactly. */
#ifndef LM_STORAGE_ETC_CORNERS_H
#define LM_STORAGE_ETC_CORNERS_H

#include "storage/etc/texels.h"

vfloat KERNEL(corner_error)(const etc_target *target, const etc_texels *texels);
/* Chooses each texel's paint and level again, given its neighbours', counting the corners too. */
void KERNEL(blend_texels)(const etc_target *target, const etc_colour *colour, const m_rule *rule,
                          etc_texels *texels);

#endif
