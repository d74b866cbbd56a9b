#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "mesa.h"
#include "sample_bake.h"

static void mesa_decodes_any_bytes_as_we_do(void **state)
{
    static const char *const formats[] = {"hdr-rgba16f", "hdr-rgb9e5", "hdr-r11g11b10f",
                                          "rgbm-rgba8",  "rgbm-rgba4", "scaled-rgb10a2",
                                          "scaled-rgb8", "dldr-rgb8",  "unity-rgbm-rgba8"};
    rgba_image source = synthetic_lightmap(37, 29, 1);
    uint32_t seed = 1;
    for (size_t n = 0; n < sizeof formats / sizeof *formats; n++) {
        encoded_image encoded = encode_image(&source, formats[n], NULL);
        for (size_t at = 0; at < encoded.plane_bytes[0]; at++)
            ((uint8_t *)encoded.planes[0].data)[at] = (uint8_t)next_random(&seed);
        double distance = distance_from_mesa(&encoded);
        if (distance > 2e-6)
            fail_msg("%s is %g from Mesa", formats[n], distance);
        free_encoded(&encoded);
    }
    free(source.texels);
}

/* Texels from 2^-26 to 60000, with channels up to 16 times apart. */
static rgba_image wide_range_image(void)
{
    rgba_image image = new_image(67, 61);
    uint32_t seed = 2;
    for (float *texel = image.texels; texel < image.texels + 4 * 67 * 61; texel += 4) {
        float level = 60000 * exp2f(-42 * random_unit(&seed));
        for (int c = 0; c < 3; c++)
            texel[c] = level * exp2f(-4 * random_unit(&seed));
        texel[3] = 1;
    }
    return image;
}

static double float_step(double value, int mantissa_bits, int least_exponent)
{
    return ldexp(1, (int)fmax(floor(log2(value)), least_exponent) - mantissa_bits);
}

static double half_step(const float *texel, int c)
{
    return float_step(texel[c], 10, -14);
}

static double r11g11b10f_step(const float *texel, int c)
{
    return float_step(texel[c], c == 2 ? 5 : 6, -14);
}

static double rgb9e5_step(const float *texel, int c)
{
    double peak = fmaxf(fmaxf(texel[0], texel[1]), texel[2]), step = float_step(peak, 8, -16);
    return peak / step >= 511.5 ? 2 * step : step;
}

static void assert_nearest(const char *format, double (*step_at)(const float *texel, int c))
{
    rgba_image source = wide_range_image();
    encoded_image encoded = encode_image(&source, format, NULL);
    rgba_image decoded = decode_image(&encoded);
    for (int n = 0; n < 4 * source.width * source.height; n += 4)
        for (int c = 0; c < 3; c++)
            if (fabsf(decoded.texels[n + c] - source.texels[n + c]) >
                0.5 * step_at(source.texels + n, c))
                fail_msg("%s turns %g into %g", format, source.texels[n + c],
                         decoded.texels[n + c]);
    free(decoded.texels);
    free(source.texels);
    free_encoded(&encoded);
}

static void floats_round_to_the_nearest_value(void **state)
{
    assert_nearest("hdr-rgba16f", half_step);
    assert_nearest("hdr-r11g11b10f", r11g11b10f_step);
    assert_nearest("hdr-rgb9e5", rgb9e5_step);
}

static void overflow_becomes_the_largest_finite_value(void **state)
{
    static const char *const formats[] = {"hdr-rgba16f", "hdr-rgb9e5", "hdr-r11g11b10f"};
    rgba_image source = {1, 1, (float[]){INFINITY, 1e9f, 65504, 1}};
    for (int n = 0; n < 3; n++) {
        encoded_image encoded = encode_image(&source, formats[n], NULL);
        gl_texture texture = texture_of_plane(&encoded, 0);
        float texel[4];
        assert_true(gl_decode(&texture, texel));
        for (int c = 0; c < 3; c++)
            assert_true(texel[c] > 63000 && texel[c] <= 65504);
        free_encoded(&encoded);
    }
}

