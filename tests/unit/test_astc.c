/* tests/hosts checks the blocks against the astcenc tool, which also decodes HDR. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "mesa.h"
#include "scene.h"
#include "storage/astc/codec.h"

enum { SIDE = 48 };

static rgba_image room(void)
{
    scene_bake bake = bake_scene(&(scene_request){.width = SIDE, .height = SIDE});
    rgba_image image = new_image(SIDE, SIDE);
    memcpy(image.texels, bake.light, sizeof(float[SIDE][SIDE][4]));
    free_scene_bake(&bake);
    return image;
}

static void mesa_decodes_every_ldr_size_as_we_do(void **state)
{
    rgba_image source = synthetic_lightmap(31, 25, 2);
    lm_format_info format = {.struct_size = sizeof format};
    int checked = 0;
    for (uint32_t n = 0; plugin()->format_info(NULL, n, &format, NULL) == LM_OK; n++) {
        if (strncmp(format.id, "rgbm-astc", 9) != 0 && strcmp(format.id, "dldr-astc-6x6") != 0 &&
            strcmp(format.id, "unity-rgbm-astc-6x6") != 0)
            continue;
        encoded_image encoded = encode_image(&source, format.id, "quality=fast");
        assert_true(distance_from_mesa(&encoded) < 1.2 / 255);
        free_encoded(&encoded);
        checked++;
    }
    assert_int_equal(checked, 16);
    free(source.texels);
}

static void any_bytes_decode_to_finite_light(void **state)
{
    encoded_image encoded = open_image("hdr-astc-8x5", NULL, 256, 160);
    assert_int_equal(plugin()->finish_analysis(encoded.codec, NULL), LM_OK);
    uint32_t seed = 3;
    for (size_t at = 0; at < encoded.plane_bytes[0]; at++)
        ((uint8_t *)encoded.planes[0].data)[at] = (uint8_t)next_random(&seed);
    rgba_image decoded = decode_image(&encoded);
    for (int n = 0; n < 4 * 256 * 160; n++)
        assert_true(decoded.texels[n] >= 0 && decoded.texels[n] <= 65504);
    free(decoded.texels);
    free_encoded(&encoded);
}

static void every_legal_block_packs_as_it_unpacks(void **state)
{
    static astc_codes codes;
    list_astc_codes(&codes);
    const astc_size size = {12, 12};
    uint32_t seed = 4, weight_ranges = 0, color_ranges = 0;
    for (int round = 0; round < 50000; round++) {
        uint8_t bytes[16];
        for (int n = 0; n < 16; n++)
            bytes[n] = (uint8_t)(next_random(&seed) >> 8);
        astc_block first, second;
        memset(&first, 0, sizeof first);
        memset(&second, 0, sizeof second);
        astc_weight_mode mode;
        unpack_astc(&codes, size, bytes, &first, &mode);
        if (first.kind != ASTC_WEIGHTED)
            continue;
        pack_astc(&codes, size, &first, bytes);
        unpack_astc(&codes, size, bytes, &second, &mode);
        assert_int_equal(second.kind, ASTC_WEIGHTED);
        assert_memory_equal(first.endpoint_modes, second.endpoint_modes, first.regions);
        assert_memory_equal(first.values, second.values, sizeof first.values);
        assert_memory_equal(first.weights, second.weights, sizeof first.weights);
        assert_true(first.regions == 1 || first.seed == second.seed);
        assert_true(mode.planes == 1 || first.second_channel == second.second_channel);
        weight_ranges |= 1u << mode.range;
        color_ranges |= 1u << first.color_range;
    }
    assert_int_equal(__builtin_popcount(weight_ranges), ASTC_WEIGHT_RANGES);
    assert_int_equal(__builtin_popcount(color_ranges), ASTC_RANGES - ASTC_LEAST_COLOR_RANGE);
}

static void every_listed_recipe_is_legal_and_every_size_has_lists(void **state)
{
    static astc_book book;
    assert_int_equal(astc_recipe_list_count, 3 * 14 + 3);
    for (int n = 0; n < astc_recipe_list_count; n++) {
        const astc_recipe_list *list = &astc_recipe_lists[n];
        int listed = 0;
        while (listed < ASTC_LISTED_RECIPES && list->codes[listed])
            listed++;
        write_astc_book(list->size, list->content, false, &book);
        assert_int_equal(book.count, listed);
        write_astc_book(list->size, list->content, true, &book);
        assert_in_range(book.count, listed, BOOK_CAPACITY - 1);
    }
}

/* Mesa is such a GPU. */
static void unorm8_encodes_and_decodes_for_8_bits(void **state)
{
    rgba_image source = room();
    for (int at = 0; at < 4 * SIDE * SIDE; at++)
        source.texels[at] *= at % 4 == 3 ? 1 : 0.1f;
    encoded_image aware = encode_image(&source, "scaled-astc-4x4", "scale=16 astc_decode=unorm8");
    encoded_image unaware = encode_image(&source, "scaled-astc-4x4", "scale=16");
    assert_true(distance_from_mesa(&aware) < 0.0005);
    assert_true(distance_from_mesa(&unaware) > 0.003);
    rgba_image decoded = decode_image(&aware);
    memcpy(aware.planes[0].data, unaware.planes[0].data, aware.plane_bytes[0]);
    rgba_image cut_down = decode_image(&aware);
    assert_true(display_error(&source, &decoded) < 0.85 * display_error(&source, &cut_down));
    free(cut_down.texels);
    free(decoded.texels);
    free_encoded(&aware);
    free_encoded(&unaware);
    free(source.texels);
}

