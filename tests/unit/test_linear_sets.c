/* Godot's and Bakery's layouts, and signed BC6H. */
#include <stdlib.h>

#include "conventions.h"
#include "directional_set.h"
#include "mesa.h"

enum { WIDTH = 52, HEIGHT = 38, TEXELS = WIDTH * HEIGHT };

static const struct {
    bake_convention convention, stored;
    const char *format, *options;
} CASES[] = {
    {GODOT_PACKED, GODOT_PACKED, "hdr-bc6h", "source=godot-sh"},
    {GODOT_PACKED, GODOT_PACKED, "hdr-astc-6x6", "source=godot-sh quality=fast"},
    {GODOT_SIGNED, GODOT_SIGNED, "hdr-bc6h", "source=godot-sh form=signed"},
    {GODOT_SIGNED, GODOT_SIGNED, "hdr-rgba16f", "source=godot-sh form=signed"},
    {BAKERY_SH, BAKERY_SH, "hdr-bc6h", "source=bakery-sh"},
    {BAKERY_SH, BAKERY_SH, "rgbm-etc2", "source=bakery-sh platform=android quality=fast"},
    {BAKERY_SH, BAKERY_SH, "unity-rgbm-bc3", "source=bakery-sh platform=webgl"},
    {BAKERY_MONO, BAKERY_MONO, "hdr-bc6h", "source=bakery-monosh"},
    {BAKERY_MONO, BAKERY_MONO, "scaled-astc-5x5", "source=bakery-monosh quality=fast"},
    {GODOT_PACKED, BAKERY_MONO, "rgbm-rgba8", "source=godot-sh layout=bakery-monosh"},
};

static int bake_room(void **state)
{
    static scene_bake bake;
    bake = bake_scene(&(scene_request){WIDTH, HEIGHT, .world_space = true, .paths = 16});
    *state = &bake;
    return 0;
}

static int free_room(void **state)
{
    free_scene_bake(*state);
    return 0;
}

/* Free the first image's texels. */
static set_inputs inputs_by(const scene_bake *bake, bake_convention convention)
{
    float *images = store_by_convention(bake, convention);
    set_inputs inputs = {.count = convention_images(convention)};
    for (int n = 0; n < inputs.count; n++)
        inputs.images[n] = (rgba_image){WIDTH, HEIGHT, images + (size_t)n * 4 * TEXELS};
    return inputs;
}

/* As the engines' own shaders have it. */
static float engine_light(bake_convention convention, const rgba_image *images, int texel, int c,
                          vec3 n)
{
    float l0 = images[0].texels[4 * texel + c];
    vec3 l1 = vector_at(&images[1], texel);
    if (convention != BAKERY_MONO)
        l1 = (vec3){images[1].texels[4 * texel + c], images[2].texels[4 * texel + c],
                    images[3].texels[4 * texel + c]};
    vec3 unpacked = vec3_step((vec3){-1, -1, -1}, l1, 2), yzx = {n.y, n.z, n.x};
    if (convention == GODOT_SIGNED)
        return 0.282095f * l0 + 0.32573f * vec3_dot(l1, yzx);
    if (convention == GODOT_PACKED)
        return l0 * (1 + 4 * vec3_dot(unpacked, yzx));
    return fmaxf(0, l0 + 2 * l0 * vec3_dot(unpacked, n));
}

static void the_shader_and_the_plugin_shade_as_the_engine_does(void **state)
{
    const scene_bake *bake = *state;
    const lm_shading_v1 *shading;
    assert_int_equal(plugin()->get_extension(LM_SHADING_EXTENSION, (const void **)&shading, NULL),
                     LM_OK);
    rgba_image places = texel_centres(WIDTH, HEIGHT);
    rgba_image normals = tilted_normals(&(rgba_image){WIDTH, HEIGHT, bake->normals}, 0.9f, 0);
    for (size_t n = 0; n < sizeof CASES / sizeof *CASES; n++) {
        set_inputs inputs = inputs_by(bake, CASES[n].convention);
        encoded_image encoded = encode_set(&inputs, CASES[n].format, CASES[n].options);
        set_outputs decoded = decode_set(&encoded, NULL);
        rgba_image drawn = draw_set(&encoded, &places, &normals, NULL);
        for (int t = 0; t < TEXELS; t++) {
            const float *outputs[SET_OUTPUTS] = {0};
            for (int i = 0; i < convention_images(CASES[n].stored); i++)
                outputs[i] = decoded.images[i].texels + 4 * t;
            float light[3];
            assert_int_equal(
                shading->shade(encoded.codec, outputs, normals.texels + 4 * t, light, NULL), LM_OK);
            for (int c = 0; c < 3; c++) {
                float wanted =
                    engine_light(CASES[n].stored, decoded.images, t, c, vector_at(&normals, t));
                assert_close(light[c], wanted, 1e-5 * (1 + outputs[0][c]));
                assert_close(drawn.texels[4 * t + c], wanted, 1e-3 * (1 + outputs[0][c]));
            }
        }
        free(drawn.texels);
        free_outputs(&decoded);
        free_encoded(&encoded);
        free(inputs.images[0].texels);
    }
    free(places.texels);
    free(normals.texels);
}

