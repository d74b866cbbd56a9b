/* Directional sets through the ABI, and their measures, for tests and for the manual's figures. */
#ifndef LM_TESTS_DIRECTIONAL_SET_H
#define LM_TESTS_DIRECTIONAL_SET_H

#include "round_trip.h"
#include "scene.h"
#include "vec3.h"

#define UP ((vec3){0, 0, 1})

#define assert_close(actual, expected, tolerance)                          \
    do {                                                                   \
        double actual_ = (actual), expected_ = (expected);                 \
        if (!(fabs(actual_ - expected_) <= (tolerance)))                   \
            fail_msg("%s is %.8g, not %.8g", #actual, actual_, expected_); \
    } while (0)

enum { SET_IRRADIANCE, SET_AMBIENT, SET_HIGHLIGHT, SET_DIRECTION, SET_OUTPUTS };
enum { SET_NORMALS_INPUT = SCENE_SH_COUNT };

typedef struct set_inputs {
    int count;
    rgba_image images[SCENE_SH_COUNT + 1];
} set_inputs;

typedef struct set_outputs {
    rgba_image images[SET_OUTPUTS];
} set_outputs;

/* The result borrows the bake's memory. */
set_inputs inputs_of_bake(const scene_bake *bake, bool with_normals);
set_inputs new_inputs(int count, int width, int height);
void free_inputs(set_inputs *inputs);

encoded_image encode_set(const set_inputs *inputs, const char *format, const char *options);
/* The fit, before any compression. Its irradiance has coverage in alpha. */
set_outputs reference_of(const encoded_image *encoded, const set_inputs *inputs);
/* `inputs` supplies the normals of a set in world space, and may be NULL. */
set_outputs decode_set(const encoded_image *encoded, const set_inputs *inputs);
void free_outputs(set_outputs *outputs);

vec3 vector_at(const rgba_image *image, int texel);
void set_texel(const rgba_image *image, int texel, vec3 value, float alpha);
float luminance_of(vec3 colour);
vec3 shade_texel(const set_outputs *set, int texel, vec3 normal);
/* E(normal) of the radiance in the first nine images, of which absent ones are 0. */
vec3 irradiance_of_sh(const set_inputs *sh, int texel, vec3 normal);
/* The luminance of the three linear coefficients, as x, y and z. */
vec3 linear_band_of(const set_inputs *sh, int texel);
/* Leans each normal by the angle whose sine is `tilt`, in one of 7 ways that `turn` rotates. */
rgba_image tilted_normals(const rgba_image *flat, float tilt, int turn);
/* Texture coordinates, for draw_set. */
rgba_image texel_centres(int width, int height);
/* The mean angle between the directions, weighted by coverage and the highlight's luminance. */
double direction_error_degrees(const set_outputs *reference, const set_outputs *decoded);

/* Draws the set's own shader over its planes with bilinear filtering, in OSMesa. `places` holds
 * each pixel's texture coordinates; `normals` and, in world space, `surface_normals` are of its
 * size. */
rgba_image draw_set(const encoded_image *encoded, const rgba_image *places,
                    const rgba_image *normals, const rgba_image *surface_normals);

#endif
