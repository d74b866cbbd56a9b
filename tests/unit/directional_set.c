#include "directional_set.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "mesa.h"

set_inputs inputs_of_bake(const scene_bake *bake, bool with_normals)
{
    set_inputs inputs = {.count = SCENE_SH_COUNT + with_normals};
    for (int n = 0; n < inputs.count; n++)
        inputs.images[n] = (rgba_image){bake->width, bake->height,
                                        n < SCENE_SH_COUNT ? bake->sh[n] : bake->normals};
    return inputs;
}

set_inputs new_inputs(int count, int width, int height)
{
    set_inputs inputs = {.count = count};
    for (int n = 0; n < count; n++)
        inputs.images[n] = new_image(width, height);
    return inputs;
}

void free_inputs(set_inputs *inputs)
{
    for (int n = 0; n < inputs->count; n++)
        free(inputs->images[n].texels);
}

encoded_image encode_set(const set_inputs *inputs, const char *format, const char *options)
{
    return encode_inputs(inputs->images, inputs->count, format, options, LM_MAX_SIDE, 0);
}

static set_outputs read_outputs(const encoded_image *encoded, const set_inputs *inputs,
                                lm_status (*call)(lm_codec *, const lm_tile *, lm_error *))
{
    lm_codec_info info = {.struct_size = sizeof info};
    assert_int_equal(plugin()->codec_info(encoded->codec, &info, NULL), LM_OK);
    set_outputs set = {0};
    for (uint32_t n = 0; n < info.output_count; n++)
        set.images[n] = new_image(encoded->width, encoded->height);

    const lm_blocks *planes[8];
    window_list given, outputs;
    lm_tile tile = whole_tile(encoded, planes);
    list_windows(set.images, SET_OUTPUTS, &outputs);
    tile.outputs = outputs.pointers;
    tile.output_count = info.output_count;
    if (inputs) {
        list_windows(inputs->images, inputs->count, &given);
        tile.inputs = given.pointers;
        tile.input_count = inputs->count;
    }
    lm_error error = {.struct_size = sizeof error};
    if (call(encoded->codec, &tile, &error) != LM_OK)
        fail_msg("%s", error.message);
    return set;
}

set_outputs reference_of(const encoded_image *encoded, const set_inputs *inputs)
{
    return read_outputs(encoded, inputs, plugin()->reference_tile);
}

set_outputs decode_set(const encoded_image *encoded, const set_inputs *inputs)
{
    return read_outputs(encoded, inputs, plugin()->decode_tile);
}

void free_outputs(set_outputs *outputs)
{
    for (int n = 0; n < SET_OUTPUTS; n++)
        free(outputs->images[n].texels);
}

vec3 vector_at(const rgba_image *image, int texel)
{
    const float *rgba = image->texels + 4 * (size_t)texel;
    return (vec3){rgba[0], rgba[1], rgba[2]};
}

void set_texel(const rgba_image *image, int texel, vec3 value, float alpha)
{
    memcpy(image->texels + 4 * (size_t)texel, (float[]){value.x, value.y, value.z, alpha},
           sizeof(float[4]));
}

float luminance_of(vec3 colour)
{
    return vec3_dot(colour, (vec3){0.2126f, 0.7152f, 0.0722f});
}

vec3 shade_texel(const set_outputs *set, int texel, vec3 normal)
{
    float cosine = fmaxf(0, vec3_dot(normal, vector_at(&set->images[SET_DIRECTION], texel)));
    return vec3_step(vector_at(&set->images[SET_AMBIENT], texel),
                     vector_at(&set->images[SET_HIGHLIGHT], texel), cosine);
}

vec3 irradiance_of_sh(const set_inputs *sh, int texel, vec3 normal)
{
    float basis[SCENE_SH_COUNT];
    scene_sh_basis(normal, basis);
    vec3 sum = {0, 0, 0};
    for (int i = 0; i < SCENE_SH_COUNT; i++)
        if (sh->images[i].texels)
            sum = vec3_step(sum, vector_at(&sh->images[i], texel),
                            basis[i] * (i == 0  ? 1
                                        : i < 4 ? 2.0f / 3
                                                : 0.25f));
    return sum;
}

vec3 linear_band_of(const set_inputs *sh, int texel)
{
    return (vec3){luminance_of(vector_at(&sh->images[3], texel)),
                  luminance_of(vector_at(&sh->images[1], texel)),
                  luminance_of(vector_at(&sh->images[2], texel))};
}

