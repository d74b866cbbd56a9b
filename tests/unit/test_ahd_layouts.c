/* The layouts of AHD sets, on every platform and in a real sampler. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "directional_set.h"

enum { SIDE = 32, LAYOUTS = 4 };

static const char *const layouts[LAYOUTS] = {"ahd-classic", "ahd-irradiance", "ahd-rgb",
                                             "ahd-luma"};

/* One of each kind of data plane, and the formats that a layout treats specially. */
static const struct target {
    const char *platform, *format;
    double degrees; /* the most mean direction error on a small, and so a hard, bake */
} targets[] = {
    {"standalone", "hdr-bc6h", 5.6},    {"standalone", "hdr-rgba16f", 0.01},
    {"standalone", "rgbm-bc3", 5.6},    {"standalone", "lumachroma-bc4-bc1", 5.6},
    {"webgl", "unity-rgbm-bc3", 5.2},   {"webgl", "log-rgb8", 0.4},
    {"webgl", "hdr-rgba16f", 0.05},     {"ios", "hdr-rgb9e5", 3},
    {"ios", "dldr-pvrtc", 3},           {"android", "dldr-bc1", 3},
    {"tvos", "unity-rgbm-astc-6x6", 6}, {"webgl", "hdr-bc6h", 5.6},
};
#define TARGETS (int)(sizeof targets / sizeof targets[0])

static scene_bake small_bakes[2]; /* in tangent and in world space */

static int bake_once(void **state)
{
    for (int world = 0; world < 2; world++)
        small_bakes[world] =
            bake_scene(&(scene_request){SIDE, SIDE, .world_space = world, .paths = 32});
    return 0;
}

static int free_bakes(void **state)
{
    free_scene_bake(&small_bakes[0]);
    free_scene_bake(&small_bakes[1]);
    return 0;
}

/* Case n is a target, a layout and a space. */
typedef struct set_case {
    const struct target *target;
    const char *layout;
    bool world;
    char options[128];
    set_inputs inputs;
} set_case;

static bool next_case(int *index, set_case *c)
{
    for (; *index < TARGETS * LAYOUTS * 2; ++*index) {
        *c =
            (set_case){&targets[*index / (2 * LAYOUTS)], layouts[*index / 2 % LAYOUTS], *index % 2};
        snprintf(c->options, sizeof c->options, "quality=fast layout=%s platform=%s space=%s",
                 c->layout, c->target->platform, c->world ? "world" : "tangent");
        c->inputs = inputs_of_bake(&small_bakes[c->world], c->world);
        ++*index;
        return true;
    }
    return false;
}

static vec3 surface_normal(const set_case *c, int texel)
{
    vec3 given = c->world ? vector_at(&c->inputs.images[SET_NORMALS_INPUT], texel) : UP;
    return vec3_dot(given, given) > 0 ? given : UP;
}

static void assert_shader_agrees(const set_case *c, const encoded_image *encoded,
                                 const set_outputs *decoded)
{
    rgba_image places = texel_centres(SIDE, SIDE), expected = new_image(SIDE, SIDE);
    rgba_image flat = new_image(SIDE, SIDE);
    for (int t = 0; t < SIDE * SIDE; t++)
        set_texel(&flat, t, surface_normal(c, t), 1);
    rgba_image tilted = tilted_normals(&flat, 0.5f, 0);
    for (int t = 0; t < SIDE * SIDE; t++)
        set_texel(&expected, t, shade_texel(decoded, t, vector_at(&tilted, t)),
                  c->inputs.images[0].texels[4 * t + 3]);
    rgba_image drawn = draw_set(encoded, &places, &tilted, c->world ? &flat : NULL);
    double error = display_error(&expected, &drawn);
    if (!(error < 2e-4))
        fail_msg("the shader of %s %s is off by %g", c->target->format, c->options, error);
    free(places.texels);
    free(expected.texels);
    free(flat.texels);
    free(tilted.texels);
    free(drawn.texels);
}

static void assert_flat_normal_gives_irradiance(const set_case *c, const set_outputs *decoded)
{
    for (int t = 0; t < SIDE * SIDE; t++) {
        float irradiance = vector_at(&decoded->images[SET_IRRADIANCE], t).y;
        assert_close(shade_texel(decoded, t, surface_normal(c, t)).y, irradiance,
                     1e-4 * irradiance);
    }
}

