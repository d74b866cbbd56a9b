/* The pictures that lmedit paints, with no window. */
#include "fixture.h"

#include <math.h>

#include "model/choices.h"
#include "view/overlay.h"
#include "view/palette.h"
#include "view/probe.h"
#include "view/renderer.h"

static const look PLAIN_LOOK = {.is_smooth = true, .normal = {0, 0, 1}};

static viewport view_of(const document *map, uint32_t width, uint32_t height, double zoom)
{
    const row_source *size = &map->rows->base;
    return (viewport){size->width / 2.0, size->height / 2.0, zoom, width, height,
                      size->width,       size->height};
}

static frame paint(preview *shown, viewport view, look how)
{
    renderer *painter = renderer_new(2);
    renderer_show(painter, &(scene){shown, view, how});
    frame painted = {0};
    while (!painted.is_final) {
        frame_clear(&painted);
        g_usleep(500);
        renderer_take(painter, &painted);
    }
    renderer_free(painter);
    return painted;
}

static uint32_t pixel_of(const frame *painted, GBytes *side, uint32_t x, uint32_t y)
{
    return ((const uint32_t *)g_bytes_get_data(side, NULL))[y * painted->view.width + x];
}

static uint32_t expected_pixel(const viewport *view, uint32_t step, uint32_t x, uint32_t y)
{
    double u = viewport_texel_x(view, x + 0.5), v = viewport_texel_y(view, y + 0.5);
    if (u < 0 || v < 0 || u >= view->map_width || v >= view->map_height)
        return 0;
    float light[3];
    for (int c = 0; c < 3; c++)
        light[c] = waves((uint32_t)u / step * step, (uint32_t)v / step * step, c);
    return palette_light(light, 2);
}

static void each_pixel_shows_its_texel_at_any_zoom(void **state)
{
    (void)state;
    g_autoptr(document) map = open_path(write_pfm("map.pfm", 301, 267, waves), NULL);
    g_autoptr(preview) shown = finished_preview(map, (convert_settings){.format = "hdr-rgba16f"});
    const double zooms[] = {0.113, 0.257, 0.47, 0.73, 1.01, 3.3, 41};
    for (size_t i = 0; i < COUNT_OF(zooms); i++) {
        scene wanted = {shown, view_of(map, 240, 210, zooms[i]), {.stops = 1}};
        viewport_pan(&wanted.view, 7.31, -3.17);
        frame painted = paint(shown, wanted.view, wanted.how);
        for (uint32_t y = 0; y < wanted.view.height; y++) {
            for (uint32_t x = 0; x < wanted.view.width; x++)
                assert_int_equal(pixel_of(&painted, painted.result, x, y),
                                 expected_pixel(&wanted.view, scene_step(&wanted), x, y));
        }
        assert_true(g_bytes_equal(painted.source, painted.result));
        frame_clear(&painted);
    }
}

/* Dim red beside bright green, where two tiles meet. */
static float two_lights(uint32_t x, uint32_t y, int channel)
{
    (void)y;
    return x < 128 ? 0.1f * (channel == 0) : 4.0f * (channel == 1);
}

static void stored_values_are_filtered_before_decoding(void **state)
{
    (void)state;
    g_autoptr(document) map = open_path(write_pfm("edge.pfm", 256, 4, two_lights), NULL);
    convert_settings settings = {.format = "rgbm-rgba8"};
    const lm_option options[] = {
        {"method", "naive"}, {"scale", "4"}, {"threshold", "0"}, {"gamma", "1"}};
    for (size_t i = 0; i < COUNT_OF(options); i++)
        choices_set_option(&settings, options[i].key, options[i].value);
    g_autoptr(preview) shown = finished_preview(map, settings);
    readout left, right;
    assert_true(probe_texel(shown, &PLAIN_LOOK, 127, 1, &left));
    assert_true(probe_texel(shown, &PLAIN_LOOK, 128, 1, &right));
    float on_gpu[3], ideal[3];
    for (int c = 0; c < 3; c++) {
        on_gpu[c] =
            (left.stored[0][c] + right.stored[0][c]) * (left.stored[0][3] + right.stored[0][3]);
        ideal[c] = (two_lights(127, 1, c) + two_lights(128, 1, c)) / 2;
    }
    assert_true(on_gpu[0] > 10 * ideal[0]);

    frame painted = paint(shown, view_of(map, 9, 9, 16), PLAIN_LOOK);
    assert_int_equal(pixel_of(&painted, painted.result, 4, 4), palette_light(on_gpu, 1));
    assert_int_equal(pixel_of(&painted, painted.source, 4, 4), palette_light(ideal, 1));
    frame_clear(&painted);
}

