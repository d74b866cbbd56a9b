/* What a mesh does to the light: seams, creases, tiny charts, pages and directional sets. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "mesh_scene.h"

enum { SIDE = 48 };

static const chart left = {0.04f, 0.05f, 0.37f, 0.8f}, right = {0.58f, 0.13f, 0.33f, 0.71f};

/* Two charts, flat or at a right angle. */
static lm_mesh *two_charts(bool is_creased)
{
    soup s = {0};
    add_quad(&s, 0, 0, 1, 0, left);
    add_quad(&s, 1, 0, is_creased ? 1 : 2, is_creased, right);
    return mesh_of(&s);
}

/* Noisy, with another level in each half. */
static rgba_image halves(float in_left, float in_right)
{
    uint32_t seed = 3;
    rgba_image image = new_image(SIDE, SIDE);
    for (int n = 0; n < SIDE * SIDE; n++) {
        float level = (n % SIDE < SIDE / 2 ? in_left : in_right) * (1 + 0.1f * random_unit(&seed));
        memcpy(&image.texels[4 * n], (float[]){level, level * 0.8f, level * 0.5f, 1},
               sizeof(float[4]));
    }
    return image;
}

static rgba_image reference_on(lm_mesh *mesh, const char *options, const rgba_image *inputs,
                               int count, int output)
{
    encoded_image encoded = open_on_mesh("hdr-rgba16f", options, SIDE, SIDE, mesh, NULL);
    encode_whole(&encoded, inputs, count);
    rgba_image image = output_of(plugin()->reference_tile, &encoded, inputs, count, output, 0);
    free_encoded(&encoded);
    return image;
}

static int changed_texels(const rgba_image *a, const rgba_image *b)
{
    int count = 0;
    for (int n = 0; n < a->width * a->height; n++)
        count += fabsf(a->texels[4 * n] - b->texels[4 * n]) > 1e-6f;
    return count;
}

static void seams_close_in_the_blocks(void **state)
{
    (void)state;
    lm_mesh *mesh = two_charts(false);
    rgba_image light = halves(0.3f, 0.5f);
    const char *const formats[] = {"hdr-bc6h", "rgbm-bc3", "hdr-astc-6x6", "rgbm-etc2"};
    for (size_t n = 0; n < sizeof formats / sizeof *formats; n++) {
        encoded_image encoded = open_on_mesh(formats[n], NULL, SIDE, SIDE, mesh, NULL);
        encode_whole(&encoded, &light, 1);
        rgba_image decoded = decode_image(&encoded);
        if (!(seam_gap(mesh, &decoded, 0) < seam_gap(mesh, &light, 0) / 15))
            fail_msg("%s leaves a gap of %g", formats[n], seam_gap(mesh, &decoded, 0));
        free(decoded.texels);
        free_encoded(&encoded);
    }
    free(light.texels);
    meshes()->close_mesh(mesh, NULL);
}

static void only_the_texels_of_a_smooth_seam_change(void **state)
{
    (void)state;
    lm_mesh *flat = two_charts(false), *creased = two_charts(true);
    rgba_image light = halves(0.3f, 0.5f), even = halves(0, 0);
    for (int n = 0; n < 4 * SIDE * SIDE; n++)
        even.texels[n] = 0.7f;
    rgba_image results[] = {
        reference_on(flat, NULL, &light, 1, 0), reference_on(flat, "seams=keep", &light, 1, 0),
        reference_on(creased, NULL, &light, 1, 0), reference_on(flat, NULL, &even, 1, 0)};
    assert_in_range(changed_texels(&results[0], &light), SIDE, 2 * (41 + 37));
    double met = sample_at(&results[0], right.u, 0.5, 0);
    assert_true(met > 0.36 && met < 0.47);
    assert_int_equal(changed_texels(&results[1], &light), 0);
    assert_int_equal(changed_texels(&results[2], &light), 0);
    assert_int_equal(changed_texels(&results[3], &even), 0);
    for (int n = 0; n < 4; n++)
        free(results[n].texels);
    free(light.texels);
    free(even.texels);
    meshes()->close_mesh(flat, NULL);
    meshes()->close_mesh(creased, NULL);
}

/* A chain of two tiny charts hangs on a lit chart, and a large black one on those. */
static void tiny_black_charts_take_their_neighbours_light(void **state)
{
    (void)state;
    const chart tiny[2] = {{0.6f, 0.1f, 0.004f, 0.015f}, {0.8f, 0.04f, 0.002f, 0.2f}};
    rgba_image light = halves(0.6f, 1e-8f);
    for (int is_creased = 0; is_creased < 2; is_creased++) {
        const float z = 0.01f * (float)is_creased;
        soup s = {0};
        add_quad(&s, 0, 0, 1, 0, left);
        add_quad(&s, 1, 0, 1.01f, z, tiny[0]);
        add_quad(&s, 1.01f, z, 1.02f, 0, tiny[1]);
        add_quad(&s, 5, 0, 5, 1, (chart){0.6f, 0.5f, 0.3f, 0.4f});
        lm_mesh *mesh = mesh_of(&s);
        rgba_image filled = reference_on(mesh, NULL, &light, 1, 0);
        for (int n = 0; n < 2; n++)
            assert_float_equal(sample_at(&filled, tiny[n].u, tiny[n].v + tiny[n].height / 2, 0),
                               0.63, 0.04);
        assert_true(sample_at(&filled, 0.6, 0.5, 0) < 1e-7);
        free(filled.texels);
        meshes()->close_mesh(mesh, NULL);
    }
    free(light.texels);
}

