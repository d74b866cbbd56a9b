/* rdo=N: the blocks stay ordinary ones, and the same however they are encoded. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mesa.h"
#include "round_trip.h"

static const char *const formats[] = {"hdr-bc6h",     "rgbm-bc3",          "scaled-bc1",
                                      "rgbm-etc2",    "scaled-etc1",       "scaled-astc-4x4",
                                      "hdr-astc-6x5", "unity-rgbm-bc3",    "rgbm-astc-12x12",
                                      "ycocg-bc3",    "lumachroma-bc4-bc1"};
enum { FORMATS = sizeof formats / sizeof *formats, FORMATS_IN_MESA = 5 };

static void assert_same_and_free(const encoded_image *expected, encoded_image actual)
{
    assert_same_blocks(expected, &actual);
    free_encoded(&actual);
}

static void blocks_depend_on_no_tile_or_tier(void **state)
{
    static const int sizes[2][2] = {{781, 9}, {9, 585}};
    for (int n = 0; n < FORMATS; n++) {
        rgba_image source = synthetic_lightmap(sizes[n % 2][0], sizes[n % 2][1], 3);
        unsetenv("LMCODEC_CPU");
        encoded_image whole = encode_image(&source, formats[n], "rdo=40");
        lm_codec_info info = info_of(&whole);
        assert_true((int)info.tile_width < source.width || (int)info.tile_height < source.height);
        setenv("LMCODEC_CPU", "avx2", 1);
        assert_same_and_free(&whole, encode_in_tiles(&source, formats[n], "rdo=40", 12, 5));
        setenv("LMCODEC_CPU", "baseline", 1);
        assert_same_and_free(&whole, encode_in_tiles(&source, formats[n], "rdo=40", 12, 7));
        free_encoded(&whole);
        free(source.texels);
    }
    unsetenv("LMCODEC_CPU");
}

static void zero_is_off(void **state)
{
    rgba_image source = synthetic_lightmap(40, 24, 2);
    for (int n = 0; n < FORMATS; n++) {
        encoded_image plain = encode_image(&source, formats[n], NULL);
        assert_same_and_free(&plain, encode_image(&source, formats[n], "rdo=0"));
        free_encoded(&plain);
    }
    free(source.texels);
}

static void mesa_decodes_the_blocks_as_we_do(void **state)
{
    rgba_image source = synthetic_lightmap(64, 48, 4);
    for (int n = 0; n < FORMATS_IN_MESA; n++) {
        encoded_image encoded = encode_image(&source, formats[n], "rdo=100");
        /* Mesa cuts BC1's and BC3's blends to 8 bits. */
        assert_true(distance_from_mesa(&encoded) < (n == 1 || n == 2 ? 2.01 / 255 : 1e-6));
        free_encoded(&encoded);
    }
    free(source.texels);
}

static void tiny_maps_keep_their_light_at_every_preset(void **state)
{
    static const char *const presets[] = {"fast", "default", "best"};
    static const int sizes[3][2] = {{1, 1}, {5, 7}, {23, 2}};
    for (int n = 0; n < 3 * FORMATS; n++) {
        rgba_image source = synthetic_lightmap(sizes[n % 3][0], sizes[n % 3][1], 5);
        char options[2][64];
        for (int k = 0; k < 2; k++)
            snprintf(options[k], sizeof *options, "quality=%s rdo=%d", presets[(n + n / 3) % 3],
                     25 * k);
        assert_true(round_trip_error(&source, formats[n / 3], options[1]) <
                    2 * round_trip_error(&source, formats[n / 3], options[0]) + 0.001);
        free(source.texels);
    }
}

static void any_light_stays_finite(void **state)
{
    rgba_image source = new_image(48, 24);
    uint32_t random = 1;
    for (int n = 0; n < 4 * source.width * source.height; n++)
        source.texels[n] = n % 4 == 3 ? 1 : n % 11 == 0 ? 0 : exp2f(random_unit(&random) * 48 - 30);
    for (int n = 0; n < 2 * FORMATS; n++) {
        encoded_image encoded =
            encode_image(&source, formats[n / 2], n % 2 ? "rdo=400" : "rdo=400 metric=rmse");
        rgba_image decoded = decode_image(&encoded);
        for (int at = 0; at < 4 * source.width * source.height; at++)
            assert_true(isfinite(decoded.texels[at]) && decoded.texels[at] >= 0);
        free(decoded.texels);
        free_encoded(&encoded);
    }
    free(source.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_depend_on_no_tile_or_tier),
        cmocka_unit_test(zero_is_off),
        cmocka_unit_test(mesa_decodes_the_blocks_as_we_do),
        cmocka_unit_test(tiny_maps_keep_their_light_at_every_preset),
        cmocka_unit_test(any_light_stays_finite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
