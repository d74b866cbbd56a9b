/* The fit of AHD to spherical harmonics, and the other sources. */
#include <stdlib.h>

#include "directional_set.h"

enum { COUNT = 100, RINGS = 48, SECTORS = 96 };

#define LOWEST_DZ 0.05f

static vec3 random_direction(uint32_t *seed)
{
    float z = 2 * random_unit(seed) - 1;
    return vec3_step((vec3){0, 0, z}, vec3_on_circle(random_unit(seed)), sqrtf(1 - z * z));
}

static void add_light(const set_inputs *sh, int texel, vec3 direction, vec3 colour)
{
    float basis[SCENE_SH_COUNT];
    scene_sh_basis(direction, basis);
    for (int i = 0; i < SCENE_SH_COUNT; i++)
        set_texel(&sh->images[i], texel,
                  vec3_step(vector_at(&sh->images[i], texel), colour, basis[i]), 1);
}

static void add_uniform_light(const set_inputs *sh, int texel, float radiance)
{
    set_texel(&sh->images[0], texel,
              vec3_step(vector_at(&sh->images[0], texel), (vec3){1, 1, 1}, radiance * 3.5449077f),
              1);
}

/* Up to three coloured lights from anywhere, below the horizon too. In world space the normals are
 * random. */
static set_inputs random_lighting(uint32_t seed, bool world)
{
    set_inputs sh = new_inputs(SCENE_SH_COUNT + world, COUNT, 1);
    for (int t = 0; t < COUNT; t++) {
        for (int light = 0; light <= t % 3; light++) {
            vec3 colour = {random_unit(&seed), random_unit(&seed), random_unit(&seed)};
            add_light(&sh, t, random_direction(&seed), vec3_scale(colour, 3));
        }
        add_uniform_light(&sh, t, t % 2 ? random_unit(&seed) : 0);
        if (world)
            set_texel(&sh.images[SET_NORMALS_INPUT], t, random_direction(&seed), 1);
    }
    return sh;
}

static set_outputs fit(const set_inputs *inputs, const char *options)
{
    encoded_image encoded = encode_set(inputs, "hdr-rgba16f", options);
    set_outputs fitted = reference_of(&encoded, inputs);
    free_encoded(&encoded);
    return fitted;
}

static vec3 normal_at(const set_inputs *sh, int texel)
{
    return sh->count > SET_NORMALS_INPUT ? vector_at(&sh->images[SET_NORMALS_INPUT], texel) : UP;
}

typedef struct hemisphere {
    double lit[RINGS * SECTORS], target[RINGS * SECTORS][3];
} hemisphere;

static void sample_hemisphere(const set_inputs *sh, int texel, vec3 direction, hemisphere *samples)
{
    vec3 normal = normal_at(sh, texel);
    vec3 tangent = vec3_normalise(vec3_cross(normal, (vec3){0.36f, 0.48f, 0.8f})),
         bitangent = vec3_cross(normal, tangent);
    for (int ring = 0, i = 0; ring < RINGS; ring++)
        for (int sector = 0; sector < SECTORS; sector++, i++) {
            float z = ((float)ring + 0.5f) / RINGS, angle = 2 * PI_F * (float)sector / SECTORS,
                  radius = sqrtf(1 - z * z);
            vec3 n = vec3_step(vec3_step(vec3_scale(normal, z), tangent, radius * cosf(angle)),
                               bitangent, radius * sinf(angle));
            vec3 target = irradiance_of_sh(sh, texel, n);
            samples->lit[i] = fmaxf(0, vec3_dot(n, direction));
            samples->target[i][0] = target.x;
            samples->target[i][1] = target.y;
            samples->target[i][2] = target.z;
        }
}

static double misfit(const hemisphere *samples, int c, double ambient, double highlight)
{
    double sum = 0;
    for (int i = 0; i < RINGS * SECTORS; i++) {
        double miss = ambient + samples->lit[i] * highlight - samples->target[i][c];
        sum += miss * miss;
    }
    return sum;
}

/* A ternary search along the line of the constraint, which knows nothing of the closed form. */
static double search_highlight(const hemisphere *samples, int c, double irradiance, double dz)
{
    double low = 0, high = irradiance / dz;
    while (high - low > 1e-4) {
        double a = low + (high - low) / 3, b = high - (high - low) / 3;
        if (misfit(samples, c, irradiance - dz * a, a) < misfit(samples, c, irradiance - dz * b, b))
            high = b;
        else
            low = a;
    }
    return (low + high) / 2;
}

