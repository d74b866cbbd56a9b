/* Mesa, off screen, as an independent decoder and shader runner. For one thread.
 * A call that fails prints Mesa's reason and returns false. Results are RGBA floats, row 0 first.
 */
#ifndef LM_TESTS_GL_H
#define LM_TESTS_GL_H

#include <stdbool.h>

#include "lm_plugin.h"

typedef struct gl_texture {
    const lm_storage_info *storage; /* NULL: `blocks` holds RGBA floats */
    const void *blocks;             /* tightly packed */
    int width, height;
} gl_texture;

typedef struct gl_uniform {
    const char *name;
    float value;
} gl_uniform;

/* A fragment shader drawn over a whole target. It can use `uv`, from 0 to 1, and the samplers
 * `plane0`, `plane1`..., which filter bilinearly and clamp at the edges. */
typedef struct gl_pass {
    const char *functions;  /* GLSL 3.30 that `expression` calls; may be NULL */
    const char *expression; /* a vec4: "vec4(lm_decode(texture(plane0, uv)), 1.0)" */
    const gl_texture *textures;
    int texture_count;
    const gl_uniform *uniforms; /* those that the shader lacks are skipped */
    int uniform_count;
} gl_pass;

/* Mesa lacks PVRTC and ASTC HDR. */
bool gl_has_storage(const lm_storage_info *storage);
/* The stored values, before any sRGB curve. */
bool gl_decode(const gl_texture *texture, float *rgba);
bool gl_draw(const gl_pass *pass, int width, int height, float *rgba);

#endif
