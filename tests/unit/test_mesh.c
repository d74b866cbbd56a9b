/* What the plugin makes of a mesh: its edges, its weights and normals, and how it fits a map. */
#include <math.h>
#include <stdlib.h>

#include "mesh_scene.h"

enum { SIDE = 48 };

static rgba_image surface_of(lm_mesh *mesh, const lm_mesh_placement *placement, int output,
                             uint32_t level)
{
    encoded_image encoded = open_on_mesh("hdr-rgba16f", NULL, SIDE, SIDE, mesh, placement);
    rgba_image image = output_of(meshes()->surface_tile, &encoded, NULL, 0, output, level);
    free_encoded(&encoded);
    return image;
}

static void edges_are_seams_only_where_smooth_and_cut(void **state)
{
    (void)state;
    soup s = {0};
    add_quad(&s, 0, 0, 1, 0, (chart){0, 0, 0.25f, 0.25f});
    add_quad(&s, 1, 0, 2, 1, (chart){0.25f, 0, 0.25f, 0.25f});        /* bent, but not cut */
    add_quad(&s, 2.00001f, 1, 3, 2.5f, (chart){0, 0.5f, 0.2f, 0.2f}); /* by 11 degrees */
    add_quad(&s, 3, 2.5f, 4, 3, (chart){0.5f, 0.5f, 0.2f, 0.2f});     /* by 30 degrees */
    add_quad(&s, 4, 3, 4, 3, (chart){0, 0, 1, 1});
    add_quad(&s, NAN, 0, 1, 0, (chart){0, 0, 1, 1});
    add_quad(&s, 0, 0, 1, 0, (chart){INFINITY, 0, 1, 1});
    for (int has_sky = 0; has_sky < 2; has_sky++) {
        lm_mesh *mesh = mesh_of(&s);
        lm_mesh_info info = info_of_mesh(mesh);
        assert_int_equal(info.triangles, 8 + 2 * has_sky);
        assert_int_equal(info.degenerate_triangles, 2);
        assert_int_equal(info.invalid_triangles, 4);
        assert_int_equal(info.outside_triangles, 2 * has_sky);
        assert_int_equal(info.charts, 3 + has_sky);
        assert_int_equal(info.seams, 1);
        assert_int_equal(info.borders, 12 + 4 * has_sky);
        assert_float_equal(info.seam_length, 1, 1e-6);
        meshes()->close_mesh(mesh, NULL);
        add_quad(&s, -1e30f, 1e30f, 1e30f, 1e30f, (chart){-1e30f, 0, 2e30f, 1});
    }
}

/* Adds a triangle's area to the taps of evenly spread points. */
static void spread_triangle(const corner c[3], double area, const rgba_image *sums)
{
    enum { STEPS = 300 };
    for (int n = 0; n < STEPS * STEPS; n++) {
        int i = n % STEPS, j = n / STEPS;
        double a = (i + 1 / 3.0) / STEPS, b = (j + 1 / 3.0) / STEPS, at[2];
        if (i + j >= STEPS) {
            a = 1 - a;
            b = 1 - b;
        }
        for (int k = 0; k < 2; k++)
            at[k] =
                (c[0].uv[k] * (1 - a - b) + c[1].uv[k] * a + c[2].uv[k] * b) * sums->width - 0.5;
        for (int tap = 0; tap < 4; tap++) {
            int x = (int)floor(at[0]) + tap % 2, y = (int)floor(at[1]) + tap / 2;
            *texel_at(sums, x, y) +=
                (float)(area * (1 - fabs(at[0] - x)) * (1 - fabs(at[1] - y)) / (STEPS * STEPS));
        }
    }
}

