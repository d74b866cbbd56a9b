/* Mesa runs each format's GLSL on its real textures. tests/hosts compiles the other languages. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "shader/hlsl.h"

#include "mesa.h"

enum { TEXT_SIZE = 4096, MAX_UNIFORMS = 8 };

static void get_shader(const lm_codec *codec, uint32_t flags, char *source)
{
    assert_int_equal(plugin()->shader_text(codec, "glsl", flags, source, TEXT_SIZE, NULL, NULL),
                     LM_OK);
}

static int list_uniforms(const lm_codec *codec, char names[][32], gl_uniform *uniforms)
{
    lm_parameter parameter = {.struct_size = sizeof parameter};
    int count = 0;
    for (uint32_t n = 0; plugin()->parameter_info(codec, n, &parameter, NULL) == LM_OK; n++)
        if (parameter.type == LM_VALUE_NUMBER) {
            text name = text_in(names[count], sizeof names[count]);
            text_add(&name, "lm_%s", parameter.key);
            uniforms[count] = (gl_uniform){names[count], (float)parameter.number};
            count++;
        }
    return count;
}

static rgba_image draw(const gl_pass *pass, const char *expression, int width, int height)
{
    gl_pass full = *pass;
    full.expression = expression;
    rgba_image image = new_image(width, height);
    assert_true(gl_draw(&full, width, height, image.texels));
    return image;
}

static rgba_image resolve(const encoded_image *encoded, const rgba_image sampled[2])
{
    rgba_image light = new_image(sampled[0].width, sampled[0].height);
    lm_image windows[3] = {window_of(&sampled[0]), window_of(&sampled[1]), window_of(&light)};
    lm_tile tile = {.struct_size = sizeof tile,
                    .width = light.width,
                    .height = light.height,
                    .inputs = (const lm_image *[]){&windows[0], &windows[1]},
                    .input_count = encoded->plane_count,
                    .outputs = (const lm_image *[]){&windows[2]},
                    .output_count = 1};
    assert_int_equal(plugin()->resolve_tile(encoded->codec, &tile, NULL), LM_OK);
    return light;
}

/* Differences count against the texel's brightest channel, plus `dark`. Frees both images. */
static void assert_close(rgba_image ours, rgba_image mesa, double tolerance, double dark,
                         const char *format)
{
    for (int n = 0; n < 4 * ours.width * ours.height; n += 4) {
        const float *a = ours.texels + n, *b = mesa.texels + n;
        double allowed = tolerance * (fmaxf(fmaxf(a[0], a[1]), a[2]) + dark);
        for (int c = 0; c < 3; c++)
            if (!(fabsf(a[c] - b[c]) <= allowed))
                fail_msg("%s: the shader gives %g for our %g", format, b[c], a[c]);
    }
    free(ours.texels);
    free(mesa.texels);
}

static void check_shader(const char *format, const char *options, uint32_t flags)
{
    /* At an odd size, a plane of half the size is not exactly aligned. */
    int width = strstr(format, "pvrtc") ? 32 : 35, height = strstr(format, "pvrtc") ? 16 : 17;
    rgba_image source = synthetic_lightmap(width, height, 7);
    encoded_image encoded = encode_image(&source, format, options);
    gl_texture textures[2] = {texture_of_plane(&encoded, 0),
                              texture_of_plane(&encoded, encoded.plane_count - 1)};
    const lm_storage_info *storage = textures[0].storage;
    rgba_image stand_in = sample_image(&encoded);
    if (!gl_has_storage(storage))
        textures[0] = textures[1] = (gl_texture){NULL, stand_in.texels, width, height};

    char glsl[TEXT_SIZE], names[MAX_UNIFORMS][32];
    gl_uniform uniforms[MAX_UNIFORMS];
    get_shader(encoded.codec, flags, glsl);
    gl_pass pass = {glsl, NULL,     textures,
                    2,    uniforms, list_uniforms(encoded.codec, names, uniforms)};
    const char *light = encoded.plane_count == 1
                            ? "vec4(lm_decode(texture(plane0, uv)), 1.0)"
                            : "vec4(lm_decode(texture(plane0, uv), texture(plane1, uv)), 1.0)";
    /* Mesa decodes blocks to 8 bits, which is up to 2/255 off in each factor. */
    bool is_exact = storage->block_width == 1 || (storage->flags & LM_STORAGE_FLOAT);
    assert_close(decode_image(&encoded), draw(&pass, light, width, height), is_exact ? 1e-3 : 0.08,
                 0.05, format);

    /* Given Mesa's own samples, between the texels too, the formulas agree closely. */
    rgba_image sampled[2] = {draw(&pass, "texture(plane0, uv)", 45, 23),
                             draw(&pass, "texture(plane1, uv)", 45, 23)};
    assert_close(resolve(&encoded, sampled), draw(&pass, light, 45, 23), 3e-4, 1e-4, format);
    free(sampled[0].texels);
    free(sampled[1].texels);
    free(stand_in.texels);
    free(source.texels);
    free_encoded(&encoded);
}