static void every_layout_round_trips_on_every_platform(void **state)
{
    set_case c;
    for (int index = 0; next_case(&index, &c);) {
        encoded_image encoded = encode_set(&c.inputs, c.target->format, c.options);
        set_outputs reference = reference_of(&encoded, &c.inputs),
                    decoded = decode_set(&encoded, &c.inputs);
        double degrees = direction_error_degrees(&reference, &decoded);
        if (!(degrees < c.target->degrees))
            fail_msg("%s %s: directions are %g degrees off", c.target->format, c.options, degrees);
        if (strcmp(c.layout, "ahd-classic") != 0)
            assert_flat_normal_gives_irradiance(&c, &decoded);
        assert_shader_agrees(&c, &encoded, &decoded);
        free_outputs(&reference);
        free_outputs(&decoded);
        free_encoded(&encoded);
    }
}

static void blocks_depend_on_no_tile_or_tier(void **state)
{
    set_case c;
    for (int index = 0, turn = 0; next_case(&index, &c); turn++) {
        if (strstr(c.target->format, "astc") && index % LAYOUTS != 0)
            continue;
        const char *options = c.options + (turn % 3 ? strlen("quality=fast ") : 0);
        encoded_image whole = encode_set(&c.inputs, c.target->format, options);
        setenv("LMCODEC_CPU", turn / 2 % 2 ? "avx2" : "baseline", 1);
        encoded_image tiled =
            encode_inputs(c.inputs.images, c.inputs.count, c.target->format, options, 12, index);
        unsetenv("LMCODEC_CPU");
        assert_same_blocks(&whole, &tiled);
        free_encoded(&whole);
        free_encoded(&tiled);
    }
}

static void assert_ambient_returns(const char *options, bool in_colour)
{
    set_inputs inputs = inputs_of_bake(&small_bakes[0], false);
    encoded_image encoded = encode_set(&inputs, "hdr-rgba16f", options);
    set_outputs reference = reference_of(&encoded, &inputs), decoded = decode_set(&encoded, NULL);
    for (int t = 0; t < SIDE * SIDE; t++) {
        vec3 expected = vector_at(&reference.images[SET_AMBIENT], t),
             actual = vector_at(&decoded.images[SET_AMBIENT], t);
        vec3 irradiance = vector_at(&reference.images[SET_IRRADIANCE], t);
        /* A half float's rounding, and a 16-bit ratio's. */
        assert_close(luminance_of(actual), luminance_of(expected),
                     5e-4 * luminance_of(expected) + 1e-5 * luminance_of(irradiance));
        if (in_colour) {
            assert_close(actual.x, expected.x, 5e-4 * expected.x + 1e-5 * irradiance.x);
            assert_close(actual.z, expected.z, 5e-4 * expected.z + 1e-5 * irradiance.z);
        }
    }
    free_outputs(&reference);
    free_outputs(&decoded);
    free_encoded(&encoded);
}

static void ratios_restore_the_ambient_at_texel_centres(void **state)
{
    assert_ambient_returns("layout=ahd-rgb", true);
    assert_ambient_returns("layout=ahd-luma", false);
}

/* The paper's figure 2: a light that points left beside darkness that points right. */
static void only_the_classic_layout_overshoots_between_texels(void **state)
{
    enum { STEPS = 17 };
    const float dz = 0.28f;
    set_inputs texels = new_inputs(3, 2, 1);
    set_texel(&texels.images[1], 0, (vec3){1, 1, 1}, 1);
    set_texel(&texels.images[2], 0, (vec3){-0.96f, 0, dz}, 1);
    set_texel(&texels.images[2], 1, (vec3){0.96f, 0, dz}, 1);
    rgba_image places = new_image(STEPS, 1), normals = new_image(STEPS, 1);
    for (int i = 0; i < STEPS; i++) {
        set_texel(&places, i, (vec3){0.25f + 0.5f * (float)i / (STEPS - 1), 0.5f, 0}, 1);
        set_texel(&normals, i, UP, 1);
    }
    for (int n = 0; n < LAYOUTS; n++) {
        char options[64];
        snprintf(options, sizeof options, "source=ahd layout=%s", layouts[n]);
        encoded_image encoded = encode_set(&texels, "hdr-rgba16f", options);
        rgba_image drawn = draw_set(&encoded, &places, &normals, NULL);
        bool is_classic = strcmp(layouts[n], "ahd-classic") == 0;
        for (int i = 0; i < STEPS; i += is_classic ? STEPS - 1 : 1)
            assert_close(vector_at(&drawn, i).x, dz * (1 - (float)i / (STEPS - 1)), 1e-3);
        if (is_classic) /* brighter than either texel */
            assert_close(vector_at(&drawn, STEPS / 2).x, 0.5, 1e-3);
        free(drawn.texels);
        free_encoded(&encoded);
    }
    free(places.texels);
    free(normals.texels);
    free_inputs(&texels);
}