static void the_heat_map_is_cold_only_without_loss(void **state)
{
    (void)state;
    g_autoptr(document) map = open_path(write_pfm("small.pfm", 32, 32, waves), NULL);
    const char *formats[] = {"hdr-rgba16f", "dldr-bc1"};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        g_autoptr(preview) shown = finished_preview(map, (convert_settings){.format = formats[i]});
        frame painted = paint(shown, view_of(map, 32, 32, 1), (look){.shown.kind = CHANNEL_ERROR});
        int warm = 0;
        for (uint32_t n = 0; n < 32 * 32; n++)
            warm += pixel_of(&painted, painted.result, n % 32, n / 32) != palette_heat(0);
        assert_true(i == 0 ? warm == 0 : warm > 900);
        frame_clear(&painted);
    }
}

/* The summed error and change of the green light, each as a share of the irradiance. */
typedef struct shading_sums {
    double source_change, result_error;
} shading_sums;

static shading_sums shade_set(preview *shown, look how)
{
    const document *map = preview_facts_of(shown)->map;
    double total = 0;
    shading_sums sums = {0};
    for (uint32_t y = 0; y < map->rows->base.height; y += 13) {
        for (uint32_t x = 0; x < map->rows->base.width; x += 13) {
            g_auto(image_set) fit = {0};
            readout texel;
            assert_true(
                document_reference(map, map->reference, 0, (texel_rect){x, y, 1, 1}, 1, &fit));
            assert_true(probe_texel(shown, &how, x, y, &texel));
            float irradiance = texel_at(fit.images, 0, 0)[1];
            total += irradiance;
            sums.source_change += fabsf(texel.source[1] - irradiance);
            sums.result_error += fabsf(texel.result[1] - texel.source[1]);
        }
    }
    return (shading_sums){sums.source_change / total, sums.result_error / total};
}

static float leaning_right(uint32_t x, uint32_t y, int channel)
{
    (void)x, (void)y;
    return ((const float[]){0.6f, 0, 0.8f}[channel] + 1) / 2;
}

static void a_set_is_shaded_with_the_normal(void **state)
{
    (void)state;
    convert_settings world = {0};
    choices_set_input(&world, NORMALS_INPUT, sample_path("room-normals.exr"));
    host_error error;
    look leaning = {.normal = normal_leaning(0.6f, 0)}, mapped = PLAIN_LOOK;
    mapped.normal_map = normal_map_open(write_pfm("normals.pfm", 3, 2, leaning_right), &error);
    for (int is_world = 0; is_world <= 1; is_world++) {
        g_autoptr(document) map = is_world ? open_path(sample_path("room-world-sh.exr"), &world)
                                           : open_path(sample_path("room-sh.exr"), NULL);
        g_autoptr(preview) shown =
            finished_preview(map, (convert_settings){.format = "hdr-rgba16f", .layout = "ahd-rgb"});
        shading_sums flat = shade_set(shown, PLAIN_LOOK), leant = shade_set(shown, leaning);
        assert_true(flat.source_change < 1e-4 && flat.result_error < 0.002);
        assert_true(leant.source_change > 0.05 && leant.result_error < 0.002);
        assert_float_equal(shade_set(shown, mapped).source_change, leant.source_change, 1e-4);
    }
    normal_map_unref(mapped.normal_map);
}

