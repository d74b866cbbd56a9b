/* Unity's colour and direction maps, judged by Unity's own formula. */
#include <stdlib.h>

#include "directional_set.h"

enum { SIDE = 64, TEXELS = SIDE * SIDE, LIGHT = 0, DIRECTION = 1 };

typedef struct unity_maps {
    scene_bake bake;
    set_inputs inputs;
} unity_maps;

/* Like Unity's baker: the mean direction of the light, and a w that leaves flat surfaces alone. */
static int bake_maps(void **state)
{
    static unity_maps maps;
    maps.bake = bake_scene(&(scene_request){SIDE, SIDE, .world_space = true, .paths = 32});
    maps.inputs = (set_inputs){2, {{SIDE, SIDE, maps.bake.light}, new_image(SIDE, SIDE)}};
    set_inputs sh = inputs_of_bake(&maps.bake, true);
    for (int t = 0; t < TEXELS; t++) {
        float total = fmaxf(luminance_of(vector_at(&sh.images[0], t)) * sqrtf(3), 1e-9f);
        vec3 half = vec3_scale(linear_band_of(&sh, t), 0.5f / total);
        set_texel(&maps.inputs.images[DIRECTION], t, vec3_step(half, (vec3){1, 1, 1}, 0.5f),
                  vec3_dot(half, vector_at(&sh.images[SET_NORMALS_INPUT], t)) + 0.5f);
    }
    *state = &maps;
    return 0;
}

static int free_maps(void **state)
{
    unity_maps *maps = *state;
    free(maps->inputs.images[DIRECTION].texels);
    free_scene_bake(&maps->bake);
    return 0;
}

static rgba_image shade(const rgba_image *light, const rgba_image *direction,
                        const rgba_image *normals)
{
    rgba_image shaded = new_image(SIDE, SIDE);
    for (int t = 0; t < TEXELS; t++) {
        vec3 centred = vec3_step(vector_at(direction, t), (vec3){1, 1, 1}, -0.5f);
        float factor = (vec3_dot(vector_at(normals, t), centred) + 0.5f) /
                       fmaxf(direction->texels[4 * t + 3], 1e-4f);
        set_texel(&shaded, t, vec3_scale(vector_at(light, t), factor), light->texels[4 * t + 3]);
    }
    return shaded;
}

/* The error that the direction plane alone adds. */
static double shading_error(const unity_maps *maps, const rgba_image *direction, float tilt)
{
    rgba_image normals = tilted_normals(&(rgba_image){SIDE, SIDE, maps->bake.normals}, tilt, 0);
    rgba_image expected =
        shade(&maps->inputs.images[LIGHT], &maps->inputs.images[DIRECTION], &normals);
    rgba_image actual = shade(&maps->inputs.images[LIGHT], direction, &normals);
    double error = display_error(&expected, &actual);
    free(normals.texels);
    free(expected.texels);
    free(actual.texels);
    return error;
}

static void directions_are_judged_by_shading(void **state)
{
    static const struct {
        const char *format, *options;
        double flat, tilted;
    } cases[] = {
        {"hdr-bc6h", "source=unity-directional", 0.0014, 0.0021},
        {"unity-rgbm-bc3", "source=unity-directional platform=webgl", 0.0035, 0.0045},
        {"unity-rgbm-etc2", "source=unity-directional platform=android", 0.0026, 0.0033},
        {"hdr-rgba16f", "source=unity-directional", 1e-5, 1e-5},
    };
    const unity_maps *maps = *state;
    for (size_t n = 0; n < sizeof cases / sizeof cases[0]; n++) {
        encoded_image encoded = encode_set(&maps->inputs, cases[n].format, cases[n].options);
        set_outputs decoded = decode_set(&encoded, NULL);
        assert_close(shading_error(maps, &decoded.images[DIRECTION], 0), 0, cases[n].flat);
        assert_close(shading_error(maps, &decoded.images[DIRECTION], 0.5f), 0, cases[n].tilted);

        setenv("LMCODEC_CPU", "baseline", 1);
        encoded_image tiled =
            encode_inputs(maps->inputs.images, 2, cases[n].format, cases[n].options, 20, 1);
        unsetenv("LMCODEC_CPU");
        assert_same_blocks(&encoded, &tiled);
        free_outputs(&decoded);
        free_encoded(&encoded);
        free_encoded(&tiled);
    }
}

/* The formula divides by w, so an encoder that gives a dark texel up makes it glow. */
static void a_dark_texel_beside_lit_ones_stays_dark(void **state)
{
    set_inputs block = new_inputs(2, 4, 4);
    for (int t = 0; t < 16; t++) {
        bool is_dark = t < 4;
        set_texel(&block.images[LIGHT], t, vec3_scale((vec3){1, 1, 1}, is_dark ? 1e-4f : 0.1f), 1);
        set_texel(&block.images[DIRECTION], t,
                  is_dark ? (vec3){0.7f, 0.25f, 0.15f} : (vec3){0.45f, 0.55f, 0.95f},
                  is_dark ? 0.75f : 0.65f);
    }
    encoded_image encoded =
        encode_set(&block, "unity-rgbm-bc3", "source=unity-directional platform=webgl");
    set_outputs decoded = decode_set(&encoded, NULL);
    assert_close(decoded.images[DIRECTION].texels[3], 0.75, 0.03);
    free_outputs(&decoded);
    free_encoded(&encoded);
    free_inputs(&block);
}

static void the_shader_is_the_formula_of_unity(void **state)
{
    const unity_maps *maps = *state;
    encoded_image encoded = encode_set(&maps->inputs, "hdr-bc6h", "source=unity-directional");
    set_outputs decoded = decode_set(&encoded, NULL);
    rgba_image places = texel_centres(SIDE, SIDE);
    rgba_image normals = tilted_normals(&(rgba_image){SIDE, SIDE, maps->bake.normals}, 0.5f, 0);
    rgba_image expected = shade(&decoded.images[LIGHT], &decoded.images[DIRECTION], &normals);
    rgba_image drawn = draw_set(&encoded, &places, &normals, NULL);
    assert_close(display_error(&expected, &drawn), 0, 1e-4);
    free(places.texels);
    free(normals.texels);
    free(expected.texels);
    free(drawn.texels);
    free_outputs(&decoded);
    free_encoded(&encoded);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(directions_are_judged_by_shading),
        cmocka_unit_test(a_dark_texel_beside_lit_ones_stays_dark),
        cmocka_unit_test(the_shader_is_the_formula_of_unity),
    };
    return cmocka_run_group_tests(tests, bake_maps, free_maps);
}