static void a_seam_may_join_two_pages(void **state)
{
    (void)state;
    soup s = {.pages = {0, 0, 1, 1}};
    add_quad(&s, 0, 0, 1, 0, (chart){0, 0, 0.5f, 1});
    add_quad(&s, 1, 0, 2, 0, (chart){0.5f, 0, 0.5f, 1});
    lm_mesh *mesh = mesh_of(&s);
    lm_codec *codec;
    lm_encoder_request request = {sizeof request, SIDE, SIDE, .layers = 1};
    assert_int_equal(plugin()->open_encoder(&request, &codec, NULL), LM_OK);
    assert_int_equal(meshes()->use_mesh(codec, mesh, NULL, NULL), LM_ERROR_REQUEST);
    plugin()->close(codec, NULL);
    request.layers = 2;
    assert_int_equal(plugin()->open_encoder(&request, &codec, NULL), LM_OK);
    assert_int_equal(meshes()->use_mesh(codec, mesh, NULL, NULL), LM_OK);

    rgba_image pages[2] = {halves(0.3f, 0.3f), halves(0.5f, 0.5f)};
    window_list windows;
    list_windows(pages, 2, &windows);
    for (uint32_t n = 0; n < 4; n++) {
        lm_tile tile = {sizeof tile,
                        .layer = n % 2,
                        .width = SIDE,
                        .height = SIDE,
                        .input_count = 1,
                        .output_count = 1,
                        .inputs = &windows.pointers[n % 2],
                        .outputs = &windows.pointers[n % 2]};
        assert_int_equal(
            (n < 2 ? plugin()->analyse_tile : plugin()->reference_tile)(codec, &tile, NULL), LM_OK);
        if (n == 1)
            assert_int_equal(plugin()->finish_analysis(codec, NULL), LM_OK);
    }
    assert_float_equal(sample_at(&pages[0], 0.5, 0.3, 0), sample_at(&pages[1], 0.5, 0.3, 0), 0.005);
    assert_true(texel_at(&pages[0], SIDE - 4, 9)[3] == 0 &&
                texel_at(&pages[1], SIDE - 4, 9)[3] > 0.99f);
    free(pages[0].texels);
    free(pages[1].texels);
    plugin()->close(codec, NULL);
    meshes()->close_mesh(mesh, NULL);
}

enum { IRRADIANCE, AMBIENT, HIGHLIGHT, DIRECTION };

/* Ambient, highlight, direction, and the normals of two_charts(true). */
static void make_ahd(rgba_image inputs[4])
{
    inputs[0] = halves(0.2f, 0.3f);
    inputs[1] = halves(0.6f, 0.4f);
    inputs[2] = new_image(SIDE, SIDE);
    inputs[3] = new_image(SIDE, SIDE);
    for (int n = 0; n < SIDE * SIDE; n++) {
        bool is_left = n % SIDE < SIDE / 2;
        memcpy(&inputs[2].texels[4 * n], (float[]){-0.6f, is_left ? 0.3f : -0.1f, 0.7f},
               sizeof(float[3]));
        inputs[3].texels[4 * n + (is_left ? 2 : 0)] = is_left ? 1 : -1;
    }
}

static void directions_are_stitched_in_world_space_alone(void **state)
{
    (void)state;
    lm_mesh *mesh = two_charts(false);
    rgba_image inputs[4];
    make_ahd(inputs);
    for (int is_world = 0; is_world < 2; is_world++)
        for (int output = IRRADIANCE; output <= DIRECTION; output++) {
            const char *options =
                is_world ? "layout=ahd-rgb source=ahd space=world" : "layout=ahd-rgb source=ahd";
            rgba_image image = reference_on(mesh, options, inputs, 3, output);
            if (output == DIRECTION && !is_world)
                assert_true(seam_gap(mesh, &image, 1) > 0.3);
            else
                assert_true(seam_gap(mesh, &image, 1) < 0.012);
            free(image.texels);
        }
    for (int n = 0; n < 4; n++)
        free(inputs[n].texels);
    meshes()->close_mesh(mesh, NULL);
}

static void the_mesh_stands_in_for_an_image_of_normals(void **state)
{
    (void)state;
    lm_mesh *mesh = two_charts(true);
    rgba_image inputs[4], highlights[2];
    make_ahd(inputs);
    for (int n = 0; n < 2; n++) {
        encoded_image encoded = open_on_mesh("hdr-rgba16f", "layout=ahd-rgb source=ahd space=world",
                                             SIDE, SIDE, mesh, NULL);
        encode_whole(&encoded, inputs, 3 + n);
        highlights[n] = output_of(plugin()->decode_tile, &encoded, inputs, 3 + n, HIGHLIGHT, 0);
        free_encoded(&encoded);
    }
    for (int x = 10; x < SIDE; x += SIDE / 2) {
        float wanted = *texel_at(&inputs[1], x, 20);
        assert_float_equal(*texel_at(&highlights[0], x, 20), wanted, 0.05 * wanted);
        assert_float_equal(*texel_at(&highlights[0], x, 20), *texel_at(&highlights[1], x, 20),
                           0.01);
    }
    for (int n = 0; n < 6; n++)
        free(n < 4 ? inputs[n].texels : highlights[n - 4].texels);
    meshes()->close_mesh(mesh, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(seams_close_in_the_blocks),
        cmocka_unit_test(only_the_texels_of_a_smooth_seam_change),
        cmocka_unit_test(tiny_black_charts_take_their_neighbours_light),
        cmocka_unit_test(a_seam_may_join_two_pages),
        cmocka_unit_test(directions_are_stitched_in_world_space_alone),
        cmocka_unit_test(the_mesh_stands_in_for_an_image_of_normals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