static void weights_are_the_area_that_a_sampler_shows(void **state)
{
    (void)state;
    uint32_t seed = 5;
    soup s = {0};
    add_quad(&s, 0, 0, 1, 0, (chart){0, 0, 1, 1});
    /* Large and small ones, a line and a point. */
    for (int n = 0; n < 8; n++, s.count++) {
        float size = n == 7 ? 0 : 0.6f / (float)(1 + n * n), u = 0.4f * random_unit(&seed),
              v = 0.4f * random_unit(&seed);
        for (int k = 0; k < 3; k++)
            s.corners[3 * s.count + (uint32_t)k] = (corner){
                {0.1f * (k == 1), 0.1f * (k == 2), (float)n + 1},
                {u + size * random_unit(&seed), v + (n == 2 ? 0 : size * random_unit(&seed))}};
    }
    lm_mesh *mesh = mesh_of(&s);
    for (uint32_t level = 0; level < 5; level += 2) {
        rgba_image got = surface_of(mesh, NULL, 0, level),
                   wanted = new_image(got.width, got.height);
        for (uint32_t n = 0; n < s.count; n++)
            spread_triangle(&s.corners[3 * n], (n < 2 ? 0.5 : 0.005) * got.width * got.height,
                            &wanted);
        for (int n = 0; n < 4 * got.width * got.height; n += 4)
            assert_float_equal(got.texels[n], wanted.texels[n], 0.02 * wanted.texels[n]);
        free(got.texels);
        free(wanted.texels);
    }
    meshes()->close_mesh(mesh, NULL);
}

static void a_placement_flips_and_pads(void **state)
{
    (void)state;
    soup s = {0};
    add_quad(&s, 0, 0, 0.6f, 0.8f, (chart){0.25f, 0, 0.5f, 0.25f});
    lm_mesh *mesh = mesh_of(&s);
    lm_mesh_placement placement = {sizeof placement, LM_MESH_FLIP_V, 40, 32};
    rgba_image weights = surface_of(mesh, &placement, 0, 0),
               normals = surface_of(mesh, &placement, 1, 0);
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            bool is_seen = x >= 9 && x <= 30 && y >= 23 && y <= 32;
            assert_int_equal(*texel_at(&weights, x, y) > 0, is_seen);
            assert_float_equal(texel_at(&normals, x, y)[0], is_seen ? -0.8 : 0, 1e-5);
            assert_float_equal(texel_at(&normals, x, y)[2], is_seen ? 0.6 : 0, 1e-5);
        }
    assert_float_equal(*texel_at(&weights, 20, 28), 1, 1e-5);
    assert_float_equal(*texel_at(&weights, 9, 28), 0.125, 1e-5);
    free(weights.texels);
    free(normals.texels);
    meshes()->close_mesh(mesh, NULL);
}

/* Of two charts on a map that is lit in its top left quarter. */
static lm_mesh_fit fit_of_charts(chart first, chart second)
{
    soup s = {0};
    add_quad(&s, 0, 0, 1, 0, first);
    add_quad(&s, 2, 0, 3, 0, second);
    lm_mesh *mesh = mesh_of(&s);
    rgba_image light = new_image(SIDE, SIDE);
    for (int n = 0; n < SIDE * SIDE / 4; n++)
        *texel_at(&light, n % (SIDE / 2), n / (SIDE / 2)) = 1;
    encoded_image encoded = open_on_mesh("hdr-rgba16f", NULL, SIDE, SIDE, mesh, NULL);
    meshes()->close_mesh(mesh, NULL);
    encode_whole(&encoded, &light, 1);
    lm_mesh_fit fit = fit_of(&encoded);
    free_encoded(&encoded);
    free(light.texels);
    return fit;
}

