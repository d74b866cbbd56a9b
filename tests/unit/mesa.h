/* An encoded image as Mesa's textures. */
#ifndef LM_TESTS_MESA_H
#define LM_TESTS_MESA_H

#include "gl.h"
#include "round_trip.h"

gl_texture texture_of_plane(const encoded_image *encoded, int plane);
/* The largest difference of any channel between Mesa's sampler and ours, on the first plane. Above
 * 1 it is relative. */
double distance_from_mesa(const encoded_image *encoded);

#endif
