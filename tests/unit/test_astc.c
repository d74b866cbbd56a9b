/* tests/hosts checks the blocks against the astcenc tool, which also decodes HDR. */
#ifndef LMCODEC_ASTC
int main(void)
{
    return 77;
}
#else

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "mesa.h"
#include "scene.h"
#include "storage/astc/sequence.h"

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

/* Between black and white, a texel must decode to about its rank, at every number of levels. */
static void weight_ranks_rise_as_the_library_decodes_them(void **state)
{
    astc_context *decoder = astc_open(&(astc_setup){ASTC_LDR, 4, 4, .decodes_only = true});
    astc_digit_codes codes;
    astc_list_digit_codes(&codes);
    uint64_t levels_seen = 0;
    uint32_t seed = 4;
    for (int bits = 0; bits < 2048; bits++) {
        astc_block block = {{(uint8_t)bits, (uint8_t)(bits >> 8)}}; /* two luminance endpoints */
        astc_mode mode;
        if (!astc_read_mode(decoder, &block, &mode) || mode.planes > 1 ||
            mode.grid_width * mode.grid_height < 16)
            continue;
        astc_sequence colors = astc_read_colors(&block, &mode);
        astc_sequence weights = astc_read_weights(&block, &mode);
        colors.ranks[1] = (uint8_t)(colors.levels - 1);
        astc_write_sequence(&codes, &colors, &block);
        for (int round = 0; round < 200; round++) {
            for (int n = 0; n < 16; n++)
                weights.ranks[n] = (uint8_t)(next_random(&seed) % weights.levels);
            astc_write_sequence(&codes, &weights, &block);
            astc_texels decoded;
            astc_decompress(decoder, 4, 4, &block, &decoded);
            for (int n = 0; n < 16; n++)
                assert_true(fabsf(decoded.texel[n][0] * (weights.levels - 1) - weights.ranks[n]) <
                            0.5);
            assert_memory_equal(astc_read_weights(&block, &mode).ranks, weights.ranks, 16);
        }
        levels_seen |= 1ull << weights.levels;
    }
    assert_int_equal(__builtin_popcountll(levels_seen), 11); /* 2 levels need a larger grid */
    astc_close(decoder);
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
        {"hdr-astc-6x6", "quality=fast", 0.0173},
        {"hdr-astc-6x6", "quality=default", 0.0135},
        {"hdr-astc-6x6", "quality=best", 0.0124},
        {"rgbm-astc-6x6", "quality=fast", 0.0179},
        {"rgbm-astc-6x6", "quality=default", 0.0143},
        {"rgbm-astc-6x6", "quality=best", 0.0131},
        {"unity-rgbm-astc-6x6", "method=naive", 0.0559},
        {"unity-rgbm-astc-6x6", "method=joint", 0.0161},
        {"scaled-astc-4x4", "quality=default", 0.0073},
    };
    rgba_image source = room();
    for (size_t n = 0; n < sizeof cases / sizeof *cases; n++) {
        double error = round_trip_error(&source, cases[n].format, cases[n].options);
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
        cmocka_unit_test(weight_ranks_rise_as_the_library_decodes_them),
        cmocka_unit_test(texels_that_no_filter_reads_cost_nothing),
        cmocka_unit_test(dim_texels_beside_a_lamp_do_not_turn_black),
        cmocka_unit_test(the_error_on_the_sample_room_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
#endif
