#include "sample_bake.h"

#include <math.h>
#include <stdlib.h>

rgba_image bake_sample(scene_lighting lighting, scene_bake *owner)
{
    *owner = bake_scene(&(scene_request){.width = 64, .height = 64, .lighting = lighting});
    return (rgba_image){owner->width, owner->height, owner->light};
}

rgba_image resolve_image(const encoded_image *encoded, const rgba_image *sampled)
{
    rgba_image light = new_image(sampled->width, sampled->height);
    lm_image in = window_of(sampled), out = window_of(&light);
    lm_tile tile = {.struct_size = sizeof tile,
                    .width = in.width,
                    .height = in.height,
                    .inputs = (const lm_image *[]){&in},
                    .input_count = 1,
                    .outputs = (const lm_image *[]){&out},
                    .output_count = 1};
    assert_int_equal(plugin()->resolve_tile(encoded->codec, &tile, NULL), LM_OK);
    return light;
}

/* Where four texels meet, after raising colour to `power`. Coverage is the least of the four. */
static rgba_image blend_corners(const rgba_image *image, float power, bool alpha_is_coverage)
{
    rgba_image out = new_image(image->width - 1, image->height - 1);
    for (int n = 0; n < 4 * out.width * out.height; n++) {
        const float *t = image->texels + n + 4 * (n / 4 / out.width);
        const float *below = t + 4 * image->width;
        float p = n % 4 < 3 ? power : 1;
        float sum = powf(t[0], p) + powf(t[4], p) + powf(below[0], p) + powf(below[4], p);
        out.texels[n] = n % 4 == 3 && alpha_is_coverage
                            ? fminf(fminf(t[0], t[4]), fminf(below[0], below[4]))
                            : powf(sum / 4, 1 / p);
    }
    return out;
}

double filtered_error(const rgba_image *source, const char *format, const char *options)
{
    encoded_image encoded = encode_image(source, format, options);
    rgba_image sampled = sample_image(&encoded), blended = blend_corners(&sampled, 1, false);
    rgba_image expected = blend_corners(source, 0.5f, true),
               light = resolve_image(&encoded, &blended);
    double error = display_error(&expected, &light);
    free(sampled.texels);
    free(blended.texels);
    free(expected.texels);
    free(light.texels);
    free_encoded(&encoded);
    return error;
}

float brightest_near_black(const char *format, const char *options)
{
    enum { SIDE = 128, SAMPLES = 4 * SIDE * SIDE };
    rgba_image source = new_image(SIDE, SIDE);
    for (int n = 0; n < SAMPLES; n++) {
        int x = n / 4 % SIDE, y = n / 4 / SIDE, square = x / 8 + y / 8 * 16;
        float light = x % 8 == 4 || y % 8 == 4 ? 0.02f + (float)square / 256 : 0;
        float noise = 1e-7f * (float)(1 + (x * 7 + y * 13 + x * y) % 11);
        source.texels[n] = n % 4 == 3 ? 1 : light * (1 - 0.2f * (float)(n % 4)) + noise;
    }
    encoded_image encoded = encode_image(&source, format, options);
    rgba_image decoded = decode_image(&encoded);
    float brightest = 0;
    for (int n = 0; n < SAMPLES; n++)
        if (source.texels[n] < 0.001f)
            brightest = fmaxf(brightest, decoded.texels[n]);
    free(decoded.texels);
    free(source.texels);
    free_encoded(&encoded);
    return brightest;
}
