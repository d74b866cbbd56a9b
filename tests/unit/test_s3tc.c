#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "mesa.h"
#include "sample_bake.h"

static const char *const presets[] = {"quality=fast", "quality=default", "quality=best"};

static void random_blocks_decode_as_in_mesa(void **state)
{
    static const char *const formats[] = {"rgbm-bc3", "scaled-bc1", "lumachroma-bc4-bc1"};
    rgba_image black = new_image(128, 128);
    uint32_t seed = 1;
    for (int f = 0; f < 3; f++) {
        encoded_image encoded = encode_image(&black, formats[f], presets[0]);
        uint16_t *words = encoded.planes[0].data;
        /* Now and then both ends are the same, which is a mode's boundary. */
        for (size_t n = 0; n < encoded.plane_bytes[0] / 2; n++)
            words[n] = n % 28 == 1 ? words[n - 1] : (uint16_t)next_random(&seed);
        assert_true(distance_from_mesa(&encoded) <= 2.0 / 255);
        free_encoded(&encoded);
    }
    free(black.texels);
}

static void error_on_the_sample_bakes(void **state)
{
    static const struct {
        const char *format;
        double pins[2][3]; /* by lighting and preset */
    } rows[] = {
        {"rgbm-bc3", {{0.00637, 0.00510, 0.00474}, {0.00306, 0.00246, 0.00225}}},
        {"unity-rgbm-bc3", {{0.00666, 0.00529, 0.00491}, {0.00379, 0.00276, 0.00249}}},
        {"scaled-bc1", {{0.02206, 0.02082, 0.02111}, {0.01450, 0.01366, 0.01253}}},
        {"dldr-bc1", {{0.01978, 0.01863, 0.01834}, {0.02956, 0.02515, 0.02400}}},
    };
    for (scene_lighting lighting = SCENE_DAY; lighting <= SCENE_NIGHT; lighting++) {
        scene_bake owner;
        rgba_image source = bake_sample(lighting, &owner);
        for (size_t n = 0; n < sizeof rows / sizeof *rows; n++)
            for (int p = 0; p < 3; p++) {
                double error = round_trip_error(&source, rows[n].format, presets[p]);
                print_message("%s %d %s: %.6f\n", rows[n].format, lighting, presets[p], error);
                assert_true(error <= rows[n].pins[lighting][p]);
            }
        free_scene_bake(&owner);
    }
}

static void each_method_beats_the_simpler_one(void **state)
{
    scene_bake owner;
    rgba_image source = bake_sample(SCENE_DAY, &owner);
    double naive = round_trip_error(&source, "rgbm-bc3", "method=naive threshold=0.15");
    double refit = round_trip_error(&source, "rgbm-bc3", "method=refit threshold=0.15");
    double joint = round_trip_error(&source, "rgbm-bc3", NULL);
    assert_true(refit < naive);
    assert_true(joint < 0.7 * refit);
    free_scene_bake(&owner);
}

/* The error on a GPU that weighs the far end by `thirds` where a third is meant. */
static double error_on_gpu(const rgba_image *source, const encoded_image *encoded,
                           const float thirds[3])
{
    static const int shifts[3] = {11, 5, 0}, bits[3] = {5, 6, 5};
    rgba_image sampled = sample_image(encoded);
    const uint32_t *words = encoded->planes[0].data;
    for (int at = 0; at < source->width * source->height; at++) {
        int x = at % source->width, y = at / source->width;
        const uint32_t *color = words + 4 * (y / 4 * encoded->planes[0].columns + x / 4) + 2;
        uint32_t index = color[1] >> 2 * (y % 4 * 4 + x % 4) & 3;
        for (int c = 0; c < 3; c++) {
            float ends[2];
            for (int e = 0; e < 2; e++) {
                uint32_t code = color[0] >> (16 * e + shifts[c]) & ((1u << bits[c]) - 1);
                ends[e] = (float)(code << (8 - bits[c]) | code >> (2 * bits[c] - 8)) / 255;
            }
            float place = (float[]){0, 1, thirds[c], 1 - thirds[c]}[index];
            sampled.texels[4 * at + c] = ends[0] + (ends[1] - ends[0]) * place;
        }
    }
    rgba_image light = resolve_image(encoded, &sampled);
    double error = display_error(source, &light);
    free(sampled.texels);
    free(light.texels);
    return error;
}

static void inexact_thirds_cost_little(void **state)
{
    static const float amd[3] = {21 / 64.0f, 21 / 64.0f, 21 / 64.0f};
    static const float nvidia[3] = {1 / 3.0f, 80 / 256.0f, 1 / 3.0f};
    scene_bake owner;
    rgba_image source = bake_sample(SCENE_DAY, &owner);
    for (int p = 0; p < 3; p++) {
        encoded_image encoded = encode_image(&source, "rgbm-bc3", presets[p]);
        double ideal = error_on_gpu(&source, &encoded, (float[]){1 / 3.0f, 1 / 3.0f, 1 / 3.0f});
        assert_true(error_on_gpu(&source, &encoded, amd) < 1.1 * ideal);
        assert_true(error_on_gpu(&source, &encoded, nvidia) < 1.1 * ideal);
        free_encoded(&encoded);
    }
    free_scene_bake(&owner);
}

static void the_search_keeps_filtering_clean(void **state)
{
    scene_bake owner;
    rgba_image source = bake_sample(SCENE_DAY, &owner);
    double refit = filtered_error(&source, "rgbm-bc3", "method=refit threshold=0.15");
    for (int p = 1; p < 3; p++)
        assert_true(filtered_error(&source, "rgbm-bc3", presets[p]) < 0.9 * refit);
    free_scene_bake(&owner);
}

/* As at the edge of every chart in an atlas that has no coverage. */
static void black_beside_light_stays_black(void **state)
{
    rgba_image source = synthetic_lightmap(96, 96, 2);
    encoded_image encoded = encode_image(&source, "rgbm-bc3", "coverage=none");
    rgba_image decoded = decode_image(&encoded);
    for (int n = 0; n < 4 * 96 * 96; n++)
        if (n % 4 < 3 && source.texels[n | 3] == 0)
            assert_true(decoded.texels[n] < 1e-3);
    free(decoded.texels);
    free_encoded(&encoded);
    free(source.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_blocks_decode_as_in_mesa),
        cmocka_unit_test(error_on_the_sample_bakes),
        cmocka_unit_test(each_method_beats_the_simpler_one),
        cmocka_unit_test(inexact_thirds_cost_little),
        cmocka_unit_test(the_search_keeps_filtering_clean),
        cmocka_unit_test(black_beside_light_stays_black),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
