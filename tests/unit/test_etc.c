#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "catalog/catalog.h"
#include "mesa.h"
#include "sample_bake.h"

enum { INDIVIDUAL, DIFFERENTIAL, T_MODE, H_MODE, PLANAR, MODES };

static const char *const presets[] = {"quality=fast", "quality=default", "quality=best"};
static scene_bake owners[2];
static rgba_image bakes[2];

static int bake_samples(void **state)
{
    bakes[0] = bake_sample(SCENE_DAY, &owners[0]);
    bakes[1] = bake_sample(SCENE_NIGHT, &owners[1]);
    return 0;
}

static int free_samples(void **state)
{
    free_scene_bake(&owners[0]);
    free_scene_bake(&owners[1]);
    return 0;
}

static int mode_of(const uint8_t *colour)
{
    if (!(colour[3] & 2))
        return INDIVIDUAL;
    for (int c = 0; c < 3; c++) {
        int second = (colour[c] >> 3) + (colour[c] & 3) - (colour[c] & 4);
        if (second < 0 || second > 31)
            return T_MODE + c;
    }
    return DIFFERENTIAL;
}

static void count_modes(const encoded_image *encoded, int counts[MODES])
{
    size_t block_bytes = texture_of_plane(encoded, 0).storage->block_bytes;
    memset(counts, 0, MODES * sizeof *counts);
    for (size_t at = block_bytes - 8; at < encoded->plane_bytes[0]; at += block_bytes)
        counts[mode_of((const uint8_t *)encoded->planes[0].data + at)]++;
}

static void random_blocks_of_every_mode_decode_as_in_mesa(void **state)
{
    static const char *const formats[] = {"scaled-etc1", "rgbm-etc2"};
    rgba_image black = new_image(256, 256);
    uint32_t seed = 1;
    for (int f = 0; f < 2; f++) {
        encoded_image encoded = encode_image(&black, formats[f], presets[0]);
        for (size_t n = 0; n < encoded.plane_bytes[0]; n++)
            ((uint8_t *)encoded.planes[0].data)[n] = (uint8_t)(next_random(&seed) >> 8);
        int counts[MODES];
        count_modes(&encoded, counts);
        for (int mode = 0; mode < MODES; mode++)
            assert_true(counts[mode] > 50);
        assert_true(distance_from_mesa(&encoded) < 1e-6);
        free_encoded(&encoded);
    }
    free(black.texels);
}

/* Saturated colours over many stops, with some black: the worst case for every mode. */
static rgba_image noise_image(void)
{
    rgba_image noise = new_image(32, 32);
    uint32_t seed = 7;
    for (int n = 0; n < 4 * 32 * 32; n++)
        noise.texels[n] = n % 4 == 3 ? 1 : fmaxf(0, exp2f(12 * random_unit(&seed) - 10) - 0.01f);
    return noise;
}

static void etc1_writes_no_mode_of_etc2(void **state)
{
    rgba_image sources[] = {bakes[0], noise_image()};
    for (int n = 0; n < 6; n++) {
        encoded_image encoded = encode_image(&sources[n / 3], "dldr-etc1", presets[n % 3]);
        int counts[MODES];
        count_modes(&encoded, counts);
        assert_true(counts[INDIVIDUAL] > 0);
        assert_int_equal(counts[T_MODE] + counts[H_MODE] + counts[PLANAR], 0);
        free_encoded(&encoded);
    }
    free(sources[1].texels);
}

/* The specification forbids encoders an alpha multiplier of 0. */
static void etc2_uses_every_mode_and_no_zero_multiplier(void **state)
{
    rgba_image source = synthetic_lightmap(128, 128, 6);
    for (int p = 0; p < 3; p++) {
        char options[64];
        snprintf(options, sizeof options, "metric=display %s", presets[p]);
        encoded_image encoded = encode_image(&source, "rgbm-etc2", options);
        int counts[MODES];
        count_modes(&encoded, counts);
        for (int mode = p == 0 ? T_MODE : 0; mode < MODES; mode++)
            assert_true(counts[mode] > 0);
        for (size_t at = 1; at < encoded.plane_bytes[0]; at += 16)
            assert_int_not_equal(((const uint8_t *)encoded.planes[0].data)[at] >> 4, 0);
        free_encoded(&encoded);
    }
    free(source.texels);
}

