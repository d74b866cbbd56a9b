/* The plugin's tables must agree with its encoders. */
#include <stdlib.h>

#include "codec/assemble.h"
#include "round_trip.h"

static lm_status assemble(const format *f, const layout *l, const settings *chosen)
{
    lm_codec codec = {.is_encoder = true,
                      .set = {.layout = l, .source = l->sources, .light.settings = *chosen}};
    lm_status status = use_format(&codec, f, NULL);
    return status ? status : assemble_codec(&codec, NULL);
}

/* Godot samples its array with no decoding. A download is decoded first. */
static lm_status expected_status(const format *f, const layout *l)
{
    bool is_plain = f->encoding == &hdr_encoding || f->encoding == &tone_encoding;
    return l->is_one_array && !is_plain ? LM_ERROR_UNSUPPORTED : LM_OK;
}

static void every_row_has_a_storage_that_takes_its_transfer(void **state)
{
    settings chosen = default_settings();
    assert_int_equal(set_option(&chosen, OPTION_SCALE, "4", NULL), LM_OK);
    for (uint32_t n = 0; format_at(NULL, n); n++)
        for (uint32_t l = 0; layout_at(l); l++)
            if (assemble(format_at(NULL, n), layout_at(l), &chosen) !=
                expected_status(format_at(NULL, n), layout_at(l)))
                fail_msg("%s cannot be laid out as %s", format_at(NULL, n)->id,
                         layout_at(l)->info.id);
}

static void a_row_that_would_write_garbage_is_refused(void **state)
{
    const format rows[] = {
        {"rgbm-bc7", &rgbm_encoding, {"bc7"}},     {"rgbm-bc1", &rgbm_encoding, {"bc1"}},
        {"rgbm-rgb8", &rgbm_encoding, {"rgb8"}},   {"scaled-bc7", &scaled_encoding, {"bc7"}},
        {"scaled-rg8", &scaled_encoding, {"rg8"}}, {"rgbe-etc1", &rgbe_encoding, {"etc1"}},
        {"hdr-bc7", &hdr_encoding, {"bc7"}},       {"rgbm-bc6h", &rgbm_encoding, {"bc6h"}},
    };
    settings chosen = default_settings();
    for (size_t n = 0; n < COUNT_OF(rows); n++)
        assert_int_equal(assemble(&rows[n], &plain_layout, &chosen), LM_ERROR_UNSUPPORTED);
}

static const data_plane *endless_planes(const texture_set *set, gpu_choice gpus, int index)
{
    static const data_plane plane = {"more", "bc4", "x---"};
    return &plane;
}

static void a_layout_of_too_many_planes_is_refused(void **state)
{
    layout greedy = plain_layout;
    greedy.data_plane_at = endless_planes;
    settings chosen = default_settings();
    assert_int_equal(assemble(find_format(NULL, "hdr-bc6h"), &greedy, &chosen),
                     LM_ERROR_UNSUPPORTED);
}

static void each_layout_shades_by_its_formula(void **state)
{
    static const struct {
        const char *options;
        float red;
    } cases[] = {{"layout=plain", 2},
                 {"layout=ahd-luma", 0.5f + 0.8f * 3},
                 {"layout=unity-directional", 2 * (0.8f * 0.25f + 0.5f) / 0.5f}};
    const float outputs[4][4] = {
        {2, 2, 2, 1}, {0.5f, 0.5f, 0.75f, 0.5f}, {3, 3, 3, 1}, {0, 0, 1, 1}};
    const float *list[] = {outputs[0], outputs[1], outputs[2], outputs[3]};
    const lm_shading_v1 *shading;
    assert_int_equal(plugin()->get_extension(LM_SHADING_EXTENSION, (const void **)&shading, NULL),
                     LM_OK);
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        encoded_image set = open_image("hdr-bc6h", cases[n].options, 4, 4);
        float light[3];
        assert_int_equal(shading->shade(set.codec, list, (float[]){0.6f, 0, 0.8f}, light, NULL),
                         LM_OK);
        assert_float_equal(light[0], cases[n].red, 1e-5f);
        assert_int_equal(shading->shade(set.codec, list, NULL, light, NULL), LM_ERROR_ARGUMENT);
        free_encoded(&set);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_has_a_storage_that_takes_its_transfer),
        cmocka_unit_test(a_row_that_would_write_garbage_is_refused),
        cmocka_unit_test(a_layout_of_too_many_planes_is_refused),
        cmocka_unit_test(each_layout_shades_by_its_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