static void integers_round_to_the_nearest_code(void **state)
{
    rgba_image source = synthetic_lightmap(40, 30, 3);
    for (int top = 255; top <= 1023; top = 4 * top + 3) {
        encoded_image encoded =
            encode_image(&source, top == 255 ? "scaled-rgb8" : "scaled-rgb10a2", "scale=16");
        rgba_image stored = sample_image(&encoded);
        for (int n = 0; n < 4 * 40 * 30; n++) {
            double ideal = n % 4 == 3 ? 1 : sqrt(source.texels[n] / 16.0);
            assert_true(fabs(stored.texels[n] - ideal) * top <= 0.501);
        }
        free(stored.texels);
        free_encoded(&encoded);
    }
    free(source.texels);
}

static void the_search_beats_naive_rgbm_within_16_steps(void **state)
{
    rgba_image source = synthetic_lightmap(90, 72, 4);
    const char *naive = "scale=8 threshold=0.3 method=naive";
    const char *search = "scale=8 threshold=0.3 method=refit";
    const char *searches[] = {search, "scale=8 threshold=0.3"};
    for (int n = 0; n < 2; n++) {
        assert_true(round_trip_error(&source, "rgbm-rgba8", searches[n]) <
                    0.6 * round_trip_error(&source, "rgbm-rgba8", naive));
        assert_true(round_trip_error(&source, "rgbm-rgba4", searches[n]) <
                    0.8 * round_trip_error(&source, "rgbm-rgba4", naive));
    }
    encoded_image a = encode_image(&source, "rgbm-rgba8", naive);
    encoded_image b = encode_image(&source, "rgbm-rgba8", search);
    for (size_t at = 3; at < a.plane_bytes[0]; at += 4)
        assert_true(abs(((uint8_t *)a.planes[0].data)[at] - ((uint8_t *)b.planes[0].data)[at]) <=
                    16);
    free_encoded(&a);
    free_encoded(&b);
    free(source.texels);
}

/* With no threshold, 16 steps can multiply a dark texel's M several times over. */
static void filtering_a_dark_ramp_stays_clean(void **state)
{
    rgba_image source = new_image(200, 1);
    for (int n = 0; n < 4 * 200; n++)
        source.texels[n] =
            n % 4 == 3 ? 1 : 0.01f * powf(1.01f, (float)(n >> 2)) * (float)(3 + n % 4);
    encoded_image encoded = encode_image(&source, "rgbm-rgba8", "scale=16 threshold=0");
    rgba_image stored = sample_image(&encoded);
    for (const float *t = stored.texels, *s = source.texels; t < stored.texels + 4 * 199;
         t += 4, s += 4) {
        double blended = 16 * pow((t[1] + t[5]) * (t[3] + t[7]) / 4, 2);
        assert_true(fabs(blended / ((s[1] + s[5]) / 2) - 1) < 0.015);
    }
    free(stored.texels);
    free(source.texels);
    free_encoded(&encoded);
}

static void light_beside_black_filters_evenly(void **state)
{
    rgba_image source = new_image(40, 9);
    for (int n = 0; n < 4 * 40 * 9; n++)
        source.texels[n] = n % 4 == 3 ? 1 : n / 4 % 10 < 5 ? 0.3f * (float)(1 + n % 4) : 0;
    assert_true(filtered_error(&source, "rgbm-rgba8", "scale=8 threshold=0") <
                0.1 * filtered_error(&source, "rgbm-rgba8", "scale=8 threshold=0 method=refit"));
    free(source.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mesa_decodes_any_bytes_as_we_do),
        cmocka_unit_test(floats_round_to_the_nearest_value),
        cmocka_unit_test(overflow_becomes_the_largest_finite_value),
        cmocka_unit_test(integers_round_to_the_nearest_code),
        cmocka_unit_test(the_search_beats_naive_rgbm_within_16_steps),
        cmocka_unit_test(filtering_a_dark_ramp_stays_clean),
        cmocka_unit_test(light_beside_black_filters_evenly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
