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

/* Each texel's blend with those to its right and below, which have the shares x and y. */
static rgba_image blend_towards(const rgba_image *image, double x, double y, double gamma)
{
    rgba_image out = new_image(image->width - 1, image->height - 1);
    for (int n = 0; n < 4 * out.width * out.height; n++) {
        const float *first = image->texels + n + 4 * (n / 4 / out.width);
        double sum = 0;
        for (int corner = 0; corner < 4; corner++)
            sum += (corner % 2 ? x : 1 - x) * (corner / 2 ? y : 1 - y) *
                   pow(first[4 * (corner % 2 + corner / 2 * image->width)], 1 / gamma);
        out.texels[n] = (float)pow(sum, gamma);
    }
    return out;
}

double sampled_error(const rgba_image *source, const char *format, const char *options)
{
    encoded_image encoded = encode_image(source, format, options);
    rgba_image stored = sample_image(&encoded);
    int width = source->width - 1, height = source->height - 1;
    rgba_image wanted = new_image(width, 4 * height), shown = new_image(width, 4 * height);
    for (int point = 0; point < 4; point++) {
        double x = 0.5 + (point % 2 - 0.5) / sqrt(3), y = 0.5 + ((point >> 1) - 0.5) / sqrt(3);
        rgba_image images[4] = {blend_towards(source, x, y, 2.2), blend_towards(source, x, y, 1),
                                blend_towards(&stored, x, y, 1)};
        images[3] = resolve_image(&encoded, &images[2]);
        for (int n = 0, at = 4 * point * width * height; n < 4 * width * height; n++, at++) {
            int nearest = n + 4 * (n / 4 / width + point % 2 + point / 2 * source->width);
            shown.texels[at] = images[3].texels[n];
            wanted.texels[at] = n % 4 == 3 ? source->texels[nearest]
                                           : fminf(fmaxf(shown.texels[at], images[0].texels[n]),
                                                   images[1].texels[n]);
        }
        for (int n = 0; n < 4; n++)
            free(images[n].texels);
    }
    double error = display_error(&wanted, &shown);
    free(wanted.texels);
    free(shown.texels);
    free(stored.texels);
    free_encoded(&encoded);
    return error;
}
