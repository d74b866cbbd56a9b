/* The default metric: the error of the magnified map. */
#include <stdlib.h>

#include "sample_bake.h"

static void the_default_lowers_the_magnified_error(void **state)
{
    static const struct {
        const char *format;
        double pins[2];    /* by lighting */
        double of_display; /* the most, over what metric=display gets */
    } rows[] = {
        {"rgbm-bc3", {0.0038, 0.0018}, 0.99},   {"unity-rgbm-bc3", {0.004, 0.0021}, 0.99},
        {"rgbm-etc2", {0.0039, 0.0022}, 0.97},  {"unity-rgbm-etc2", {0.0044, 0.0033}, 0.97},
        {"rgbm-rgba8", {0.00085, 0.00065}, 2},  {"unity-rgbm-rgba8", {0.0009, 0.0007}, 1.3},
        {"rgbm-rgba4", {0.0096, 0.0055}, 0.86}, {"hdr-bc6h", {0.003, 0.00167}, 1},
    };
    for (scene_lighting lighting = SCENE_DAY; lighting <= SCENE_NIGHT; lighting++) {
        scene_bake owner;
        rgba_image source = bake_sample(lighting, &owner);
        for (size_t n = 0; n < sizeof rows / sizeof *rows; n++) {
            double error = sampled_error(&source, rows[n].format, NULL);
            double ratio = error / sampled_error(&source, rows[n].format, "metric=display");
            print_message("%s %d: %.6f, %.3f\n", rows[n].format, lighting, error, ratio);
            assert_true(error <= rows[n].pins[lighting] && ratio <= rows[n].of_display);
        }
        free_scene_bake(&owner);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_default_lowers_the_magnified_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