rgba_image tilted_normals(const rgba_image *flat, float tilt, int turn)
{
    rgba_image normals = new_image(flat->width, flat->height);
    for (int t = 0; t < flat->width * flat->height; t++) {
        vec3 normal = vector_at(flat, t);
        if (vec3_dot(normal, normal) == 0)
            normal = UP;
        vec3 tangent = vec3_normalise(vec3_cross(normal, (vec3){0.36f, 0.48f, 0.8f}));
        vec3 way = vec3_on_circle((float)((t + turn) % 7) / 7);
        vec3 aside = vec3_step(vec3_scale(tangent, way.x), vec3_cross(normal, tangent), way.y);
        set_texel(&normals, t, vec3_step(vec3_scale(normal, sqrtf(1 - tilt * tilt)), aside, tilt),
                  1);
    }
    return normals;
}

rgba_image texel_centres(int width, int height)
{
    rgba_image places = new_image(width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            set_texel(
                &places, y * width + x,
                (vec3){((float)x + 0.5f) / (float)width, ((float)y + 0.5f) / (float)height, 0}, 1);
    return places;
}

double direction_error_degrees(const set_outputs *reference, const set_outputs *decoded)
{
    const rgba_image *light = &reference->images[SET_IRRADIANCE];
    double sum = 0, total = 0;
    for (int i = 0; i < light->width * light->height; i++) {
        vec3 a = vector_at(&reference->images[SET_DIRECTION], i),
             b = vector_at(&decoded->images[SET_DIRECTION], i);
        vec3 across = vec3_cross(a, b);
        double weight = light->texels[4 * i + 3] *
                        luminance_of(vector_at(&reference->images[SET_HIGHLIGHT], i));
        sum += weight * atan2f(sqrtf(vec3_dot(across, across)), vec3_dot(a, b));
        total += weight;
    }
    return sum / total * 180 / PI_F;
}

/* Mesa decodes BPTC and plain texels exactly. It lacks or rounds the other storages, which would
 * hide a small fault of the shader, so there it gets our samples, in `samples`. */
static gl_texture exact_texture(const encoded_image *encoded, int plane, rgba_image *samples)
{
    gl_texture texture = texture_of_plane(encoded, plane);
    const lm_storage_info *storage = texture.storage;
    if (storage->block_width == 1 || strncmp(storage->id, "bc6h", 4) == 0 ||
        strcmp(storage->id, "bc7") == 0)
        return texture;
    samples[plane] = new_image(texture.width, texture.height);
    const lm_blocks *planes[8];
    window_list outputs;
    list_windows(samples, plane + 1, &outputs);
    lm_tile tile = whole_tile(encoded, planes);
    tile.outputs = outputs.pointers;
    tile.output_count = plane + 1;
    assert_int_equal(plugin()->sample_tile(encoded->codec, &tile, NULL), LM_OK);
    return (gl_texture){NULL, samples[plane].texels, texture.width, texture.height};
}

/* The shader of ahd-classic does without irradiance. */
static int first_shaded_plane(const encoded_image *encoded)
{
    lm_codec_info info = {.struct_size = sizeof info};
    lm_plane_info plane = {.struct_size = sizeof plane};
    assert_int_equal(plugin()->codec_info(encoded->codec, &info, NULL), LM_OK);
    for (int n = 0; plugin()->plane_info(encoded->codec, n, &plane, NULL) == LM_OK; n++)
        if (strcmp(info.layout, "ahd-classic") == 0 && strcmp(plane.name, "ambient") == 0)
            return n;
    return 0;
}

rgba_image draw_set(const encoded_image *encoded, const rgba_image *places,
                    const rgba_image *normals, const rgba_image *surface_normals)
{
    char functions[4096], call[1024];
    assert_int_equal(
        plugin()->shader_text(encoded->codec, "glsl", 0, functions, sizeof functions, NULL, NULL),
        LM_OK);
    gl_texture textures[8 + 3];
    rgba_image samples[8] = {0};
    int first = first_shaded_plane(encoded), count = encoded->plane_count;
    for (int n = 0; n < count; n++)
        textures[n] = exact_texture(encoded, n, samples);
    const rgba_image *per_pixel[3] = {places, surface_normals, normals};

    text expression = text_in(call, sizeof call);
    text_add(&expression, "vec4(lm_shade(");
    for (int n = first; n < encoded->plane_count; n++)
        text_add(&expression, "%stexture(plane%d, texture(plane%d, uv).xy)", n > first ? ", " : "",
                 n, encoded->plane_count);
    for (int n = 0; n < 3; n++) {
        if (n > 0 && per_pixel[n])
            text_add(&expression, ", texture(plane%d, uv).xyz", count);
        if (per_pixel[n])
            textures[count++] =
                (gl_texture){NULL, per_pixel[n]->texels, places->width, places->height};
    }
    text_add(&expression, "), 1.0)");

    rgba_image picture = new_image(places->width, places->height);
    gl_pass pass = {
        .functions = functions, .expression = call, .textures = textures, .texture_count = count};
    assert_true(gl_draw(&pass, picture.width, picture.height, picture.texels));
    for (int n = 0; n < encoded->plane_count; n++)
        free(samples[n].texels);
    return picture;
}