static void blocks_depend_on_neither_tiles_nor_cpu(void **state)
{
    for (size_t n = 0; n < sizeof CASES / sizeof *CASES; n++) {
        set_inputs inputs = inputs_by(*state, CASES[n].convention);
        encoded_image whole = encode_set(&inputs, CASES[n].format, CASES[n].options);
        setenv("LMCODEC_CPU", "baseline", 1);
        encoded_image tiled =
            encode_inputs(inputs.images, inputs.count, CASES[n].format, CASES[n].options, 12, 1);
        unsetenv("LMCODEC_CPU");
        assert_same_blocks(&whole, &tiled);
        free_encoded(&whole);
        free_encoded(&tiled);
        free(inputs.images[0].texels);
    }
}

/* The first five bits take every value in turn: all 14 modes, and the four reserved ones. */
static void random_signed_blocks_decode_as_in_mesa(void **state)
{
    (void)state;
    set_inputs black = new_inputs(4, 256, 256);
    encoded_image encoded = encode_set(&black, "hdr-bc6h", "source=godot-sh form=signed");
    assert_int_equal(texture_of_plane(&encoded, 0).storage->vk_format, 144);
    uint8_t *bytes = encoded.planes[0].data;
    uint32_t seed = 1;
    for (size_t n = 0; n < encoded.plane_bytes[0]; n++) {
        uint32_t random = next_random(&seed);
        bytes[n] = (uint8_t)(n % 16 ? random : (random & ~31u) | (n / 16 & 31));
    }
    assert_close(distance_from_mesa(&encoded), 0, 0);
    free_encoded(&encoded);
    free_inputs(&black);
}

/* Flat blocks of either sign and any size, and one with both extremes. */
static void signed_blocks_keep_their_values_in_mesa(void **state)
{
    (void)state;
    enum { BLOCKS = 64, SAMPLES = 4 * 16 * BLOCKS };
    set_inputs inputs = new_inputs(4, 4, 4 * BLOCKS);
    for (int n = 0; n < SAMPLES; n++) {
        int block = n / 64;
        float size = block < 4 ? 65504 : exp2f((float)block / 3 - 12) * (1 + 0.3f * (float)(n % 4));
        bool is_negative = block == 0 ? n / 4 % 2 : (block >> n % 4) & 1;
        inputs.images[0].texels[n] = n % 4 == 3 ? 1 : size;
        inputs.images[1].texels[n] = is_negative ? -size : size;
    }
    encoded_image encoded = encode_set(&inputs, "hdr-bc6h", "source=godot-sh form=signed");
    gl_texture texture = texture_of_plane(&encoded, 1);
    rgba_image mesa = new_image(4, 4 * BLOCKS);
    assert_true(gl_decode(&texture, mesa.texels));
    for (int n = 0; n < SAMPLES; n++)
        if (n % 4 < 3)
            assert_close(mesa.texels[n] / inputs.images[1].texels[n], 1, 0.04);
    free(mesa.texels);
    free_encoded(&encoded);
    free_inputs(&inputs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_shader_and_the_plugin_shade_as_the_engine_does),
        cmocka_unit_test(blocks_depend_on_neither_tiles_nor_cpu),
        cmocka_unit_test(random_signed_blocks_decode_as_in_mesa),
        cmocka_unit_test(signed_blocks_keep_their_values_in_mesa),
    };
    return cmocka_run_group_tests(tests, bake_room, free_room);
}
