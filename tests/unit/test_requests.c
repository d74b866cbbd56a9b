/* What the plugin makes of names, numbers and JSON, good and bad. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "round_trip.h"

#include "base/text.h"

static void numbers_read_back_exactly(void **state)
{
    uint32_t seed = 1;
    for (int n = 0; n < 20000; n++) {
        float value = (2 * random_unit(&seed) - 1) * exp2f(80 * random_unit(&seed) - 40);
        char buffer[32];
        text out = text_in(buffer, sizeof buffer);
        text_add_number(&out, value);
        double read;
        assert_ptr_equal(read_number(buffer, &read), buffer + out.length);
        assert_true((float)read == value && strtof(buffer, NULL) == value);
    }
}

static void numbers_are_short(void **state)
{
    char buffer[64];
    text out = text_in(buffer, sizeof buffer);
    static const float values[] = {0, 2, 0.15f, -6.79f, 65500, 0.001f, 2e-7f, 1.5e12f};
    for (size_t n = 0; n < COUNT_OF(values); n++) {
        text_add_number(&out, values[n]);
        text_add(&out, " ");
    }
    assert_string_equal(buffer, "0 2 0.15 -6.79 65500 0.001 2e-7 1.5e12 ");
}

static void assert_refusal(lm_status status, const lm_error *error, lm_status expected,
                           const char *words)
{
    if (status != expected || !strstr(error->message, words))
        fail_msg("wanted %d with '%s', got %d: %s", expected, words, status, error->message);
}

static void bad_requests_say_what_would_work(void **state)
{
    static const struct {
        const char *format, *platform, *key, *value;
        uint32_t width, height;
        lm_status status;
        const char *words;
    } cases[] = {
        {"rgbm-bc9", NULL, NULL, NULL, 8, 8, LM_ERROR_REQUEST, "lumachroma-bc4-bc1"},
        {NULL, "amiga", NULL, NULL, 8, 8, LM_ERROR_REQUEST, "android"},
        {"hdr-bc6h", "ios", NULL, NULL, 8, 8, LM_ERROR_UNSUPPORTED, "hdr-rgb9e5"},
        {"dldr-pvrtc", NULL, NULL, NULL, 300, 200, LM_ERROR_UNSUPPORTED, "512x256"},
        {"dldr-pvrtc", "ios", NULL, NULL, 512, 256, LM_ERROR_UNSUPPORTED, "512x512"},
        {"dldr-pvrtc", NULL, NULL, NULL, 4, 4, LM_ERROR_UNSUPPORTED, "8x8"},
        {"hdr-bc6h", NULL, NULL, NULL, 32769, 4, LM_ERROR_UNSUPPORTED, "32768"},
        {"hdr-bc6h", NULL, "scale", "2", 8, 8, LM_ERROR_REQUEST, "quality, metric, coverage"},
        {"rgbm-bc3", NULL, "scael", "2", 8, 8, LM_ERROR_REQUEST, "scale, threshold"},
        {"rgbm-bc3", NULL, "method", "Joint\n", 8, 8, LM_ERROR_REQUEST, "'Joint?'; it takes joint"},
        {"rgbm-bc3", NULL, "threshold", "1", 8, 8, LM_ERROR_REQUEST, "0 to 0.99"},
        {"rgbm-bc3", NULL, "scale", "6,5", 8, 8, LM_ERROR_REQUEST, "decimal point"},
        {"rgbm-bc3", NULL, "scale", "nan", 8, 8, LM_ERROR_REQUEST, "auto or a number"},
        {"rgbm-bc3", NULL, "gamma", "1e999", 8, 8, LM_ERROR_REQUEST, "1 to 4"},
        {"scaled-rgb10a2", NULL, "curve", "srgb", 8, 8, LM_ERROR_UNSUPPORTED, "no sRGB form"},
        {"hdr-astc-4x4", "webgpu", NULL, NULL, 8, 8, LM_ERROR_UNSUPPORTED, "hdr-bc6h"},
    };
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        lm_option option = {cases[n].key, cases[n].value};
        lm_encoder_request request = {.struct_size = sizeof request,
                                      .width = cases[n].width,
                                      .height = cases[n].height,
                                      .format = cases[n].format,
                                      .platform = cases[n].platform,
                                      .options = &option,
                                      .option_count = option.key != NULL};
        lm_error error = {.struct_size = sizeof error};
        lm_codec *codec;
        assert_refusal(plugin()->open_encoder(&request, &codec, &error), &error, cases[n].status,
                       cases[n].words);
        assert_null(codec);
    }
}

enum { VK_BC3 = 137 };

/* Single quotes in `json` stand for double ones. */
static lm_status open_decoder(const char *json, lm_codec **codec, lm_error *error)
{
    char quoted[256];
    snprintf(quoted, sizeof quoted, "%s", json);
    for (char *at = quoted; (at = strchr(at, '\''));)
        *at = '"';
    lm_decoder_request request = {sizeof request, 8, 8, VK_BC3, .parameters = quoted};
    return plugin()->open_decoder(&request, codec, error);
}

