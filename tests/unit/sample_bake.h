/* What the tests of block encoders share: a small bake of the sample room, and filtering. */
#ifndef LM_TESTS_SAMPLE_BAKE_H
#define LM_TESTS_SAMPLE_BAKE_H

#include "round_trip.h"
#include "scene.h"

/* The image lasts until free_scene_bake(owner). */
rgba_image bake_sample(scene_lighting lighting, scene_bake *owner);
/* The light that the shader makes of sampled values. */
rgba_image resolve_image(const encoded_image *encoded, const rgba_image *sampled);
/* The filtered measure, for a format with a gamma of 2. */
double filtered_error(const rgba_image *source, const char *format, const char *options);

/* The sampled measure: four Gauss points between each four texels, against the nearest value
 * between the source blended in gamma 2.2 and in linear light. */
double sampled_error(const rgba_image *source, const char *format, const char *options);

/* The most light that is decoded between lit lines, where the source has only faint noise. Unlike
 * pure black, that tempts an encoder which weighs by the curve's slope. */
float brightest_near_black(const char *format, const char *options);

#endif