static void a_highlight_brighter_than_any_irradiance_fits_a_scaled_format(void **state)
{
    set_inputs texels = new_inputs(3, 2, 1);
    for (int t = 0; t < 2; t++) {
        float dz = t ? 0.1f : 0.28f;
        set_texel(&texels.images[1], t, vec3_scale((vec3){1, 1, 1}, 1 / dz), 1);
        set_texel(&texels.images[2], t, (vec3){sqrtf(1 - dz * dz), 0, dz}, 1);
    }
    encoded_image encoded =
        encode_set(&texels, "rgbm-rgba8", "source=ahd layout=ahd-classic scale=1");
    set_outputs decoded = decode_set(&encoded, NULL);
    assert_close(vector_at(&decoded.images[SET_HIGHLIGHT], 0).x, 1 / 0.28, 0.02);
    for (int t = 0; t < 2; t++)
        assert_close(shade_texel(&decoded, t, UP).x, 1, 0.02);
    free_outputs(&decoded);
    free_encoded(&encoded);
    free_inputs(&texels);
}

static void desktop_luma_is_the_plain_lightmap_and_eight_bits_more(void **state)
{
    static const char *const formats[] = {"hdr-bc6h", "unity-rgbm-bc3", "rgbm-bc3"};
    scene_bake bake = bake_scene(&(scene_request){128, 128, .paths = 64});
    set_inputs inputs = inputs_of_bake(&bake, false);
    for (int n = 0; n < 3; n++) {
        encoded_image set = encode_set(&inputs, formats[n], "layout=ahd-luma platform=standalone");
        assert_int_equal(set.plane_count, 2);
        assert_true(8 * (set.plane_bytes[0] + set.plane_bytes[1]) <= (size_t)16 * 128 * 128);

        set_outputs reference = reference_of(&set, &inputs), decoded = decode_set(&set, NULL);
        const rgba_image *light = &reference.images[SET_IRRADIANCE];
        encoded_image plain = encode_image(light, formats[n], NULL);
        assert_same_blocks(&plain, &set);
        rgba_image flat = new_image(128, 128);
        for (int t = 0; t < 128 * 128; t++)
            set_texel(&flat, t, shade_texel(&decoded, t, UP), 1);
        assert_close(display_error(light, &flat),
                     round_trip_error(light, formats[n], "metric=sampled"), 1e-7);
        assert_close(direction_error_degrees(&reference, &decoded), 0, 1);

        free(flat.texels);
        free_outputs(&reference);
        free_outputs(&decoded);
        free_encoded(&plain);
        free_encoded(&set);
    }
    free_scene_bake(&bake);
}

/* Half of each block has no highlight, and directions that would spoil the other half's. */
static void directions_without_a_highlight_give_way(void **state)
{
    static const char *const options[] = {"source=ahd layout=ahd-luma", "source=ahd layout=ahd-rgb",
                                          "source=ahd platform=ios"};
    set_inputs texels = new_inputs(3, 16, 16);
    uint32_t seed = 1;
    for (int t = 0; t < 16 * 16; t++) {
        bool is_lit = t % 4 < 2;
        vec3 noise = {4 * random_unit(&seed) - 2, 4 * random_unit(&seed) - 2, 1};
        set_texel(&texels.images[0], t, (vec3){0.2f, 0.2f, 0.2f}, 1);
        set_texel(&texels.images[1], t, vec3_scale((vec3){1, 1, 1}, is_lit ? 1 : 0), 1);
        set_texel(&texels.images[2], t,
                  is_lit ? (vec3){0.3f + 0.1f * random_unit(&seed), 0.1f, 1} : noise, 1);
    }
    for (int n = 0; n < 3; n++) {
        encoded_image encoded = encode_set(&texels, "hdr-rgb9e5", options[n]);
        set_outputs reference = reference_of(&encoded, &texels),
                    decoded = decode_set(&encoded, NULL);
        assert_close(direction_error_degrees(&reference, &decoded), 0, 1);
        free_outputs(&reference);
        free_outputs(&decoded);
        free_encoded(&encoded);
    }
    free_inputs(&texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_round_trips_on_every_platform),
        cmocka_unit_test(blocks_depend_on_no_tile_or_tier),
        cmocka_unit_test(ratios_restore_the_ambient_at_texel_centres),
        cmocka_unit_test(only_the_classic_layout_overshoots_between_texels),
        cmocka_unit_test(a_highlight_brighter_than_any_irradiance_fits_a_scaled_format),
        cmocka_unit_test(desktop_luma_is_the_plain_lightmap_and_eight_bits_more),
        cmocka_unit_test(directions_without_a_highlight_give_way),
    };
    return cmocka_run_group_tests(tests, bake_once, free_bakes);
}