static void misfits_are_told_apart(void **state)
{
    (void)state;
    const chart left = {0, 0, 0.25f, 0.5f}, right = {0.25f, 0, 0.25f, 0.5f};
    lm_mesh_fit fit = fit_of_charts(left, right);
    assert_int_equal(fit.misfits, 0);
    assert_float_equal(fit.covered_share, 0.25, 0.01);
    fit = fit_of_charts(left, (chart){0, 0, 0.5f, 0.5f});
    assert_int_equal(fit.misfits, LM_MISFIT_OVERLAP);
    assert_float_equal(fit.overlap_share, 0.5, 0.04);
    fit = fit_of_charts(left, left);
    assert_float_equal(fit.missed_share, 0.42, 0.06);
    fit = fit_of_charts(left, (chart){-0.5f, 0, 0.25f, 0.5f});
    assert_int_equal(fit.misfits, LM_MISFIT_OUTSIDE);
    assert_float_equal(fit.outside_share, 0.5, 0.01);
    assert_int_equal(
        fit_of_charts((chart){0, 0.5f, 0.25f, 0.5f}, (chart){0.25f, 0.5f, 0.25f, 0.5f}).misfits,
        LM_MISFIT_FLIPPED);
    assert_int_equal(fit_of_charts((chart){0.4f, 0, 0.3f, 1}, (chart){0.7f, 0, 0.3f, 1}).misfits,
                     LM_MISFIT_OTHER_BAKE);
    assert_int_equal(fit_of_charts((chart){0}, (chart){0}).misfits, LM_MISFIT_NO_AREA);
}

static void a_fan_of_slivers_still_covers_its_disc(void **state)
{
    (void)state;
    enum { TRIANGLES = 100000, MAP = 256 };
    corner *corners = calloc(3 * TRIANGLES, sizeof *corners);
    for (int n = 0; n < 3 * TRIANGLES; n++) {
        int spoke = n / 3 + (n % 3 == 2);
        double angle = spoke * (2 * acos(-1) / TRIANGLES), radius = n % 3 ? 0.49 : 0;
        float x = (float)(radius * cos(angle)), y = (float)(radius * sin(angle));
        corners[n] = (corner){{x, y, 0}, {0.5f + x, 0.5f + y}};
    }
    lm_mesh *mesh = mesh_of_corners(corners, NULL, TRIANGLES);
    encoded_image encoded = open_on_mesh("hdr-rgba16f", NULL, MAP, MAP, mesh, NULL);
    rgba_image weights = output_of(meshes()->surface_tile, &encoded, NULL, 0, 0, 0);
    for (int n = 0; n < MAP * MAP; n++) {
        int x = n % MAP - MAP / 2, y = n / MAP - MAP / 2;
        if (hypot(x, y) < 0.47 * MAP)
            assert_float_equal(weights.texels[4 * n], 1, 0.05);
    }
    assert_int_equal(fit_of(&encoded).misfits, 0);
    free(weights.texels);
    free(corners);
    free_encoded(&encoded);
    meshes()->close_mesh(mesh, NULL);
}

static void *count_bytes(void *user, uint64_t bytes)
{
    *(uint64_t *)user += bytes;
    return malloc((size_t)bytes);
}

static void release(void *user, void *memory)
{
    (void)user;
    free(memory);
}

static void memory_follows_the_seams(void **state)
{
    (void)state;
    soup s = {0};
    add_quad(&s, 0, 0, 1, 0, (chart){0, 0, 0.49f, 1});
    add_quad(&s, 1, 0, 2, 0, (chart){0.51f, 0, 0.49f, 1});
    lm_mesh *mesh = mesh_of(&s);
    uint64_t bytes = 0;
    lm_allocator allocator = {sizeof allocator, 0, &bytes, count_bytes, release};
    lm_encoder_request request = {sizeof request, LM_MAX_SIDE, LM_MAX_SIDE,
                                  .allocator = &allocator};
    lm_codec *codec;
    assert_int_equal(plugin()->open_encoder(&request, &codec, NULL), LM_OK);
    assert_int_equal(meshes()->use_mesh(codec, mesh, NULL, NULL), LM_OK);
    assert_in_range(bytes, 1, 1000 * LM_MAX_SIDE);
    plugin()->close(codec, NULL);
    meshes()->close_mesh(mesh, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_are_seams_only_where_smooth_and_cut),
        cmocka_unit_test(weights_are_the_area_that_a_sampler_shows),
        cmocka_unit_test(a_placement_flips_and_pads),
        cmocka_unit_test(misfits_are_told_apart),
        cmocka_unit_test(a_fan_of_slivers_still_covers_its_disc),
        cmocka_unit_test(memory_follows_the_seams),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