static void assert_minimal(const set_inputs *sh, const char *options)
{
    static hemisphere samples;
    set_outputs fitted = fit(sh, options);
    int unclamped = 0;
    for (int t = 0; t < COUNT; t++) {
        vec3 direction = vector_at(&fitted.images[SET_DIRECTION], t);
        float dz = vec3_dot(direction, normal_at(sh, t));
        sample_hemisphere(sh, t, direction, &samples);
        for (int c = 0, at = 4 * t; c < 3; c++, at++) {
            float highlight = fitted.images[SET_HIGHLIGHT].texels[at];
            assert_close(
                highlight,
                search_highlight(&samples, c, fitted.images[SET_IRRADIANCE].texels[at], dz), 1e-3);
            unclamped += highlight > 0 && fitted.images[SET_AMBIENT].texels[at] > 0;
        }
    }
    assert_in_range(unclamped, COUNT, 3 * COUNT - 10);
    free_outputs(&fitted);
}

static void the_closed_form_equals_a_search_over_quadrature(void **state)
{
    set_inputs tangent = random_lighting(1, false), world = random_lighting(2, true);
    assert_minimal(&tangent, "source=sh");
    assert_minimal(&world, "source=sh space=world");
    for (int i = 4; i < SCENE_SH_COUNT; i++) {
        free(tangent.images[i].texels);
        tangent.images[i].texels = NULL;
    }
    assert_minimal(&tangent, "source=sh");
    free_inputs(&tangent);
    free_inputs(&world);
}

static void assert_sound(const set_outputs *set, int texel, vec3 normal)
{
    vec3 direction = vector_at(&set->images[SET_DIRECTION], texel);
    double dz = vec3_dot(direction, normal);
    assert_close(vec3_dot(direction, direction), 1, 1e-4);
    assert_true(dz >= LOWEST_DZ - 1e-4);
    for (int at = 4 * texel; at < 4 * texel + 3; at++) {
        double ambient = set->images[SET_AMBIENT].texels[at],
               highlight = set->images[SET_HIGHLIGHT].texels[at];
        double irradiance = set->images[SET_IRRADIANCE].texels[at];
        assert_true(ambient >= 0 && highlight >= 0 && highlight <= 65504);
        assert_close(ambient + dz * highlight, irradiance, 1e-5 * irradiance);
    }
}

static void the_fit_keeps_irradiance_and_follows_the_linear_band(void **state)
{
    for (uint32_t seed = 0; seed < 40; seed++) {
        set_inputs sh = random_lighting(seed, seed % 2);
        set_outputs fitted = fit(&sh, seed % 2 ? "source=sh space=world" : "source=sh");
        for (int t = 0; t < COUNT; t++) {
            vec3 normal = normal_at(&sh, t);
            assert_sound(&fitted, t, normal);
            assert_close(vector_at(&fitted.images[SET_IRRADIANCE], t).y,
                         fmaxf(0, irradiance_of_sh(&sh, t, normal).y), 1e-5);
            vec3 band = vec3_normalise(linear_band_of(&sh, t));
            if (vec3_dot(band, normal) > LOWEST_DZ)
                assert_close(vec3_dot(band, vector_at(&fitted.images[SET_DIRECTION], t)), 1, 1e-5);
        }
        free_outputs(&fitted);
        free_inputs(&sh);
    }
}

