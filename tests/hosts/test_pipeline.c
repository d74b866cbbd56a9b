/* The calls that an editor or add-on makes: pixels in memory, progress and cancel. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#undef fail /* the hosts have a function of this name */
#include "pipeline/convert.h"
#include "system/common.h"
#include "system/file.h"

enum { WIDTH = 90, HEIGHT = 70 };

static host_plugin plugin;
static float pixels[HEIGHT][WIDTH][4];
static char folder[] = "lmcodec-pipeline-XXXXXX";
static char *output;

static lm_image upright(void)
{
    return (lm_image){sizeof(lm_image), LM_TYPE_FLOAT,    pixels,
                      .width = WIDTH,   .height = HEIGHT, .channels = 4};
}

static char *file_of(const convert_settings *settings, lm_image image, size_t *size)
{
    convert_result result;
    host_error error;
    assert_true(convert_pixels(plugin.api, settings, "memory", &image, output, &result, &error));
    convert_result_free(&result);
    char *bytes = file_read_all(output, 1 << 20, size, &error);
    assert_int_equal(remove(output), 0);
    return bytes;
}

static void a_negative_stride_equals_a_flip(void **state)
{
    (void)state;
    lm_image upside_down = upright();
    upside_down.data = pixels[HEIGHT - 1];
    upside_down.row_stride = -(int64_t)sizeof pixels[0];
    size_t sizes[2];
    char *flipped = file_of(&(convert_settings){.flip = true}, upright(), &sizes[0]);
    char *strided = file_of(&(convert_settings){.bottom_up = true}, upside_down, &sizes[1]);
    assert_int_equal(sizes[0], sizes[1]);
    assert_memory_equal(flipped, strided, sizes[0]);
    free(flipped);
    free(strided);
}

static void one_lightmap_is_measured_in_many_formats(void **state)
{
    (void)state;
    static const char *const from_worst_to_best[] = {"dldr-bc1", "hdr-bc6h", "hdr-rgba16f"};
    convert_settings settings = {.measure = MEASURE_TEXELS};
    lm_image image = upright();
    host_error error;
    lightmap *map = lightmap_from_image(plugin.api, &settings,
                                        image_from_memory("memory", &image, &error), &error);
    double worse = 1;
    for (size_t i = 0; i < COUNT_OF(from_worst_to_best); i++) {
        convert_result result;
        settings.format = from_worst_to_best[i];
        assert_true(convert_lightmap(plugin.api, &settings, map, NULL, &result, &error));
        assert_int_equal(result.file_count, 0);
        assert_true(result.error.display > 0 && result.error.display < worse);
        worse = result.error.display;
        convert_result_free(&result);
    }
    lightmap_close(map);
}

typedef struct watcher {
    pthread_t thread;
    double done, cancel_at;
    bool misbehaved;
} watcher;

static bool watch(void *user, double done)
{
    watcher *seen = user;
    seen->misbehaved |= done < seen->done || done > 1 || seen->done >= seen->cancel_at ||
                        !pthread_equal(seen->thread, pthread_self());
    seen->done = done;
    return done < seen->cancel_at;
}

static void progress_rises_on_the_callers_thread_and_cancels(void **state)
{
    (void)state;
    static const double cancel_points[] = {0.05, 0.5, 0.99, 2};
    for (size_t i = 0; i < COUNT_OF(cancel_points); i++) {
        watcher seen = {pthread_self(), .cancel_at = cancel_points[i]};
        convert_settings settings = {.format = "rgbm-rgba8",
                                     .levels = ALL_LEVELS,
                                     .threads = 3,
                                     .tile = 8,
                                     .progress = watch,
                                     .progress_user = &seen};
        lm_image image = upright();
        convert_result result;
        host_error error;
        bool finishes = seen.cancel_at > 1;
        assert_int_equal(
            convert_pixels(plugin.api, &settings, "memory", &image, output, &result, &error),
            finishes);
        assert_false(seen.misbehaved);
        assert_int_equal(remove(output) == 0, finishes);
        assert_true(finishes ? seen.done > 0.999 : error.code == CODE_RUNTIME);
        convert_result_free(&result);
    }
}

static void every_half_becomes_its_float(void **state)
{
    (void)state;
    for (uint32_t bits = 0; bits < 0x10000; bits++) {
        uint16_t half = (uint16_t)bits;
        int exponent = half >> 10 & 31, fraction = half & 1023;
        float value, expected = exponent ? ldexpf((float)(1024 + fraction), exponent - 25)
                                         : ldexpf((float)fraction, -24);
        if (exponent == 31)
            expected = INFINITY;
        image_copy_samples(&half, LM_TYPE_HALF, 2, &value, 1, 1);
        assert_true(exponent == 31 && fraction ? isnan(value)
                                               : value == (half >> 15 ? -expected : expected));
    }
}

static void no_temporary_file_is_left(void **state)
{
    (void)state;
    assert_int_equal(rmdir(folder), 0);
}

static int set_up(void **state)
{
    (void)state;
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++)
            memcpy(pixels[y][x], (float[]){(float)x / 9, (float)(y % 13) / 5, 0.25f, 1}, 16);
    }
    host_error error;
    output = mkdtemp(folder) ? text_printf("%s/out.ktx2", folder) : NULL;
    return !output || !plugin_load(NULL, &plugin, &error);
}

static int tear_down(void **state)
{
    (void)state;
    plugin_unload(&plugin);
    free(output);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_negative_stride_equals_a_flip),
        cmocka_unit_test(one_lightmap_is_measured_in_many_formats),
        cmocka_unit_test(progress_rises_on_the_callers_thread_and_cancels),
        cmocka_unit_test(every_half_becomes_its_float),
        cmocka_unit_test(no_temporary_file_is_left),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
