/* How a map's range and coverage are found, and what happens to light outside them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "round_trip.h"

enum { SIDE = 96, TEXELS = SIDE * SIDE };

static double parameter_of(const encoded_image *encoded, const char *key)
{
    lm_parameter parameter = {.struct_size = sizeof parameter};
    for (int n = 0; plugin()->parameter_info(encoded->codec, n, &parameter, NULL) == LM_OK; n++)
        if (strcmp(parameter.key, key) == 0)
            return parameter.number;
    fail_msg("no parameter %s", key);
    return NAN;
}

static double scale_of(const rgba_image *source, const char *options)
{
    encoded_image encoded = encode_image(source, "rgbm-bc3", options);
    double scale = parameter_of(&encoded, "scale");
    free_encoded(&encoded);
    return scale;
}

static void set_texel(rgba_image *image, int at, float r, float g, float b, float alpha)
{
    memcpy(image->texels + 4 * at, (float[]){r, g, b, alpha}, 16);
}

static void trials_beat_a_fixed_range(void **state)
{
    static const char *const formats[] = {"rgbm-bc3", "rgbm-etc2", "rgbm-rgba4"};
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 1);
    for (int f = 0; f < 3; f++)
        assert_true(round_trip_error(&source, formats[f], NULL) <
                    round_trip_error(&source, formats[f], "scale=16 threshold=0.15"));
    free(source.texels);
}

static void given_numbers_are_kept(void **state)
{
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 1);
    assert_true(scale_of(&source, "scale=64") == 64);
    encoded_image encoded = encode_image(&source, "rgbm-bc3", "threshold=0.375");
    assert_true(parameter_of(&encoded, "threshold") == 0.375);
    free_encoded(&encoded);
    free(source.texels);
}

static void fireflies_and_infinities_leave_the_range_alone(void **state)
{
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 1);
    double clean = scale_of(&source, NULL);
    for (int n = 0; n < 8; n++)
        set_texel(&source, 5 + 2 * n + SIDE * 2 * n, 300.0f * (float)(n + 1), 200, 100, 1);
    assert_true(scale_of(&source, NULL) < 1.3 * clean);
    for (int n = 0; n < 200; n++)
        set_texel(&source, 60 * SIDE + n, INFINITY, 1e9f, 0, 1);
    assert_true(scale_of(&source, NULL) < 1.3 * clean);
    free(source.texels);
}

static void a_lamp_is_no_firefly(void **state)
{
    rgba_image source = new_image(SIDE, SIDE);
    for (int n = 0; n < TEXELS; n++) {
        float light = 0.05f + 8 / (1 + powf(hypotf(n % SIDE - 40, floorf(n / 96.0f) - 40), 2));
        set_texel(&source, n, light, light, light, 1);
    }
    assert_true(scale_of(&source, NULL) > 4);
    free(source.texels);
}

static void uncovered_light_leaves_the_range_alone(void **state)
{
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 1);
    double clean = scale_of(&source, NULL);
    for (int n = 0; n < TEXELS; n++)
        if (source.texels[4 * n + 3] == 0)
            set_texel(&source, n, 500, 500, 500, 0);
    assert_true(scale_of(&source, NULL) < 1.3 * clean);
    assert_true(scale_of(&source, "coverage=none") > 4 * clean);
    free(source.texels);
}

static uint64_t covered_texels(const rgba_image *source, const char *options)
{
    encoded_image encoded = encode_in_tiles(source, "rgbm-bc3", options, 16, 1);
    free_encoded(&encoded);
    return encoded.report.covered_texels;
}

static void coverage_follows_its_rule(void **state)
{
    rgba_image source = new_image(SIDE, SIDE);
    for (int n = 0; n < 100; n++)
        set_texel(&source, n, 0, 0, 1, 0);
    assert_int_equal(covered_texels(&source, NULL), TEXELS);
    assert_int_equal(covered_texels(&source, "coverage=alpha"), 0);
    assert_int_equal(covered_texels(&source, "coverage=nonblack"), 100);
    set_texel(&source, TEXELS - 1, 0, 0, 0, 0.5f);
    assert_int_equal(covered_texels(&source, NULL), 1);
    assert_int_equal(covered_texels(&source, "coverage=none"), TEXELS);
    free(source.texels);
}

static void empty_alpha_is_no_alpha(void **state)
{
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 3);
    encoded_image expected = encode_image(&source, "rgbm-bc3", "coverage=none");
    for (int n = 0; n < TEXELS; n++)
        source.texels[4 * n + 3] = 0;
    encoded_image actual = encode_in_tiles(&source, "rgbm-bc3", NULL, 20, 2);
    assert_same_blocks(&expected, &actual);
    free_encoded(&expected);
    free_encoded(&actual);
    free(source.texels);
}

static void bad_samples_are_cleaned_and_counted(void **state)
{
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 4);
    set_texel(&source, 15 + 16 * SIDE, 0, 0, 65504, 1);
    set_texel(&source, 0, 0, 0, 65504, 1);
    encoded_image expected = encode_image(&source, "rgbm-bc3", NULL);
    set_texel(&source, 15 + 16 * SIDE, NAN, -0.001f, INFINITY, 1);
    set_texel(&source, 0, -INFINITY, -0.0f, 1e20f, 1);
    encoded_image actual = encode_in_tiles(&source, "rgbm-bc3", NULL, 16, 3);
    assert_same_blocks(&expected, &actual);
    assert_int_equal(actual.report.nan_samples, 1);
    assert_int_equal(actual.report.negative_samples, 2);
    assert_int_equal(actual.report.overflowed_samples, 2);
    free_encoded(&expected);
    free_encoded(&actual);
    free(source.texels);
}

static void black_constant_and_very_dark_maps_keep_their_light(void **state)
{
    static const char *const formats[] = {"rgbm-bc3", "rgbm-etc2", "rgbm-rgba8", "scaled-bc1"};
    static const float levels[] = {0, 3e-6f, 5e-5f, 0.37f, 900, 65504};
    rgba_image source = new_image(8, 8);
    for (int f = 0; f < 4; f++)
        for (size_t l = 0; l < sizeof levels / sizeof *levels; l++) {
            for (int n = 0; n < 64; n++)
                set_texel(&source, n, levels[l], levels[l], levels[l], 1);
            encoded_image encoded = encode_image(&source, formats[f], NULL);
            rgba_image decoded = decode_image(&encoded);
            for (int c = 0; c < 3; c++)
                if (!(fabsf(decoded.texels[c] - levels[l]) <= 0.03f * levels[l]))
                    fail_msg("%s turns %g into %g", formats[f], levels[l], decoded.texels[c]);
            free(decoded.texels);
            free_encoded(&encoded);
        }
    free(source.texels);
}

/* A ramp of one hue, from 0 to three times the range. */
static rgba_image limited_ramp(const char *options, lm_tile_report *report)
{
    rgba_image source = new_image(300, 1);
    for (int x = 0; x < 300; x++)
        set_texel(&source, x, (float)x / 100, (float)x / 200, (float)x / 400, 1);
    encoded_image encoded = encode_image(&source, "scaled-rgb10a2", options);
    rgba_image decoded = decode_image(&encoded);
    *report = encoded.report;
    for (int x = 50; x < 300; x++) {
        assert_float_equal(decoded.texels[4 * x + 1] / decoded.texels[4 * x], 0.5, 0.005);
        assert_float_equal(decoded.texels[4 * x + 2] / decoded.texels[4 * x], 0.25, 0.005);
    }
    free_encoded(&encoded);
    free(source.texels);
    return decoded;
}