static void parameters_may_hold_more_and_come_in_any_order(void **state)
{
    lm_codec *codec;
    assert_int_equal(
        open_decoder(" {'more' : {'scale':[1,{},null,'\\'}']}, 'gamma':2.0,\r\n"
                     "'scale':679E-2,'threshold':0.15,'encoding':'rgbm','version':1}\n",
                     &codec, NULL),
        LM_OK);
    char json[256];
    assert_int_equal(plugin()->parameters_json(codec, json, sizeof json, NULL, NULL), LM_OK);
    assert_string_equal(json, "{\"version\":1,\"format\":\"rgbm-bc3\",\"encoding\":\"rgbm\","
                              "\"scale\":6.79,\"threshold\":0.15,\"gamma\":2}");
    plugin()->close(codec, NULL);
}

static void bad_parameters_are_refused(void **state)
{
    static const struct {
        const char *json;
        lm_status status;
        const char *words;
    } cases[] = {
        {"", LM_ERROR_PARAMETERS, "JSON"},
        {"{'version':1,", LM_ERROR_PARAMETERS, "JSON"},
        {"{'version':1} x", LM_ERROR_PARAMETERS, "JSON"},
        {"{'a':'\\", LM_ERROR_PARAMETERS, "JSON"},
        {"{}", LM_ERROR_PARAMETERS, "version"},
        {"{'version':2,'encoding':'rgbm'}", LM_ERROR_UNSUPPORTED, "newer"},
        {"{'version':1}", LM_ERROR_PARAMETERS, "encoding"},
        {"{'version':1,'encoding':'rgbq'}", LM_ERROR_UNSUPPORTED, "rgbq"},
        {"{'version':1,'encoding':'rgbm','gamma':2}", LM_ERROR_PARAMETERS, "scale"},
        {"{'version':1,'encoding':'rgbm','scale':'auto'}", LM_ERROR_PARAMETERS, "scale"},
        {"{'version':1,'encoding':'rgbm','scale':-1}", LM_ERROR_PARAMETERS, "-1"},
        {"{'version':1,'format':'hdr-bc6h'}", LM_ERROR_PARAMETERS, "BC3_UNORM_BLOCK"},
        {"{'version':1,'format':'rgbm-bc3','encoding':'log'}", LM_ERROR_PARAMETERS, "log"},
        {"{'version':1,'encoding':'unity-rgbm'}", LM_ERROR_PARAMETERS, "BC3_SRGB_BLOCK"},
    };
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        lm_error error = {.struct_size = sizeof error};
        lm_codec *codec;
        assert_refusal(open_decoder(cases[n].json, &codec, &error), &error, cases[n].status,
                       cases[n].words);
    }
}

/* -1 if the platform lacks the format. */
static int rarity(const char *platform, const char *id)
{
    lm_format_info format = {.struct_size = sizeof format};
    for (uint32_t n = 0; plugin()->format_info(platform, n, &format, NULL) == LM_OK; n++)
        if (strcmp(format.id, id) == 0)
            return (format.flags & LM_FORMAT_RARE) != 0;
    return -1;
}

static void platforms_mark_what_only_some_gpus_sample(void **state)
{
    assert_int_equal(rarity("webgl", "hdr-bc6h"), 1);
    assert_int_equal(rarity("webgl", "rgbm-etc2"), 1);
    assert_int_equal(rarity("android", "scaled-bc1"), 1);
    assert_int_equal(rarity("android", "dldr-pvrtc"), 1);
    assert_int_equal(rarity("quest", "dldr-pvrtc"), -1);
    assert_int_equal(rarity(NULL, "log-rgb8"), 0);
    lm_platform_info platform = {.struct_size = sizeof platform};
    for (uint32_t n = 0; plugin()->platform_info(n, &platform, NULL) == LM_OK; n++) {
        assert_int_equal(rarity(platform.id, "log-rgb8"), 1);
        for (int tier = LM_TIER_LOW; tier <= LM_TIER_HIGH; tier++)
            assert_int_not_equal(rarity(platform.id, platform.tier_formats[tier]), 1);
        assert_int_equal(platform.apis == LM_API_WEBGL, strcmp(platform.id, "webgl") == 0);
    }
}

static void an_srgb_curve_raises_the_version(void **state)
{
    rgba_image source = synthetic_lightmap(8, 8, 1);
    encoded_image encoded = encode_image(&source, "scaled-bc1", "curve=srgb scale=4");
    char json[256];
    assert_int_equal(plugin()->parameters_json(encoded.codec, json, sizeof json, NULL, NULL),
                     LM_OK);
    assert_string_equal(json, "{\"version\":2,\"format\":\"scaled-bc1\",\"encoding\":\"scaled\","
                              "\"scale\":4,\"curve\":\"srgb\"}");
    enum { VK_BC1_SRGB = 132 };
    lm_decoder_request request = {sizeof request, 8, 8, VK_BC1_SRGB, .parameters = json};
    lm_codec *decoder;
    assert_int_equal(plugin()->open_decoder(&request, &decoder, NULL), LM_OK);
    plugin()->close(decoder, NULL);
    free_encoded(&encoded);
    free(source.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_back_exactly),
        cmocka_unit_test(numbers_are_short),
        cmocka_unit_test(bad_requests_say_what_would_work),
        cmocka_unit_test(parameters_may_hold_more_and_come_in_any_order),
        cmocka_unit_test(bad_parameters_are_refused),
        cmocka_unit_test(platforms_mark_what_only_some_gpus_sample),
        cmocka_unit_test(an_srgb_curve_raises_the_version),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
