#include "mesa.h"
#include <stdlib.h>
static void decoders_agree_with_mesa_on_random_blocks(void **state)
{
    const char *f[] = {"scaled-etc1", "rgbm-etc2"};
    for (int i = 0; i < 2; i++) {
        rgba_image source = new_image(128, 128);
        encoded_image image = encode_image(&source, f[i], "quality=fast");
        free(source.texels);
        uint32_t seed = 1;
        for (size_t n = 0; n < image.plane_bytes[0]; n++)
            ((uint8_t *)image.planes[0].data)[n] = (uint8_t)(next_random(&seed) >> 8);
        assert_true(distance_from_mesa(&image) < 1e-6);
        free_encoded(&image);
    }
}
int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(decoders_agree_with_mesa_on_random_blocks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