static void black_gutter_stays_black(void **state)
{
    rgba_image source = room();
    for (int n = 0; n < SIDE * SIDE; n++)
        if (n % SIDE % 17 > 13 || n / SIDE % 19 > 15)
            memset(source.texels + 4 * n, 0, sizeof(float[4]));
    encoded_image encoded = encode_image(&source, "hdr-astc-6x6", NULL);
    rgba_image decoded = decode_image(&encoded);
    double leaked = 0, lit = 0;
    for (int n = 0; n < SIDE * SIDE; n++) {
        leaked += n % SIDE % 17 == 14 && n / SIDE % 19 < 16 ? decoded.texels[4 * n + 1] : 0;
        lit += n % SIDE % 17 == 13 ? source.texels[4 * n + 1] : 0;
    }
    assert_true(leaked < 0.001 * lit);
    free(decoded.texels);
    free_encoded(&encoded);
    free(source.texels);
}

static void texels_that_no_filter_reads_cost_nothing(void **state)
{
    static const char *const cases[][2] = {{"hdr-astc-6x6", NULL},
                                           {"rgbm-astc-6x6", "scale=4 threshold=0.2"}};
    for (int n = 0; n < 2; n++) {
        rgba_image source = synthetic_lightmap(6, 6, 5);
        for (int texel = 12; texel < 36; texel++)
            source.texels[4 * texel + 3] = 0;
        encoded_image clean = encode_image(&source, cases[n][0], cases[n][1]);
        uint32_t seed = 5;
        for (int at = 4 * 18; at < 4 * 36; at++)
            source.texels[at] = at % 4 == 3 ? 0 : 3 * random_unit(&seed);
        encoded_image littered = encode_image(&source, cases[n][0], cases[n][1]);
        assert_same_blocks(&clean, &littered);
        free_encoded(&clean);
        free_encoded(&littered);
        free(source.texels);
    }
}

static void dim_texels_beside_a_lamp_do_not_turn_black(void **state)
{
    rgba_image source = new_image(12, 12);
    for (int at = 0; at < 4 * 144; at++)
        source.texels[at] = at % 4 == 3 ? 1 : at / 4 % 12 < 3 ? 30 : 0.01f;
    encoded_image encoded = encode_image(&source, "unity-rgbm-astc-6x6", NULL);
    rgba_image decoded = decode_image(&encoded);
    for (int at = 0; at < 4 * 144; at++)
        assert_true(fabsf(decoded.texels[at] / source.texels[at] - 1) < 0.3);
    free(decoded.texels);
    free(source.texels);
    free_encoded(&encoded);
}

static void the_error_on_the_sample_room_holds(void **state)
{
    static const struct {
        const char *format, *options;
        double limit;
    } cases[] = {
        {"hdr-astc-6x6", "quality=fast", 0.021},
        {"hdr-astc-6x6", "quality=default", 0.0128},
        {"hdr-astc-6x6", "quality=best", 0.0116},
        {"rgbm-astc-6x6", "quality=fast", 0.0140},
        {"rgbm-astc-6x6", "quality=default", 0.0127},
        {"rgbm-astc-6x6", "quality=best", 0.0122},
        {"unity-rgbm-astc-6x6", "method=naive", 0.0300},
        {"unity-rgbm-astc-6x6", "method=joint", 0.0145},
        {"scaled-astc-4x4", "quality=default", 0.0062},
    };
    rgba_image source = room();
    for (size_t n = 0; n < sizeof cases / sizeof *cases; n++) {
        double error = round_trip_error(&source, cases[n].format, cases[n].options);
        print_message("%s with %s: %.5f\n", cases[n].format, cases[n].options, error);
        if (!(error <= cases[n].limit))
            fail_msg("%s with %s has the error %.5f", cases[n].format, cases[n].options, error);
    }
    free(source.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mesa_decodes_every_ldr_size_as_we_do),
        cmocka_unit_test(any_bytes_decode_to_finite_light),
        cmocka_unit_test(every_legal_block_packs_as_it_unpacks),
        cmocka_unit_test(every_listed_recipe_is_legal_and_every_size_has_lists),
        cmocka_unit_test(unorm8_encodes_and_decodes_for_8_bits),
        cmocka_unit_test(black_gutter_stays_black),
        cmocka_unit_test(texels_that_no_filter_reads_cost_nothing),
        cmocka_unit_test(dim_texels_beside_a_lamp_do_not_turn_black),
        cmocka_unit_test(the_error_on_the_sample_room_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
