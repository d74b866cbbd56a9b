/* Every format gives the same blocks however, and on whatever, it is encoded. */
#include <fenv.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "round_trip.h"

/* ASTC's sizes share one code path, so one that is not square stands for them. */
static bool next_format(uint32_t *index, lm_format_info *format)
{
    *format = (lm_format_info){.struct_size = sizeof *format};
    while (plugin()->format_info(NULL, (*index)++, format, NULL) == LM_OK)
        if (!strstr(format->id, "-astc") || strstr(format->id, "astc-6x5"))
            return true;
    return false;
}

static rgba_image source_for(const lm_format_info *format)
{
    if (format->flags & LM_FORMAT_POWER_OF_TWO)
        return synthetic_lightmap(64, 32, 3);
    return strstr(format->id, "astc") ? synthetic_lightmap(37, 23, 3)
                                      : synthetic_lightmap(139, 37, 3);
}

static void assert_same_result(encoded_image *expected, encoded_image actual)
{
    char json[2][512];
    assert_int_equal(plugin()->parameters_json(expected->codec, json[0], 512, NULL, NULL), LM_OK);
    assert_int_equal(plugin()->parameters_json(actual.codec, json[1], 512, NULL, NULL), LM_OK);
    assert_string_equal(json[0], json[1]);
    assert_same_blocks(expected, &actual);
    assert_memory_equal(&expected->report, &actual.report, sizeof actual.report);
    free_encoded(&actual);
}

static void blocks_depend_on_no_tile_tier_or_rounding_mode(void **state)
{
    static const char *const presets[] = {"quality=fast", "quality=default", "quality=best"};
    lm_format_info format;
    for (uint32_t index = 0; next_format(&index, &format);)
        for (int q = 0; q < 3; q++) {
            rgba_image source = source_for(&format);
            unsetenv("LMCODEC_CPU");
            encoded_image whole = encode_image(&source, format.id, presets[q]);
            setenv("LMCODEC_CPU", "avx2", 1);
            fesetround(FE_UPWARD);
            encoded_image tiled = encode_in_tiles(&source, format.id, presets[q], 12, index);
            assert_int_equal(fegetround(), FE_UPWARD);
            fesetround(FE_TONEAREST);
            assert_same_result(&whole, tiled);
            setenv("LMCODEC_CPU", "baseline", 1);
            assert_same_result(&whole, encode_in_tiles(&source, format.id, presets[q], 32, 7));
            free_encoded(&whole);
            free(source.texels);
        }
    unsetenv("LMCODEC_CPU");
}

static void the_variable_caps_the_tier(void **state)
{
    setenv("LMCODEC_CPU", "baseline", 1);
    encoded_image image = open_image("hdr-rgba16f", NULL, 1, 1);
    unsetenv("LMCODEC_CPU");
    lm_codec_info info = {.struct_size = sizeof info};
    assert_int_equal(plugin()->codec_info(image.codec, &info, NULL), LM_OK);
    assert_string_equal(info.cpu, "baseline");
    free_encoded(&image);
}

/* About a tenth above what each format reaches. A new format needs a row. */
static double most_error(const char *format)
{
    static const struct {
        const char *format;
        double error;
    } rows[] = {
        {"hdr-bc6h", 0.0068},         {"hdr-astc-6x5", 0.0115},
        {"hdr-rgb9e5", 0.00025},      {"hdr-r11g11b10f", 0.0011},
        {"hdr-rgba16f", 0.00005},     {"rgbm-bc3", 0.0051},
        {"rgbm-etc2", 0.008},         {"rgbm-astc-6x5", 0.0115},
        {"rgbm-rgba8", 0.00048},      {"rgbm-rgba4", 0.0113},
        {"scaled-bc1", 0.03},         {"scaled-etc1", 0.032},
        {"scaled-astc-6x5", 0.0115},  {"scaled-rgb10a2", 0.0014},
        {"scaled-rgb8", 0.0054},      {"unity-rgbm-bc3", 0.0056},
        {"unity-rgbm-etc2", 0.0104},  {"unity-rgbm-astc-6x5", 0.0115},
        {"unity-rgbm-rgba8", 0.0006}, {"dldr-bc1", 0.025},
        {"dldr-etc1", 0.025},         {"dldr-astc-6x5", 0.012},
        {"dldr-rgb8", 0.0044},        {"log-rgb8", 0.002},
        {"rgbe-rgba8", 0.0005},       {"logluv-rgba8", 0.0023},
        {"ycocg-bc3", 0.0098},        {"lumachroma-bc4-bc1", 0.0102},
        {"hdr-uastc-4x4", 0.0075},    {"tone-rgba16", 0.00005},
    };
    for (size_t n = 0; n < sizeof rows / sizeof *rows; n++)
        if (strcmp(rows[n].format, format) == 0)
            return rows[n].error;
    return 0;
}

static void odd_sizes_round_trip(void **state)
{
    static const int sizes[][2] = {{1, 1}, {5, 7}, {9, 2}, {211, 67}};
    lm_format_info format;
    for (uint32_t index = 0; next_format(&index, &format);)
        for (int n = 0; n < 4 && !(format.flags & LM_FORMAT_POWER_OF_TWO); n++) {
            rgba_image source = synthetic_lightmap(sizes[n][0], sizes[n][1], 5);
            double error = round_trip_error(&source, format.id, "quality=fast");
            print_message("%s at %dx%d: %g\n", format.id, sizes[n][0], sizes[n][1], error);
            if (!(error < most_error(format.id)))
                fail_msg("%s at %dx%d has the error %g", format.id, sizes[n][0], sizes[n][1],
                         error);
            free(source.texels);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_depend_on_no_tile_tier_or_rounding_mode),
        cmocka_unit_test(the_variable_caps_the_tier),
        cmocka_unit_test(odd_sizes_round_trip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