static void error_is_pinned(void **state)
{
    static const struct {
        const char *format;
        double pins[3][3]; /* by source and preset */
    } rows[] = {
        {"rgbm-etc2",
         {{0.00797, 0.00524, 0.00477}, {0.00472, 0.00333, 0.00305}, {0.00735, 0.00497, 0.00471}}},
        {"unity-rgbm-etc2",
         {{0.00828, 0.00593, 0.00540}, {0.00545, 0.00437, 0.00404}, {0.00990, 0.00551, 0.00523}}},
        {"dldr-etc1",
         {{0.02349, 0.02258, 0.02247}, {0.03303, 0.03190, 0.03183}, {0.02337, 0.02044, 0.02014}}},
        {"scaled-etc1",
         {{0.02609, 0.02442, 0.02438}, {0.01805, 0.01613, 0.01570}, {0.02428, 0.02233, 0.02129}}},
    };
    rgba_image sources[] = {bakes[0], bakes[1], synthetic_lightmap(64, 64, 1)};
    for (size_t n = 0; n < sizeof rows / sizeof *rows; n++)
        for (int i = 0; i < 9; i++) {
            double error = round_trip_error(&sources[i / 3], rows[n].format, presets[i % 3]);
            print_message("%s %d %s: %.6f\n", rows[n].format, i / 3, presets[i % 3], error);
            assert_true(error <= rows[n].pins[i / 3][i % 3]);
        }
    free(sources[2].texels);
}

static void each_method_beats_the_simpler_one(void **state)
{
    static const char *const formats[] = {"rgbm-etc2", "unity-rgbm-etc2"};
    for (int f = 0; f < 2; f++) {
        double naive = round_trip_error(&bakes[0], formats[f], "method=naive");
        double refit = round_trip_error(&bakes[0], formats[f], "method=refit");
        assert_true(naive < 0.02);
        assert_true(refit < naive);
        assert_true(round_trip_error(&bakes[0], formats[f], NULL) < 0.75 * refit);
    }
}

static void other_curves_are_searched_as_well(void **state)
{
    static const struct {
        const char *format, *options;
        double most; /* times the error with the format's defaults */
    } rows[] = {
        {"rgbm-etc2", "scale=64 threshold=0 gamma=2", 1.5},
        {"rgbm-etc2", "scale=16 threshold=0 gamma=1", 2.5},
        {"rgbm-etc2", "gamma=3", 1.3},
        {"unity-rgbm-etc2", "color_space=gamma", 1.3},
        {"dldr-etc1", "color_space=gamma", 1.2},
        {"scaled-etc1", "curve=pq", 1.3},
    };
    for (size_t n = 0; n < sizeof rows / sizeof *rows; n++) {
        double ratio = round_trip_error(&bakes[0], rows[n].format, rows[n].options) /
                       round_trip_error(&bakes[0], rows[n].format, NULL);
        print_message("%s %s: %.2f\n", rows[n].format, rows[n].options, ratio);
        assert_true(ratio < rows[n].most);
    }
}

static void the_search_keeps_filtering_clean(void **state)
{
    double refit = filtered_error(&bakes[0], "rgbm-etc2", "method=refit threshold=0.15");
    for (int p = 1; p < 3; p++)
        assert_true(filtered_error(&bakes[0], "rgbm-etc2", presets[p]) < 0.9 * refit);
}

static void filtering_does_not_light_near_black_texels(void **state)
{
    for (int p = 0; p < 3; p++)
        assert_true(brightest_near_black("rgbm-etc2", presets[p]) < 0.004f);
}

