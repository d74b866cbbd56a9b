/* The curves between light and an image's samples, and how files name them. */
#ifndef LM_HOST_IMAGE_CURVES_H
#define LM_HOST_IMAGE_CURVES_H

#include <stdio.h>

#include "image/image.h"

#ifdef __cplusplus
extern "C" {
#endif

float light_of_srgb(double value);
float srgb_of_light(double light);
/* Any curve but CURVE_BY_TYPE and CURVE_UNKNOWN. */
float light_of_sample(const image_curve *curve, double value);

/* The curve that raises samples to this power. 1 is linear, and 2.2 is how tools write sRGB. */
image_curve curve_of_gamma(double gamma);

/* Warns of chromaticities that span no colour space. */
void tag_by_xy(image_tags *tags, const double xy[CHROMATICITY_COUNT]);
/* Takes what the name of a colour space says, as OpenImageIO and OpenColorIO spell them:
 * "sRGB", "srgb_rec709_scene", "lin_ap1", "Gamma1.8". Primaries that are there already stay. */
void tag_by_colour_space(image_tags *tags, const char *name);
/* Takes the chunks of a PNG file that describe its colours. */
void tag_by_png_chunks(image_tags *tags, FILE *stream);

#ifdef __cplusplus
}
#endif

#endif
