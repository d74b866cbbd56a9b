/* log, rgbe, logluv, ycocg and lumachroma. test_shaders.c checks their decoders against GLSL. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "round_trip.h"
#include "sample_bake.h"
#include "scene.h"

static const char *const formats[] = {"log-rgb8", "rgbe-rgba8", "logluv-rgba8", "ycocg-bc3",
                                      "lumachroma-bc4-bc1"};
enum { FORMAT_COUNT = sizeof formats / sizeof *formats };

static void assert_bytes(const char *format, const char *options, const float light[3],
                         const uint8_t *expected)
{
    rgba_image source = {1, 1, (float[]){light[0], light[1], light[2], 1}};
    encoded_image encoded = encode_image(&source, format, options);
    assert_memory_equal(encoded.planes[0].data, expected, encoded.plane_bytes[0]);
    free_encoded(&encoded);
}

/* The bytes are worked out from the published formulas. */
static void texels_are_what_web_engines_expect(void **state)
{
    assert_bytes("log-rgb8", "mul=1 add=0", (float[]){0, 2, 256}, (uint8_t[]){0, 143, 255});
    assert_bytes("log-rgb8", "mul=2 add=-0.5", (float[]){0, 2, 15.99f}, (uint8_t[]){0, 159, 255});
    assert_bytes("rgbe-rgba8", NULL, (float[]){3, 1, 0.2f}, (uint8_t[]){191, 64, 13, 130});
    assert_bytes("rgbe-rgba8", NULL, (float[]){1, 0.2f, 0}, (uint8_t[]){255, 51, 0, 128});
    assert_bytes("rgbe-rgba8", NULL, (float[]){0, 0, 0}, (uint8_t[]){0, 0, 0, 0});
    /* X/Z = 60/255, Y/Z = 200/255 and 2 log2(Y) + 127 = 129.2. */
    assert_bytes("logluv-rgba8", NULL, (float[]){1.82617f, 1.94035f, 1.84814f},
                 (uint8_t[]){60, 200, 129, 51});
}

static float worst_relative_error(const rgba_image *source, const char *format)
{
    encoded_image encoded = encode_image(source, format, NULL);
    rgba_image decoded = decode_image(&encoded);
    float worst = 0;
    for (int n = 0; n < 4 * source->width * source->height; n++) {
        assert_true(isfinite(decoded.texels[n]));
        if (n % 4 < 3)
            worst = fmaxf(worst, fabsf(decoded.texels[n] - source->texels[n]) /
                                     (source->texels[n] > 0 ? source->texels[n] : 1e-5f));
    }
    assert_int_equal(encoded.report.clipped_texels, 0);
    free(decoded.texels);
    free_encoded(&encoded);
    return worst;
}

static void constant_maps_survive_at_any_level(void **state)
{
    static const float levels[] = {0, 3e-5f, 0.5f, 60000};
    rgba_image source = new_image(9, 11);
    for (int level = 0; level < 4; level++)
        for (int n = 0; n < FORMAT_COUNT; n++) {
            for (int at = 0; at < 4 * 9 * 11; at++)
                source.texels[at] = at % 4 == 3 ? 1 : levels[level];
            float error = worst_relative_error(&source, formats[n]);
            if (error > 0.04f)
                fail_msg("%s is %g off at %g", formats[n], error, levels[level]);
        }
    free(source.texels);
}

static void rgbe_and_logluv_span_the_whole_range(void **state)
{
    rgba_image source = new_image(500, 1);
    for (int at = 0; at < 4 * 500; at++)
        source.texels[at] =
            at % 4 == 3 ? 1 : 60000 * exp2f(-0.07f * (float)(at >> 2) - 0.3f * (float)(at % 4));
    assert_true(worst_relative_error(&source, "rgbe-rgba8") < 0.007f);
    assert_true(worst_relative_error(&source, "logluv-rgba8") < 0.04f);
    free(source.texels);
}

static void log_spends_no_codes_on_uncovered_texels(void **state)
{
    rgba_image source = {3, 1, (float[]){0.5f, 0.5f, 0.5f, 1, 2, 2, 2, 1, 900, 0, 0, 0}};
    encoded_image encoded = encode_image(&source, "log-rgb8", NULL);
    assert_memory_equal(encoded.planes[0].data, ((uint8_t[]){0, 0, 0, 255, 255, 255}), 6);
    free_encoded(&encoded);
}

static void coverage_lowers_the_error_of_the_block_formats(void **state)
{
    rgba_image source = synthetic_lightmap(90, 72, 2);
    uint32_t seed = 1;
    for (int at = 0; at < 4 * 90 * 72; at++)
        if (at % 4 < 3 && source.texels[at | 3] == 0)
            source.texels[at] = 0.2f * random_unit(&seed);
    for (int n = 3; n < FORMAT_COUNT; n++)
        assert_true(round_trip_error(&source, formats[n], "scale=8") <
                    0.8 * round_trip_error(&source, formats[n], "scale=8 coverage=none"));
    free(source.texels);
}

static void luma_reaches_black_beside_light(void **state)
{
    for (int n = 0; n < FORMAT_COUNT; n++)
        assert_true(brightest_near_black(formats[n], "quality=fast") < 0.0002f);
}

static void the_error_on_the_sample_room_holds(void **state)
{
    static const double limits[FORMAT_COUNT] = {0.00176, 0.00079, 0.0025, 0.0081, 0.0096};
    scene_bake bake = bake_scene(&(scene_request){.width = 64, .height = 64});
    for (int n = 0; n < FORMAT_COUNT; n++) {
        double error = round_trip_error(&(rgba_image){64, 64, bake.light}, formats[n], NULL);
        if (!(error <= limits[n]))
            fail_msg("%s has the error %.5f", formats[n], error);
    }
    free_scene_bake(&bake);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(texels_are_what_web_engines_expect),
        cmocka_unit_test(constant_maps_survive_at_any_level),
        cmocka_unit_test(rgbe_and_logluv_span_the_whole_range),
        cmocka_unit_test(log_spends_no_codes_on_uncovered_texels),
        cmocka_unit_test(coverage_lowers_the_error_of_the_block_formats),
        cmocka_unit_test(luma_reaches_black_beside_light),
        cmocka_unit_test(the_error_on_the_sample_room_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