static void zooming_keeps_the_texel_under_the_pointer(void **state)
{
    (void)state;
    viewport view = {.width = 800, .height = 600, .map_width = 1000, .map_height = 300};
    viewport_fit(&view);
    assert_true(viewport_pixel_x(&view, 0) >= 0 && viewport_pixel_x(&view, 1000) <= 800);
    double x = viewport_texel_x(&view, 620), y = viewport_texel_y(&view, 250);
    viewport_zoom(&view, 1e9, 620, 250);
    assert_float_equal(view.zoom, MAX_ZOOM, 0);
    assert_float_equal(viewport_texel_x(&view, 620), x, 1e-6);
    assert_float_equal(viewport_texel_y(&view, 250), y, 1e-6);
}

/* With no normals, the flat normal faces the light. */
static void a_bakers_set_is_recognised_and_shaded_in_each_layout(void **state)
{
    (void)state;
    const struct {
        const char *file, *source, *layout;
    } cases[] = {{"directional/clean-packed.exr", "godot-sh", NULL},
                 {"directional/clean-signed.exr", "godot-sh", NULL},
                 {"directional/clean-signed.exr", "godot-sh", "bakery-monosh"},
                 {"directional/clean_L0.hdr", "bakery-sh", NULL},
                 {"directional/clean-mono_L0.hdr", "bakery-monosh", NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        g_autoptr(document) map = open_path(sample_path(cases[i].file), NULL);
        assert_string_equal(map->settings.source, cases[i].source);
        g_autoptr(preview) shown = finished_preview(
            map, (convert_settings){.format = "hdr-rgba16f", .layout = cases[i].layout});
        readout facing, leaning;
        assert_true(probe_texel(shown, &PLAIN_LOOK, 100, 20, &facing));
        assert_true(probe_texel(shown, &(look){.normal = {1, 0, 0}}, 100, 20, &leaning));
        assert_float_equal(facing.result[0], facing.source[0], 0.002 * facing.source[0]);
        assert_true(leaning.result[0] > 0 && facing.result[0] > 2 * leaning.result[0]);
    }
    g_autoptr(document) map = open_path(sample_path(cases[0].file), NULL);
    convert_settings settings = {.layout = "ahd-luma", .source = "godot-sh"};
    g_autoptr(preview) refused = preview_start(map, &settings, (preview_focus){0});
    assert_non_null(strstr(preview_failure(refused), "surface normals"));
}

static void the_overlay_lies_on_the_charts_edges(void **state)
{
    (void)state;
    g_autoptr(document) map = open_path(write_pfm("wall.pfm", 32, 32, waves),
                                        &(convert_settings){.mesh.path = write_wall()});
    const viewport view = {16, 16, 2, 64, 64, 32, 32};
    for (int bits = 0; bits < 4; bits++) {
        uint32_t pixels[64][64] = {{0}};
        overlay shown = {bits & 1, bits & 2};
        overlay_paint(shown, document_mesh(map), 0, &view, *pixels);
        uint32_t border = shown.shows_charts ? 0xFF000000 | COLOUR_BORDER : 0;
        uint32_t seam = shown.shows_seams ? 0xFF000000 | COLOUR_SEAM : border;
        for (int x = 0; x < 64; x++) {
            assert_int_equal(pixels[12][x], x == 24 || x == 40  ? seam
                                            : x == 8 || x == 56 ? border
                                                                : 0);
            assert_int_equal(pixels[44][x], 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_pixel_shows_its_texel_at_any_zoom),
        cmocka_unit_test(a_bakers_set_is_recognised_and_shaded_in_each_layout),
        cmocka_unit_test(stored_values_are_filtered_before_decoding),
        cmocka_unit_test(the_heat_map_is_cold_only_without_loss),
        cmocka_unit_test(a_set_is_shaded_with_the_normal),
        cmocka_unit_test(zooming_keeps_the_texel_under_the_pointer),
        cmocka_unit_test(the_overlay_lies_on_the_charts_edges),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