static void uncovered_texels_give_way_to_covered_ones(void **state)
{
    static const char *const formats[] = {"rgbm-etc2", "dldr-etc1", "dldr-pvrtc"};
    rgba_image source = noise_image();
    for (int n = 0; n < 4 * source.width * source.height; n++) {
        bool covered = n / 4 % source.width % 11 < 6;
        if (n % 4 == 3)
            source.texels[n] = covered;
        else if (covered)
            source.texels[n] = 0.3f - 0.1f * (float)(n % 4);
    }
    for (int f = 0; f < 3; f++)
        assert_true(round_trip_error(&source, formats[f], NULL) <
                    0.5 * round_trip_error(&source, formats[f], "coverage=none"));
    free(source.texels);
}

/* The mean gap between the largest and the smallest channel, as a share of the light. */
static double tint_of_grey_ramp(const char *format, const char *options)
{
    enum { SIDE = 64, TEXELS = SIDE * SIDE };
    rgba_image ramp = new_image(SIDE, SIDE);
    for (int n = 0; n < 4 * TEXELS; n++) {
        int diagonal = n / 4 % SIDE + n / 4 / SIDE;
        ramp.texels[n] = n % 4 == 3 ? 1 : 0.001f * exp2f((float)diagonal / 20);
    }
    encoded_image encoded = encode_image(&ramp, format, options);
    rgba_image decoded = decode_image(&encoded);
    double sum = 0;
    for (int n = 0; n < 4 * TEXELS; n += 4) {
        const float *t = decoded.texels + n;
        sum += (fmaxf(fmaxf(t[0], t[1]), t[2]) - fminf(fminf(t[0], t[1]), t[2])) / ramp.texels[n];
    }
    free(ramp.texels);
    free(decoded.texels);
    free_encoded(&encoded);
    return sum / TEXELS;
}

static void dark_grey_stays_grey(void **state)
{
    static const char *const options[] = {"quality=fast scale=4", "scale=4",
                                          "quality=best scale=4"};
    for (int p = 0; p < 3; p++) {
        double tint = tint_of_grey_ramp("rgbm-etc2", options[p]);
        print_message("%s: %.4f\n", options[p], tint);
        assert_true(tint < (p == 0 ? 0.016 : 0.005));
        assert_true(tint_of_grey_ramp("dldr-etc1", presets[p]) == 0);
    }
}

/* A plane of data, straight through its storage. */
enum { DATA_SIDE = 64, DATA_BLOCKS = DATA_SIDE / 4 };

typedef struct test_plane {
    lm_allocator allocator;
    workspace space;
    storage_job job;
    patch source, decoded;
    block_window blocks;
    uint8_t bytes[DATA_SIDE * DATA_SIDE];
} test_plane;

static void open_plane(test_plane *p, const char *storage_id, alpha_use alpha)
{
    *p = (test_plane){.job = {.storage = find_storage(storage_id, 0),
                              .transfer = {CURVE_POWER, alpha, 1, 1, 0},
                              .curve = linear_curve(1),
                              .quality = QUALITY_DEFAULT,
                              .cpu = choose_cpu_tier()}};
    p->space.allocator = &p->allocator;
    int block_bytes = (int)p->job.storage->info.block_bytes;
    p->blocks = (block_window){
        p->bytes, (ptrdiff_t)DATA_BLOCKS * block_bytes, block_bytes, DATA_BLOCKS, DATA_BLOCKS, 4,
        4};
    patch_shape shape = {0, 0, DATA_SIDE, DATA_SIDE, 1, DATA_SIDE, DATA_SIDE};
    assert_true(take_patch(&p->space, &shape, &p->source));
    assert_true(take_patch(&p->space, &shape, &p->decoded));
    FOR_PATCH (at, &p->source, 1) {
        float x = (float)((at + p->source.stride + 1) % p->source.stride), y = (float)row_;
        for (int c = 0; c < 4; c++)
            p->source.channel[c][at] = 0.5f + 0.5f * sinf((x * (float)(c + 1) + y * 2) / 80);
        p->source.weight[at] = 1;
    }
}

