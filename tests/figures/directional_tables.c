/* Prints the tables of docs/directional.md. */
#include <stdio.h>
#include <stdlib.h>

#include "directional_set.h"

enum { SIDE = 256, TEXELS = SIDE * SIDE, CONE_RINGS = 4, QUADRATURE = 512 };

#define CONE_COSINE 0.8660254f /* 30 degrees */

static float coverage_at(const set_inputs *sh, int texel)
{
    return sh->images[0].texels[4 * texel + 3];
}

static vec3 without_negatives(vec3 v)
{
    return (vec3){fmaxf(v.x, 0), fmaxf(v.y, 0), fmaxf(v.z, 0)};
}

/* The same directions, with ambient and highlight both free. */
static void refit_unconstrained(const set_inputs *sh, const set_outputs *set)
{
    vec3 normals[QUADRATURE];
    for (int i = 0; i < QUADRATURE; i++) {
        float z = ((float)i + 0.5f) / QUADRATURE;
        normals[i] = vec3_step((vec3){0, 0, z}, vec3_on_circle(fmodf((float)i * 0.618034f, 1)),
                               sqrtf(1 - z * z));
    }
    for (int t = 0; t < TEXELS; t++) {
        float lit = 0, lit_squared = 0;
        vec3 mean = {0, 0, 0}, product = {0, 0, 0};
        for (int i = 0; i < QUADRATURE; i++) {
            float cosine =
                fmaxf(0, vec3_dot(normals[i], vector_at(&set->images[SET_DIRECTION], t)));
            vec3 target = irradiance_of_sh(sh, t, normals[i]);
            lit += cosine / QUADRATURE;
            lit_squared += cosine * cosine / QUADRATURE;
            mean = vec3_step(mean, target, 1.0f / QUADRATURE);
            product = vec3_step(product, target, cosine / QUADRATURE);
        }
        vec3 highlight = vec3_scale(vec3_step(product, mean, -lit), 1 / (lit_squared - lit * lit));
        set_texel(&set->images[SET_HIGHLIGHT], t, highlight, 1);
        set_texel(&set->images[SET_AMBIENT], t, vec3_step(mean, highlight, -lit), 1);
    }
}

/* Over rings of equal area, against `fit`, or against the harmonics if that is NULL. */
static double cone_error(const set_inputs *sh, const set_outputs *fit, const set_outputs *set,
                         float cosine)
{
    rgba_image expected = new_image(SIDE, SIDE), actual = new_image(SIDE, SIDE),
               flat = new_image(SIDE, SIDE);
    double sum = 0;
    for (int ring = 0; ring < CONE_RINGS; ring++) {
        float z = 1 - (1 - cosine) * ((float)ring + 0.5f) / CONE_RINGS;
        rgba_image normals = tilted_normals(&flat, sqrtf(1 - z * z), ring);
        for (int t = 0; t < TEXELS; t++) {
            vec3 n = vector_at(&normals, t);
            set_texel(&expected, t,
                      without_negatives(fit ? shade_texel(fit, t, n) : irradiance_of_sh(sh, t, n)),
                      coverage_at(sh, t));
            set_texel(&actual, t, without_negatives(shade_texel(set, t, n)), 1);
        }
        sum += pow(display_error(&expected, &actual), 2);
        free(normals.texels);
    }
    free(expected.texels);
    free(actual.texels);
    free(flat.texels);
    return sqrt(sum / CONE_RINGS);
}

/* For the flat normal, where the sampler blends four covered texels equally. */
static double filtered_error(const set_inputs *sh, const set_outputs *fit,
                             const encoded_image *encoded)
{
    rgba_image places = texel_centres(SIDE, SIDE), expected = new_image(SIDE, SIDE);
    rgba_image normals = tilted_normals(&expected, 0, 0);
    for (int t = 0; t < TEXELS - SIDE - 1; t++) {
        set_texel(&places, t, vec3_step(vector_at(&places, t), (vec3){1, 1, 0}, 0.5f / SIDE), 1);
        vec3 mean = {0, 0, 0};
        float coverage = 1;
        for (int tap = 0; tap < 4; tap++) {
            int texel = t + tap % 2 + tap / 2 * SIDE;
            mean = vec3_step(mean, vector_at(&fit->images[SET_IRRADIANCE], texel), 0.25f);
            coverage = fminf(coverage, coverage_at(sh, texel));
        }
        set_texel(&expected, t, mean, coverage);
    }
    rgba_image drawn = draw_set(encoded, &places, &normals, NULL);
    double error = display_error(&expected, &drawn);
    free(places.texels);
    free(expected.texels);
    free(normals.texels);
    free(drawn.texels);
    return error;
}