static void degenerate_light_gets_a_sensible_fit(void **state)
{
    enum { BLACK, UNIFORM, FROM_BELOW, UNDER_THE_HORIZON, RINGING, DIM, GLARING, BROKEN, CASES };
    const vec3 white = {1, 1, 1}, slanted = {0.6f, 0, 0.8f};
    set_inputs sh = new_inputs(SCENE_SH_COUNT, CASES, 1);
    add_uniform_light(&sh, UNIFORM, 1);
    add_light(&sh, FROM_BELOW, (vec3){0, 0, -1}, white);
    add_light(&sh, UNDER_THE_HORIZON, (vec3){0, 0.99f, -0.141f}, white);
    add_light(&sh, RINGING, (vec3){0.8f, 0, -0.6f}, white);
    add_light(&sh, DIM, slanted, vec3_scale(white, 1e-9f));
    add_light(&sh, GLARING, slanted, vec3_scale(white, INFINITY));
    add_light(&sh, BROKEN, slanted, vec3_scale(white, NAN));
    set_outputs fitted = fit(&sh, "source=sh");
    const rgba_image *out = fitted.images;
    for (int t = 0; t < CASES; t++)
        assert_sound(&fitted, t, UP);

    assert_close(vector_at(&out[SET_IRRADIANCE], BLACK).x, 0, 0);
    assert_close(vector_at(&out[SET_AMBIENT], UNIFORM).x, 1, 1e-6);
    assert_close(vector_at(&out[SET_DIRECTION], UNIFORM).z, 1, 0);
    assert_close(vector_at(&out[SET_DIRECTION], FROM_BELOW).z, 1, 0);
    assert_close(vector_at(&out[SET_DIRECTION], UNDER_THE_HORIZON).y, 1, 0.002);
    assert_true(irradiance_of_sh(&sh, RINGING, UP).x < 0);
    assert_close(vector_at(&out[SET_IRRADIANCE], RINGING).x, 0, 0);
    assert_close(vector_at(&out[SET_DIRECTION], DIM).x, 0.6, 1e-5);
    free_outputs(&fitted);
    free_inputs(&sh);
}

static void assert_same_fit(const set_outputs *a, const set_outputs *b)
{
    for (int n = 0; n < SET_OUTPUTS; n++)
        for (int i = 0; i < 4 * COUNT; i++)
            assert_close(a->images[n].texels[i], b->images[n].texels[i], 1e-4);
}

static void irradiance_coefficients_give_the_same_fit(void **state)
{
    set_inputs sh = random_lighting(3, false);
    set_outputs of_radiance = fit(&sh, "source=sh");
    for (int i = 1; i < SCENE_SH_COUNT; i++)
        for (int t = 0; t < COUNT; t++)
            set_texel(&sh.images[i], t,
                      vec3_scale(vector_at(&sh.images[i], t), i < 4 ? 2.0f / 3 : 0.25f), 1);
    set_outputs of_irradiance = fit(&sh, "source=sh sh=irradiance");
    assert_same_fit(&of_radiance, &of_irradiance);
    free_outputs(&of_radiance);
    free_outputs(&of_irradiance);
    free_inputs(&sh);
}

static void ready_ahd_is_taken_as_it_is(void **state)
{
    set_inputs sh = random_lighting(4, true);
    set_outputs fitted = fit(&sh, "source=sh space=world");
    const rgba_image *out = fitted.images;
    set_inputs ready = {
        4,
        {out[SET_AMBIENT], out[SET_HIGHLIGHT], out[SET_DIRECTION], sh.images[SET_NORMALS_INPUT]}};
    set_outputs adopted = fit(&ready, "source=ahd space=world");
    assert_same_fit(&fitted, &adopted);
    free_outputs(&adopted);
    free_outputs(&fitted);
    free_inputs(&sh);
}

static void a_ready_direction_under_the_horizon_adds_no_light(void **state)
{
    set_inputs ready = new_inputs(3, 1, 1);
    set_texel(&ready.images[0], 0, (vec3){0.5f, 0.5f, 0.5f}, 1);
    set_texel(&ready.images[1], 0, (vec3){40, 40, 40}, 1);
    set_texel(&ready.images[2], 0, (vec3){3, 0, -1}, 1);
    set_outputs adopted = fit(&ready, "source=ahd");
    assert_sound(&adopted, 0, UP);
    assert_close(vector_at(&adopted.images[SET_IRRADIANCE], 0).x, 0.5, 0);
    free_outputs(&adopted);
    free_inputs(&ready);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_closed_form_equals_a_search_over_quadrature),
        cmocka_unit_test(the_fit_keeps_irradiance_and_follows_the_linear_band),
        cmocka_unit_test(degenerate_light_gets_a_sensible_fit),
        cmocka_unit_test(irradiance_coefficients_give_the_same_fit),
        cmocka_unit_test(ready_ahd_is_taken_as_it_is),
        cmocka_unit_test(a_ready_direction_under_the_horizon_adds_no_light),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
