/* BC5 and BC7, which hold the data of directional sets. */
#include <stdlib.h>

#include "directional_set.h"
#include "gl.h"

enum { SIDE = 256, VK_BC5 = 141, VK_BC7 = 145 };

static const lm_storage_info *open_foreign(uint32_t vk_format, encoded_image *image)
{
    lm_decoder_request request = {sizeof request, SIDE, SIDE, .vk_format = vk_format};
    *image = (encoded_image){
        .width = SIDE, .height = SIDE, .plane_count = 1, .plane_bytes = {(size_t)SIDE * SIDE}};
    assert_int_equal(plugin()->open_decoder(&request, &image->codec, NULL), LM_OK);
    image->planes[0] = (lm_blocks){sizeof(lm_blocks), .data = malloc(image->plane_bytes[0]),
                                   .columns = SIDE / 4, .rows = SIDE / 4};
    lm_plane_info plane = {.struct_size = sizeof plane};
    assert_int_equal(plugin()->plane_info(image->codec, 0, &plane, NULL), LM_OK);
    return plane.storage;
}

static void assert_random_blocks_decode_as_in_mesa(uint32_t vk_format, double tolerance)
{
    encoded_image image;
    const lm_storage_info *storage = open_foreign(vk_format, &image);
    uint8_t *bytes = image.planes[0].data;
    uint32_t seed = 7;
    for (size_t i = 0; i < image.plane_bytes[0]; i++)
        bytes[i] = (uint8_t)next_random(&seed);
    /* Every mode of BC7 in turn, with every partition. */
    for (size_t block = 0; block < image.plane_bytes[0] / 16 && vk_format == VK_BC7; block++) {
        size_t head = (block / 8 * 2 + 1) << block % 8;
        bytes[16 * block] = (uint8_t)head;
        bytes[16 * block + 1] = (uint8_t)((bytes[16 * block + 1] & 0xc0) | (head >> 8 & 0x3f));
    }
    rgba_image ours = sample_image(&image), mesa = new_image(SIDE, SIDE);
    assert_true(gl_decode(&(gl_texture){storage, bytes, SIDE, SIDE}, mesa.texels));
    for (int i = 0; i < 4 * SIDE * SIDE; i++)
        assert_close(ours.texels[i], mesa.texels[i], tolerance);
    free(ours.texels);
    free(mesa.texels);
    free_encoded(&image);
}

static void bc7_decodes_every_mode_as_mesa_does(void **state)
{
    assert_random_blocks_decode_as_in_mesa(VK_BC7, 1e-6);
}

static void bc5_decodes_as_mesa_does(void **state)
{
    assert_random_blocks_decode_as_in_mesa(VK_BC5, 2.0 / 255);
}

static void a_slower_preset_uses_more_modes_for_less_error(void **state)
{
    static const struct {
        const char *options;
        int modes; /* a bit for each */
    } presets[] = {{"source=sh quality=fast", 0x60}, {"source=sh quality=best", 0x7a}};
    scene_bake bake = bake_scene(&(scene_request){.width = 64, .height = 64, .paths = 16});
    set_inputs inputs = inputs_of_bake(&bake, false);
    double errors[2];
    for (int n = 0; n < 2; n++) {
        encoded_image encoded = encode_set(&inputs, "hdr-bc6h", presets[n].options);
        int modes = 0;
        for (size_t at = 0; at < encoded.plane_bytes[1]; at += 16)
            modes |= 1 << __builtin_ctz(((const uint8_t *)encoded.planes[1].data)[at] | 0x100);
        assert_int_equal(modes, presets[n].modes);
        set_outputs reference = reference_of(&encoded, &inputs),
                    decoded = decode_set(&encoded, NULL);
        errors[n] = direction_error_degrees(&reference, &decoded);
        free_outputs(&reference);
        free_outputs(&decoded);
        free_encoded(&encoded);
    }
    assert_true(errors[1] < 0.9 * errors[0]);
    free_scene_bake(&bake);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bc7_decodes_every_mode_as_mesa_does),
        cmocka_unit_test(bc5_decodes_as_mesa_does),
        cmocka_unit_test(a_slower_preset_uses_more_modes_for_less_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
