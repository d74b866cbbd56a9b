#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sample_bake.h"

static const char *const presets[] = {"quality=fast", "quality=default", "quality=best"};

/* FNV-1a of the RGBA bytes. */
static uint32_t hash_of(const rgba_image *image)
{
    uint32_t hash = 2166136261u;
    for (int n = 0; n < 4 * image->width * image->height; n++)
        hash = (hash ^ (uint32_t)lrintf(image->texels[n] * 255)) * 16777619u;
    return hash;
}

/* The hashes are of what PVRTexToolCLI 4.17 decoded from these blocks. Random bytes hold opaque
 * and translucent colours, and both modulation modes. */
static void random_blocks_decode_as_in_the_vendors_tool(void **state)
{
    static const struct {
        int width, height;
        uint32_t hash;
    } vectors[] = {{8, 8, 0x2d8ccbde},
                   {16, 16, 0xb0ad01e3},
                   {32, 16, 0xaf5560dc},
                   {16, 64, 0x330ea69e},
                   {256, 256, 0x3b8ff5a6}};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++) {
        rgba_image black = new_image(vectors[v].width, vectors[v].height);
        encoded_image encoded =
            encode_image(&black, "dldr-pvrtc", "color_space=gamma quality=fast");
        uint32_t seed = 1;
        for (size_t n = 0; n < encoded.plane_bytes[0]; n++)
            ((uint8_t *)encoded.planes[0].data)[n] = (uint8_t)(next_random(&seed) >> 8);
        rgba_image sampled = sample_image(&encoded);
        assert_int_equal(hash_of(&sampled), vectors[v].hash);
        free(sampled.texels);
        free(black.texels);
        free_encoded(&encoded);
    }
}

static void error_is_pinned(void **state)
{
    static const double pins[3][3] = {{0.01790, 0.01557, 0.01543},
                                      {0.02268, 0.01982, 0.01949},
                                      {0.03565, 0.02922, 0.02868}}; /* by source and preset */
    scene_bake day, night;
    rgba_image sources[] = {bake_sample(SCENE_DAY, &day), bake_sample(SCENE_NIGHT, &night),
                            synthetic_lightmap(64, 64, 1)};
    for (int i = 0; i < 9; i++) {
        double error = round_trip_error(&sources[i / 3], "dldr-pvrtc", presets[i % 3]);
        print_message("dldr-pvrtc %d %s: %.6f\n", i / 3, presets[i % 3], error);
        assert_true(error <= pins[i / 3][i % 3]);
    }
    free_scene_bake(&day);
    free_scene_bake(&night);
    free(sources[2].texels);
}

/* The image is larger than a tile and its margins, so no tile sees all of it. */
static void blocks_do_not_depend_on_tiles(void **state)
{
    rgba_image source = synthetic_lightmap(256, 128, 4);
    encoded_image whole = encode_image(&source, "dldr-pvrtc", NULL);
    encoded_image tiled = encode_in_tiles(&source, "dldr-pvrtc", NULL, 44, 1);
    assert_same_blocks(&whole, &tiled);
    free_encoded(&whole);
    free_encoded(&tiled);
    free(source.texels);
}

/* Colours blend across the level's edges, so the encoder must treat them like any other place. */
static void a_rolled_image_gives_rolled_blocks(void **state)
{
    enum { SIDE = 64, ROLL = 24, BLOCKS = SIDE / 4 };
    rgba_image source = synthetic_lightmap(SIDE, SIDE, 5), rolled = new_image(SIDE, SIDE);
    for (int n = 0; n < SIDE * SIDE; n++)
        memcpy(rolled.texels + 4 * ((n / SIDE + ROLL) % SIDE * SIDE + (n + ROLL) % SIDE),
               source.texels + 4 * n, 4 * sizeof(float));
    encoded_image a = encode_image(&source, "dldr-pvrtc", "coverage=none");
    encoded_image b = encode_image(&rolled, "dldr-pvrtc", "coverage=none");
    for (int n = 0; n < BLOCKS * BLOCKS; n++) {
        int moved = (n / BLOCKS + ROLL / 4) % BLOCKS * BLOCKS + (n + ROLL / 4) % BLOCKS;
        assert_memory_equal((const uint8_t *)a.planes[0].data + 8 * n,
                            (const uint8_t *)b.planes[0].data + 8 * moved, 8);
    }
    free_encoded(&a);
    free_encoded(&b);
    free(source.texels);
    free(rolled.texels);
}

static void black_and_the_top_of_the_range_are_exact(void **state)
{
    rgba_image source = new_image(8, 8);
    for (int stored = 0; stored < 2; stored++) {
        for (int n = 0; n < 4 * 8 * 8; n++)
            source.texels[n] = n % 4 == 3 ? 1 : 100.0f * (float)stored;
        encoded_image encoded = encode_image(&source, "dldr-pvrtc", "color_space=gamma");
        rgba_image sampled = sample_image(&encoded);
        for (int n = 0; n < 4 * 8 * 8; n++)
            assert_true(sampled.texels[n] == (n % 4 == 3 ? 1 : (float)stored));
        free(sampled.texels);
        free_encoded(&encoded);
    }
    free(source.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_blocks_decode_as_in_the_vendors_tool),
        cmocka_unit_test(error_is_pinned),
        cmocka_unit_test(blocks_do_not_depend_on_tiles),
        cmocka_unit_test(a_rolled_image_gives_rolled_blocks),
        cmocka_unit_test(black_and_the_top_of_the_range_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
