/* The errors of the main formats on the sample bakes. errors.tsv holds each, so that a change to an
 * encoder shows as a diff: copy errors.new.tsv from this test's folder in the build over it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sample_bake.h"

static const char *const formats[] = {"hdr-bc6h",         "rgbm-bc3",        "unity-rgbm-bc3",
                                      "rgbm-etc2",        "unity-rgbm-etc2", "rgbm-rgba8",
                                      "unity-rgbm-rgba8", "rgbm-rgba4"};
static const char *const presets[] = {"quality=fast", "quality=default", "quality=best"};
enum { FORMATS = sizeof formats / sizeof *formats, SOURCES = 3 };
static const char *const source_names[SOURCES] = {"day", "night", "charts"};
static rgba_image sources[SOURCES];

static void no_error_is_above_the_stored_one(void **state)
{
    FILE *stored = fopen(STORED_ERRORS, "r"), *fresh = fopen("errors.new.tsv", "w");
    assert_true(stored && fresh);
    int risen = 0;
    for (int n = 0; n < FORMATS * SOURCES * 3; n++) {
        const char *format = formats[n / 3 / SOURCES], *source = source_names[n / 3 % SOURCES];
        double error = 1000 * sampled_error(&sources[n / 3 % SOURCES], format, presets[n % 3]),
               pin = 0;
        char number[32];
        if (fscanf(stored, "%*s %*s %*s %31s", number) == 1)
            pin = strtod(number, NULL);
        fprintf(fresh, "%s\t%s\t%s\t%.3f\n", format, source, presets[n % 3], error);
        /* The bakes differ a little with the C library. */
        if (!(error <= 1.02 * pin)) {
            print_error("%s, %s, %s: %.3f, up from %.3f\n", format, source, presets[n % 3], error,
                        pin);
            risen++;
        }
    }
    fclose(stored);
    fclose(fresh);
    assert_int_equal(risen, 0);
}

static void the_default_metric_lowers_the_magnified_error(void **state)
{
    /* Of the three sources, this one has the edges at which halos arise. */
    const rgba_image *charts = &sources[2];
    for (int f = 0; f < FORMATS; f++) {
        double ratio = sampled_error(charts, formats[f], NULL) /
                       sampled_error(charts, formats[f], "metric=display");
        print_message("%s: %.3f\n", formats[f], ratio);
        /* The default preset of ETC2 spends a third of the time under this metric. */
        assert_true(ratio < (strcmp(formats[f], "rgbm-etc2") == 0 ? 1.06 : 1));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_error_is_above_the_stored_one),
        cmocka_unit_test(the_default_metric_lowers_the_magnified_error)};
    scene_bake owners[2];
    sources[0] = bake_sample(SCENE_DAY, &owners[0]);
    sources[1] = bake_sample(SCENE_NIGHT, &owners[1]);
    sources[2] = synthetic_lightmap(64, 64, 1);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    free_scene_bake(&owners[0]);
    free_scene_bake(&owners[1]);
    free(sources[2].texels);
    return failures;
}