static float bits_of(const encoded_image *encoded)
{
    lm_codec_info info = {.struct_size = sizeof info};
    plugin()->codec_info(encoded->codec, &info, NULL);
    return info.bits_per_texel;
}

static void print_fit(const char *name, const set_inputs *sh, const set_outputs *set)
{
    printf("| %s | | %.1f | | %.1f | |\n", name, 1000 * cone_error(sh, NULL, set, 1),
           1000 * cone_error(sh, NULL, set, CONE_COSINE));
}

static void print_layouts(const set_inputs *sh)
{
    static const char *const layouts[] = {"ahd-classic", "ahd-irradiance", "ahd-rgb", "ahd-luma"};
    puts("| | bits per texel | flat | flat, between texels | cone | cone, against our fit "
         "|\n|---|--:|--:|--:|--:|--:|");
    encoded_image lossless = encode_set(sh, "hdr-rgba16f", "source=sh");
    set_outputs fit = reference_of(&lossless, sh), unconstrained = reference_of(&lossless, sh);
    refit_unconstrained(sh, &unconstrained);
    print_fit("unconstrained least squares, not compressed", sh, &unconstrained);
    print_fit("our fit, not compressed", sh, &fit);
    for (int n = 0; n < 4; n++) {
        char options[64];
        snprintf(options, sizeof options, "layout=%s", layouts[n]);
        encoded_image encoded = encode_set(sh, "hdr-bc6h", options);
        set_outputs decoded = decode_set(&encoded, NULL);
        printf("| `%s` | %.0f | %.1f | %.1f | %.1f | %.1f |\n", layouts[n], bits_of(&encoded),
               1000 * cone_error(sh, NULL, &decoded, 1), 1000 * filtered_error(sh, &fit, &encoded),
               1000 * cone_error(sh, NULL, &decoded, CONE_COSINE),
               1000 * cone_error(sh, &fit, &decoded, CONE_COSINE));
        free_outputs(&decoded);
        free_encoded(&encoded);
    }
    free_outputs(&fit);
    free_outputs(&unconstrained);
    free_encoded(&lossless);
}

static void print_luma_cells(const set_inputs *sh, const char *platform, const char *format)
{
    char options[96];
    snprintf(options, sizeof options, "layout=ahd-luma platform=%s space=%s", platform,
             sh->count > SCENE_SH_COUNT ? "world" : "tangent");
    encoded_image encoded = encode_set(sh, format, options);
    set_outputs fit = reference_of(&encoded, sh), decoded = decode_set(&encoded, sh);
    printf(" %.3g | %.2f° |", bits_of(&encoded), direction_error_degrees(&fit, &decoded));
    free_outputs(&fit);
    free_outputs(&decoded);
    free_encoded(&encoded);
}

static void print_platforms(const set_inputs *tangent, const set_inputs *world)
{
    static const char *const rows[][2] = {{"standalone", "hdr-bc6h"},
                                          {"webgl", "unity-rgbm-bc3"},
                                          {"android", "unity-rgbm-etc2"},
                                          {"android", "hdr-astc-6x6"}};
    puts("\n| platform | format | tangent space: bits | error | world space: bits | error "
         "|\n|---|---|--:|--:|--:|--:|");
    for (size_t n = 0; n < sizeof rows / sizeof rows[0]; n++) {
        printf("| %s | `%s` |", rows[n][0], rows[n][1]);
        print_luma_cells(tangent, rows[n][0], rows[n][1]);
        print_luma_cells(world, rows[n][0], rows[n][1]);
        puts("");
    }
}

int main(void)
{
    scene_bake tangent = bake_scene(&(scene_request){SIDE, SIDE, .paths = 512});
    scene_bake world = bake_scene(&(scene_request){SIDE, SIDE, .world_space = true, .paths = 512});
    set_inputs sh = inputs_of_bake(&tangent, false), world_sh = inputs_of_bake(&world, true);
    print_layouts(&sh);
    print_platforms(&sh, &world_sh);
    free_scene_bake(&tangent);
    free_scene_bake(&world);
    return 0;
}
