/* Maps in any units, and highlights far above white. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "round_trip.h"

enum { SIDE = 64, TEXELS = SIDE * SIDE };

static void scale_light(const rgba_image *image, float factor)
{
    for (int n = 0; n < 4 * image->width * image->height; n++)
        image->texels[n] *= n % 4 == 3 ? 1 : factor;
}

/* In the map's first units. */
static double error_in_units(const char *format, float factor, const char *options, float *exposure)
{
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 5);
    scale_light(&source, factor);
    encoded_image encoded = encode_in_tiles(&source, format, options, 16, 1);
    rgba_image decoded = decode_image(&encoded);
    scale_light(&source, 1 / factor);
    scale_light(&decoded, 1 / factor);
    double error = display_error(&source, &decoded);
    *exposure = info_of(&encoded).exposure;
    free_encoded(&encoded);
    free(source.texels);
    free(decoded.texels);
    return error;
}

static void other_units_get_the_same_error(void **state)
{
    static const char *const formats[] = {"hdr-bc6h", "rgbm-bc3", "rgbm-etc2", "scaled-bc1"};
    static const float factors[] = {1000, 0.001f};
    float exposure;
    for (size_t f = 0; f < sizeof formats / sizeof *formats; f++) {
        double own = error_in_units(formats[f], 1, NULL, &exposure);
        assert_true(exposure == 1);
        for (int n = 0; n < 2; n++) {
            double error = error_in_units(formats[f], factors[n], NULL, &exposure);
            print_message("%s times %g: %.3f, exposure %g\n", formats[f], factors[n], error / own,
                          exposure);
            assert_true(error < 1.25 * own);
            assert_true(exposure * factors[n] > 0.2f && exposure * factors[n] < 5);
        }
    }
    double chosen = error_in_units("rgbm-bc3", 1000, NULL, &exposure);
    assert_true(error_in_units("rgbm-bc3", 1000, "exposure=1", &exposure) > 1.1 * chosen);
    assert_true(exposure == 1);
}

static void many_lamps_leave_the_exposure_alone(void **state)
{
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 5);
    for (int n = 0; n < TEXELS; n += 10)
        source.texels[4 * n] = 500;
    encoded_image encoded = encode_image(&source, "hdr-rgb9e5", NULL);
    assert_true(info_of(&encoded).exposure == 1);
    free_encoded(&encoded);
    free(source.texels);
}

static void the_parameters_carry_the_exposure(void **state)
{
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 5);
    scale_light(&source, 1000);
    encoded_image first = encode_image(&source, "hdr-bc6h", NULL);
    encoded_image unanalysed = open_image("hdr-bc6h", NULL, SIDE, SIDE);
    assert_int_equal(plugin()->finish_analysis(unanalysed.codec, NULL), LM_OK);
    assert_true(info_of(&unanalysed).exposure == 1);

    char json[256];
    assert_int_equal(plugin()->parameters_json(first.codec, json, sizeof json, NULL, NULL), LM_OK);
    lm_encoder_request request = {sizeof request, SIDE, SIDE, .parameters = json};
    encoded_image second = {0};
    assert_int_equal(plugin()->open_encoder(&request, &second.codec, NULL), LM_OK);
    assert_int_equal(plugin()->finish_analysis(second.codec, NULL), LM_OK);
    assert_true(info_of(&second).exposure == info_of(&first).exposure &&
                info_of(&first).exposure < 0.01f);
    free_encoded(&first);
    free_encoded(&second);
    free_encoded(&unanalysed);
    free(source.texels);
}

/* Returns how many texels of 16 or more lost over a quarter of a channel. */
static uint64_t lost_highlights(const rgba_image *source, const encoded_image *encoded)
{
    rgba_image decoded = decode_image(encoded);
    uint64_t lost = 0;
    for (int n = 0; n < 4 * TEXELS; n += 4) {
        bool is_lost = false;
        for (int c = 0; c < 3 && source->texels[n] >= 16; c++)
            is_lost |= fabsf(decoded.texels[n + c] / source->texels[n + c] - 1) > 0.25f;
        lost += is_lost;
    }
    free(decoded.texels);
    return lost;
}

static void a_lone_highlight_survives_bc6h(void **state)
{
    static const char *const presets[] = {"quality=fast", "quality=default", "quality=best"};
    static const float levels[] = {20, 100, 1000, 60000};
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 2);
    for (int n = 0; n < 16; n++)
        for (int c = 0; c < 3; c++)
            source.texels[4 * (n / 4 * 5 * SIDE + n % 4 * 5) + c] =
                levels[(n + n / 4) % 4] * (1 - 0.3f * (float)(c * (n % 2)));
    for (int p = 0; p < 3; p++) {
        encoded_image encoded = encode_image(&source, "hdr-bc6h", presets[p]);
        assert_int_equal(lost_highlights(&source, &encoded), 0);
        assert_int_equal(encoded.report.clipped_texels, 0);
        free_encoded(&encoded);
    }
    free(source.texels);
}

static void a_lost_highlight_counts_as_clipped(void **state)
{
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 2);
    uint32_t seed = 1;
    uint64_t all_lost = 0;
    for (int n = 0; n < 64; n++)
        for (int c = 0; c < 3; c++)
            source.texels[4 * (n / 8 * SIDE + n % 8) + c] =
                exp2f((float)(5 + n % 11)) * (0.3f + 0.7f * random_unit(&seed));
    lm_format_info format = {.struct_size = sizeof format};
    for (uint32_t n = 0; plugin()->format_info(NULL, n, &format, NULL) == LM_OK; n++) {
        if (!(format.storage->flags & LM_STORAGE_FLOAT))
            continue;
        encoded_image encoded = encode_in_tiles(&source, format.id, "quality=fast", 12, n);
        uint64_t lost = lost_highlights(&source, &encoded);
        assert_in_range(encoded.report.clipped_texels, lost,
                        format.storage->block_width > 1 ? 64 : 0);
        all_lost += lost;
        free_encoded(&encoded);
    }
    assert_true(all_lost > 0);
    free(source.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_units_get_the_same_error),
        cmocka_unit_test(many_lamps_leave_the_exposure_alone),
        cmocka_unit_test(the_parameters_carry_the_exposure),
        cmocka_unit_test(a_lone_highlight_survives_bc6h),
        cmocka_unit_test(a_lost_highlight_counts_as_clipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