static void highlights_keep_their_hue(void **state)
{
    lm_tile_report report;
    rgba_image clamped = limited_ramp("scale=1", &report);
    assert_int_equal(report.clipped_texels, 199);
    assert_float_equal(clamped.texels[4 * 95], 0.95, 0.002);
    assert_true(clamped.texels[4 * 110] == 1);

    rgba_image soft = limited_ramp("scale=1 highlights=rolloff", &report);
    assert_true(soft.texels[4 * 70] == clamped.texels[4 * 70]);
    assert_true(soft.texels[4 * 110] < soft.texels[4 * 150]);
    assert_true(soft.texels[4 * 150] < soft.texels[4 * 299] && soft.texels[4 * 299] < 1);
    free(clamped.texels);
    free(soft.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trials_beat_a_fixed_range),
        cmocka_unit_test(given_numbers_are_kept),
        cmocka_unit_test(fireflies_and_infinities_leave_the_range_alone),
        cmocka_unit_test(a_lamp_is_no_firefly),
        cmocka_unit_test(uncovered_light_leaves_the_range_alone),
        cmocka_unit_test(coverage_follows_its_rule),
        cmocka_unit_test(empty_alpha_is_no_alpha),
        cmocka_unit_test(bad_samples_are_cleaned_and_counted),
        cmocka_unit_test(black_constant_and_very_dark_maps_keep_their_light),
        cmocka_unit_test(highlights_keep_their_hue),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
