#include <math.h>
#include <stdlib.h>

#include "mesa.h"
#include "round_trip.h"
#include "scene.h"
#include "storage/bc6h/format.h"

static const char *const presets[] = {"quality=fast", "quality=default", "quality=best"};

static rgba_image round_trip(const rgba_image *source, const char *options)
{
    encoded_image encoded = encode_image(source, "hdr-bc6h", options);
    rgba_image decoded = decode_image(&encoded);
    free_encoded(&encoded);
    return decoded;
}

static void set_texel(rgba_image *image, int x, int y, float r, float g, float b, float alpha)
{
    memcpy(image->texels + 4 * ((size_t)y * image->width + x), (float[]){r, g, b, alpha}, 16);
}

/* The first five bits take every value in turn: all 14 modes, and the four reserved ones. */
static void random_blocks_decode_as_in_mesa(void **state)
{
    (void)state;
    rgba_image black = new_image(512, 256);
    encoded_image encoded = encode_image(&black, "hdr-bc6h", presets[0]);
    uint8_t *bytes = encoded.planes[0].data;
    uint32_t seed = 1;
    for (size_t n = 0; n < encoded.plane_bytes[0]; n++) {
        uint32_t random = next_random(&seed);
        bytes[n] = (uint8_t)(n % 16 ? random : (random & ~31u) | (n / 16 & 31));
    }
    assert_true(distance_from_mesa(&encoded) == 0);
    free_encoded(&encoded);
    free(black.texels);
}

/* Each block has two regions of two colours each, with contrasts from slight to vast. */
static rgba_image blocks_of_every_contrast(int side)
{
    rgba_image image = new_image(side, side);
    uint32_t seed = 2;
    for (int block = 0; block < side * side / 16; block++) {
        float contrast = exp2f(14 * random_unit(&seed) - 10), ends[4][3];
        int second = block % 2 ? bptc_halves[block / 2 % BC6H_PARTITIONS].second_region : 0;
        for (int n = 0; n < 12; n++)
            ends[n / 3][n % 3] = contrast * (random_unit(&seed) - 0.5f) - 3;
        for (int i = 0; i < 16; i++) {
            const float *a = ends[second >> i & 1], *b = ends[2 + (second >> i & 1)];
            float t = random_unit(&seed), rgb[3];
            for (int c = 0; c < 3; c++)
                rgb[c] = exp2f(a[c] + t * (b[c] - a[c]));
            set_texel(&image, block % (side / 4) * 4 + i % 4, block / (side / 4) * 4 + i / 4,
                      rgb[0], rgb[1], rgb[2], 1);
        }
    }
    return image;
}

static void the_encoder_uses_every_mode(void **state)
{
    (void)state;
    rgba_image source = blocks_of_every_contrast(128);
    encoded_image encoded = encode_image(&source, "hdr-bc6h", NULL);
    const uint8_t *bytes = encoded.planes[0].data;
    size_t total = 0;
    for (const bc6h_mode *mode = bc6h_modes; mode < bc6h_modes + BC6H_MODES; mode++) {
        size_t uses = 0;
        for (size_t at = 0; at < encoded.plane_bytes[0]; at += 16)
            uses += (bytes[at] & ((1 << mode->tag_bits) - 1)) == mode->tag;
        if (!uses)
            fail_msg("no block has the mode with tag %d", mode->tag);
        total += uses;
    }
    assert_int_equal(total, encoded.plane_bytes[0] / 16);
    assert_true(distance_from_mesa(&encoded) == 0);
    free_encoded(&encoded);
    free(source.texels);
}

static float random_half(uint32_t *seed)
{
    uint32_t choice = next_random(seed) % 8, bits = next_random(seed) % 0x7c00;
    return v_from_half_bits(i_splat(choice == 0 ? 0 : choice == 1 ? 0x7bff : (int32_t)bits))[0];
}

static void flat_blocks_are_exact(void **state)
{
    (void)state;
    rgba_image source = new_image(1024, 4);
    uint32_t seed = 3;
    for (int x = 0; x < source.width; x += 4) {
        float r = random_half(&seed), g = random_half(&seed), b = random_half(&seed);
        for (int i = 0; i < 16; i++)
            set_texel(&source, x + i % 4, i / 4, r, g, b, 1);
    }
    for (int p = 0; p < 3; p++) {
        rgba_image decoded = round_trip(&source, presets[p]);
        for (int n = 0; n < 16 * source.width; n++)
            if (decoded.texels[n] != source.texels[n])
                fail_msg("%s: %g, in (%g, %g, %g), became %g", presets[p], source.texels[n],
                         source.texels[n & ~3], source.texels[(n & ~3) + 1],
                         source.texels[(n & ~3) + 2], decoded.texels[n]);
        free(decoded.texels);
    }
    free(source.texels);
}

