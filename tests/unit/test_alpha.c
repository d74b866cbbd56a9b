/* Alpha that is coverage, and alpha that is not. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "round_trip.h"

enum { SIDE = 96, TEXELS = SIDE * SIDE };

static float *texel_at(const rgba_image *image, int x, int y)
{
    return image->texels + 4 * (y * SIDE + x);
}

static float from_middle(int x, int y)
{
    return hypotf((float)x - 48, (float)y - 48);
}

/* A lamp in the middle, under a disc where alpha is 0. */
static rgba_image lamp_in_shadow(float grain)
{
    rgba_image image = new_image(SIDE, SIDE);
    uint32_t seed = 1;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            float light = (0.1f + 300 / (120 + powf(from_middle(x, y), 2))) *
                          (1 + grain * random_unit(&seed));
            memcpy(texel_at(&image, x, y),
                   (float[]){light, 0.6f * light, 0.3f * light, from_middle(x, y) > 25}, 16);
        }
    return image;
}

static uint32_t findings_of(const rgba_image *source, const char *format, const char *options)
{
    encoded_image whole = encode_image(source, format, options);
    encoded_image tiled = encode_in_tiles(source, format, options, 12, 3);
    uint32_t findings = info_of(&whole).findings;
    assert_int_equal(info_of(&tiled).findings, findings);
    assert_same_blocks(&whole, &tiled);
    assert_true(!findings || whole.report.covered_texels == TEXELS);
    free_encoded(&whole);
    free_encoded(&tiled);
    return findings;
}

static void a_shadow_mask_is_ignored(void **state)
{
    for (int is_noisy = 0; is_noisy < 2; is_noisy++) {
        rgba_image source = lamp_in_shadow(0.3f * (float)is_noisy);
        assert_int_equal(findings_of(&source, "rgbm-bc3", NULL), LM_FOUND_ALPHA_IGNORED);
        assert_int_equal(findings_of(&source, "hdr-bc6h", "quality=fast"), LM_FOUND_ALPHA_IGNORED);
        assert_int_equal(findings_of(&source, "rgbm-bc3", "coverage=alpha quality=fast"), 0);
        encoded_image found = encode_image(&source, "rgbm-bc3", NULL);
        encoded_image told = encode_image(&source, "rgbm-bc3", "coverage=none");
        assert_same_blocks(&found, &told);
        free_encoded(&found);
        free_encoded(&told);
        free(source.texels);
    }
}

static void occlusion_is_ignored(void **state)
{
    rgba_image source = lamp_in_shadow(0);
    for (int n = 0; n < TEXELS; n++)
        source.texels[4 * n + 3] = fminf(0.05f + from_middle(n % SIDE, n / SIDE) / 40, 1);
    assert_int_equal(findings_of(&source, "scaled-rgb8", NULL), LM_FOUND_ALPHA_IGNORED);
    free(source.texels);
}

static void other_smooth_light_under_alpha_is_doubtful(void **state)
{
    rgba_image source = lamp_in_shadow(0);
    for (int n = 0; n < TEXELS; n++)
        for (int c = 0; c < 3 && source.texels[4 * n + 3] == 0; c++)
            source.texels[4 * n + c] = 0.02f + 1e-6f * (float)(n + 40 * (n % SIDE));
    assert_int_equal(findings_of(&source, "scaled-rgb8", NULL), LM_FOUND_ALPHA_DOUBTFUL);
    free(source.texels);
}

/* Each black texel beside light takes the mean of that light, or a copy of some. */
static void dilate(const rgba_image *image, bool averages)
{
    rgba_image before = new_image(SIDE, SIDE);
    memcpy(before.texels, image->texels, sizeof(float[TEXELS][4]));
    for (int n = 0; n < TEXELS; n++) {
        float count = 0;
        for (int i = 0; i < 9 && before.texels[4 * n] == 0 && (averages || count == 0); i++) {
            int x = n % SIDE + i % 3 - 1, y = n / SIDE + i / 3 - 1;
            if (x < 0 || y < 0 || x >= SIDE || y >= SIDE || *texel_at(&before, x, y) == 0)
                continue;
            count++;
            for (int c = 0; c < 3; c++)
                image->texels[4 * n + c] +=
                    (texel_at(&before, x, y)[c] - image->texels[4 * n + c]) / count;
        }
    }
    free(before.texels);
}

static void coverage_with_dilated_colour_is_trusted(void **state)
{
    for (int averages = 0; averages < 2; averages++) {
        rgba_image source = lamp_in_shadow(0.05f);
        for (int n = 0; n < 4 * TEXELS; n++)
            source.texels[n] *= source.texels[n | 3];
        for (int round = 0; round < 28; round++) {
            if (round % 9 == 0)
                assert_int_equal(findings_of(&source, "hdr-rgb9e5", NULL), 0);
            dilate(&source, averages);
        }
        free(source.texels);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shadow_mask_is_ignored),
        cmocka_unit_test(occlusion_is_ignored),
        cmocka_unit_test(other_smooth_light_under_alpha_is_doubtful),
        cmocka_unit_test(coverage_with_dilated_colour_is_trusted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