static void every_format_decodes_in_glsl(void **state)
{
    lm_format_info format = {.struct_size = sizeof format};
    for (uint32_t n = 0; plugin()->format_info(NULL, n, &format, NULL) == LM_OK; n++)
        if (!strstr(format.id, "astc") || strstr(format.id, "astc-6x5")) /* sizes share a shader */
            check_shader(format.id, "quality=fast", 0);
}

static void options_and_uniforms_reach_the_shader(void **state)
{
    static const char *const cases[][2] = {{"rgbm-rgba8", "scale=64 threshold=0 gamma=2"},
                                           {"rgbm-rgba8", "scale=16 threshold=0 gamma=1"},
                                           {"rgbm-rgba4", "gamma=2.2"},
                                           {"scaled-rgb10a2", "curve=pq"},
                                           {"scaled-bc1", "curve=srgb"},
                                           {"scaled-etc1", "curve=srgb"},
                                           {"scaled-rgb8", "curve=srgb"},
                                           {"scaled-rgb8", "gamma=3 scale=0.00001"},
                                           {"unity-rgbm-rgba8", "color_space=gamma"},
                                           {"dldr-rgb8", "color_space=gamma"},
                                           {"log-rgb8", "mul=1.5 add=-0.125"}};
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        check_shader(cases[n][0], cases[n][1], 0);
        check_shader(cases[n][0], cases[n][1], LM_SHADER_UNIFORMS);
    }
}

static void parameters_are_uniforms_until_they_are_chosen(void **state)
{
    char glsl[TEXT_SIZE];
    encoded_image unfinished = open_image("rgbm-rgba8", NULL, 4, 4);
    get_shader(unfinished.codec, 0, glsl);
    assert_non_null(strstr(glsl, "uniform float lm_scale;"));
    lm_error error = {.struct_size = sizeof error};
    assert_int_equal(
        plugin()->shader_text(unfinished.codec, "wgsl", 0, glsl, TEXT_SIZE, NULL, &error),
        LM_ERROR_REQUEST);
    assert_non_null(strstr(error.message, "glsl, glsl-es, hlsl"));
    free_encoded(&unfinished);
}

static void hlsl_renames_whole_words_and_casts_scalars(void **state)
{
    char hlsl[256];
    text out = text_in(hlsl, sizeof hlsl);
    add_as_hlsl(&out, "const float mixed = 1.0; // vec3(1\n"
                      "vec3 v = mix(vec3(max(a, vec2(b).x)), vec3(c, 1.0), fract(t));");
    assert_string_equal(hlsl, "static const float mixed = 1.0; // vec3(1\n"
                              "float3 v = lerp(((float3)(max(a, ((float2)(b)).x))), "
                              "float3(c, 1.0), frac(t));");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_decodes_in_glsl),
        cmocka_unit_test(options_and_uniforms_reach_the_shader),
        cmocka_unit_test(parameters_are_uniforms_until_they_are_chosen),
        cmocka_unit_test(hlsl_renames_whole_words_and_casts_scalars),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