static void grey_stays_grey(void **state)
{
    (void)state;
    rgba_image source = synthetic_lightmap(96, 96, 4);
    for (float *t = source.texels; t < source.texels + (size_t)4 * 96 * 96; t += 4)
        t[0] = t[1] = t[2] = 0.1f * t[1];
    for (int p = 0; p < 3; p++) {
        rgba_image decoded = round_trip(&source, presets[p]);
        for (const float *t = decoded.texels; t < decoded.texels + (size_t)4 * 96 * 96; t += 4)
            assert_true(t[0] == t[1] && t[1] == t[2]);
        free(decoded.texels);
    }
    free(source.texels);
}

/* The error at each preset may not pass its pin, and falls from one preset to the next. */
static void assert_errors(const rgba_image *source, const double pins[3])
{
    double previous = INFINITY;
    for (int p = 0; p < 3; p++) {
        double error = round_trip_error(source, "hdr-bc6h", presets[p]);
        print_message("%s: %.6f\n", presets[p], error);
        assert_true(error <= pins[p]);
        assert_true(error < previous);
        previous = error;
    }
}

static void error_on_the_sample_bakes(void **state)
{
    (void)state;
    static const double pins[2][3] = {
        [SCENE_DAY] = {0.00640, 0.00446, 0.00432}, [SCENE_NIGHT] = {0.00336, 0.00263, 0.00253}};
    for (scene_lighting lighting = SCENE_DAY; lighting <= SCENE_NIGHT; lighting++) {
        scene_bake bake =
            bake_scene(&(scene_request){.width = 64, .height = 64, .lighting = lighting});
        assert_errors(&(rgba_image){bake.width, bake.height, bake.light}, pins[lighting]);
        free_scene_bake(&bake);
    }
}

static void error_on_charts(void **state)
{
    (void)state;
    rgba_image source = synthetic_lightmap(96, 96, 1);
    assert_errors(&source, (double[]){0.00586, 0.00407, 0.00398});
    /* With no coverage the black between the charts counts, as in a Godot atlas. */
    for (int n = 0; n < 96 * 96; n++)
        source.texels[4 * n + 3] = 1;
    assert_errors(&source, (double[]){0.00755, 0.00423, 0.00414});
    free(source.texels);
}

static double squared_linear_error(const rgba_image *source, const char *options)
{
    rgba_image decoded = round_trip(source, options);
    double sum = 0;
    for (int n = 0; n < 4 * source->width * source->height; n++)
        if (n % 4 < 3)
            sum += source->texels[n | 3] * pow(source->texels[n] - decoded.texels[n], 2);
    free(decoded.texels);
    return sum;
}

static void each_metric_wins_by_its_own_measure(void **state)
{
    (void)state;
    rgba_image source = synthetic_lightmap(96, 96, 5);
    assert_true(squared_linear_error(&source, "metric=rmse") < squared_linear_error(&source, NULL));
    assert_true(round_trip_error(&source, "hdr-bc6h", NULL) <
                round_trip_error(&source, "hdr-bc6h", "metric=rmse"));
    free(source.texels);
}

/* Noise over the whole range of half floats takes every fit to its limits. */
static rgba_image extreme_noise(int side, float brightest)
{
    rgba_image image = new_image(side, side);
    uint32_t seed = 6;
    for (int n = 0; n < 4 * side * side; n++)
        image.texels[n] = fminf(random_half(&seed), brightest);
    return image;
}

static void noise_makes_no_sparks(void **state)
{
    (void)state;
    const float brightest = 10;
    rgba_image source = extreme_noise(48, brightest);
    for (int p = 0; p < 3; p++) {
        rgba_image decoded = round_trip(&source, presets[p]);
        for (int n = 0; n < 4 * 48 * 48; n++)
            assert_true(decoded.texels[n] < 3 * brightest);
        free(decoded.texels);
    }
    free(source.texels);
}

static void noise_gives_the_same_blocks_on_every_tier(void **state)
{
    (void)state;
    static const char *const options[] = {"metric=display", "metric=rmse", "quality=fast"};
    rgba_image source = extreme_noise(48, LARGEST_HALF);
    for (int n = 0; n < 3; n++) {
        setenv("LMCODEC_CPU", "baseline", 1);
        encoded_image plain = encode_image(&source, "hdr-bc6h", options[n]);
        unsetenv("LMCODEC_CPU");
        encoded_image wide = encode_image(&source, "hdr-bc6h", options[n]);
        assert_same_blocks(&plain, &wide);
        free_encoded(&plain);
        free_encoded(&wide);
    }
    free(source.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_blocks_decode_as_in_mesa),
        cmocka_unit_test(the_encoder_uses_every_mode),
        cmocka_unit_test(flat_blocks_are_exact),
        cmocka_unit_test(grey_stays_grey),
        cmocka_unit_test(error_on_the_sample_bakes),
        cmocka_unit_test(error_on_charts),
        cmocka_unit_test(each_metric_wins_by_its_own_measure),
        cmocka_unit_test(noise_makes_no_sparks),
        cmocka_unit_test(noise_gives_the_same_blocks_on_every_tier),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