static void assert_plane_decodes_as_in_mesa(test_plane *p)
{
    rgba_image mesa = new_image(DATA_SIDE, DATA_SIDE);
    assert_int_equal(decode_storage(&p->job, &p->blocks, &p->decoded, &p->space), LM_OK);
    assert_true(gl_decode(&(gl_texture){&p->job.storage->info, p->bytes, DATA_SIDE, DATA_SIDE},
                          mesa.texels));
    /* Mesa widens 11 bits to 16 by repeating them. */
    for (int n = 0; n < 4 * DATA_SIDE * DATA_SIDE; n++)
        assert_float_equal(
            p->decoded.channel[n % 4][n / 4 / DATA_SIDE * p->decoded.stride + n / 4 % DATA_SIDE],
            mesa.texels[n], 2e-5f);
    free(mesa.texels);
}

static void random_eac_blocks_decode_as_in_mesa(void **state)
{
    static const char *const storages[] = {"eac-r11", "eac-rg11"};
    uint32_t seed = 3;
    for (int n = 0; n < 2; n++) {
        test_plane p;
        open_plane(&p, storages[n], ALPHA_UNUSED);
        for (size_t at = 0; at < sizeof p.bytes; at++)
            p.bytes[at] = (uint8_t)(next_random(&seed) >> 8);
        assert_plane_decodes_as_in_mesa(&p);
        workspace_release(&p.space);
    }
}

/* The root mean square, in 255ths. */
static double channel_error(const test_plane *p, int c, bool expects_one)
{
    double sum = 0;
    for (int n = 0; n < DATA_SIDE * DATA_SIDE; n++) {
        int at = n / DATA_SIDE * p->source.stride + n % DATA_SIDE;
        sum += pow(p->decoded.channel[c][at] - (expects_one ? 1 : p->source.channel[c][at]), 2);
    }
    return 255 * sqrt(sum) / DATA_SIDE;
}

static void data_planes_come_back(void **state)
{
    static const struct {
        const char *storage;
        alpha_use alpha;
        int channels;
        double most;
    } rows[] = {{"eac-r11", ALPHA_UNUSED, 1, 0.45},
                {"eac-rg11", ALPHA_UNUSED, 2, 0.5},
                {"etc2", ALPHA_UNUSED, 3, 1.1},
                {"etc2", ALPHA_DATA, 4, 1.1}};
    for (size_t n = 0; n < sizeof rows / sizeof *rows; n++) {
        test_plane p;
        open_plane(&p, rows[n].storage, rows[n].alpha);
        assert_int_equal(encode_storage(&p.job, &p.source, &p.blocks, &p.space), LM_OK);
        assert_plane_decodes_as_in_mesa(&p);
        for (int c = 0; c < rows[n].channels; c++) {
            print_message("%s %d: %.3f\n", rows[n].storage, c, channel_error(&p, c, false));
            assert_true(channel_error(&p, c, false) < rows[n].most);
        }
        if (rows[n].alpha == ALPHA_UNUSED)
            assert_true(channel_error(&p, 3, true) == 0);
        workspace_release(&p.space);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_blocks_of_every_mode_decode_as_in_mesa),
        cmocka_unit_test(etc1_writes_no_mode_of_etc2),
        cmocka_unit_test(etc2_uses_every_mode_and_no_zero_multiplier),
        cmocka_unit_test(error_is_pinned),
        cmocka_unit_test(each_method_beats_the_simpler_one),
        cmocka_unit_test(other_curves_are_searched_as_well),
        cmocka_unit_test(the_search_keeps_filtering_clean),
        cmocka_unit_test(filtering_does_not_light_near_black_texels),
        cmocka_unit_test(uncovered_texels_give_way_to_covered_ones),
        cmocka_unit_test(dark_grey_stays_grey),
        cmocka_unit_test(random_eac_blocks_decode_as_in_mesa),
        cmocka_unit_test(data_planes_come_back),
    };
    return cmocka_run_group_tests(tests, bake_samples, free_samples);
}
