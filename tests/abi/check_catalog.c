/* What the plugin says of itself must be complete and agree with itself. */
#include <stdio.h>
#include <string.h>

#include "checks.h"

static bool has_text(const char *text)
{
    return text && text[0];
}

void check_table(void)
{
    CHECK(plugin_entry(LM_PLUGIN_VERSION) == lm);
    CHECK(!plugin_entry(0) && !plugin_entry(UINT32_MAX));
    CHECK(lm->struct_size >= sizeof *lm && lm->version == LM_PLUGIN_VERSION);
    CHECK(has_text(lm->release));
    for (size_t at = offsetof(lm_plugin_v1, get_extension); at < sizeof *lm; at += sizeof(void *)) {
        void *function;
        memcpy(&function, (const char *)lm + at, sizeof function);
        CHECK(function);
    }
    const void *table;
    EXPECT(LM_ERROR_UNSUPPORTED, lm->get_extension("no-such-extension/1", &table, ERR));
}

static bool platform_lists(const char *platform, const char *id)
{
    lm_format_info format = {.struct_size = sizeof format};
    for (uint32_t i = 0; lm->format_info(platform, i, &format, NULL) == LM_OK; i++)
        if (strcmp(format.id, id) == 0)
            return true;
    return false;
}

static void check_platform(const lm_platform_info *platform)
{
    CHECK(has_text(platform->id) && has_text(platform->label));
    CHECK(platform->default_tier <= LM_TIER_HIGH);
    /* A build may leave a tier's format out of the catalog altogether. */
    for (int tier = LM_TIER_LOW; tier <= LM_TIER_HIGH; tier++)
        CHECK(platform_lists(platform->id, platform->tier_formats[tier]) ==
              platform_lists(NULL, platform->tier_formats[tier]));
    lm_format_info format = {.struct_size = sizeof format};
    for (uint32_t i = 0; lm->format_info(platform->id, i, &format, NULL) == LM_OK; i++) {
        lm_encoder_request request = {sizeof request, .format = format.id,
                                      .platform = platform->id};
        lm_codec *codec;
        OK(lm->open_encoder(&request, &codec, ERR));
        OK(lm->close(codec, ERR));
    }
}

static void check_storage(const lm_storage_info *storage, uint32_t index)
{
    CHECK(storage->struct_size >= sizeof *storage);
    CHECK(has_text(storage->id) && has_text(storage->vk_name) && storage->vk_format);
    CHECK(storage->block_width && storage->block_height && storage->block_bytes);
    CHECK(storage->sample_count && storage->samples);
    for (uint32_t i = 0; i < storage->sample_count; i++)
        CHECK(storage->samples[i].bit_offset + storage->samples[i].bit_length <=
              (int)storage->block_bytes * 8);
    for (uint32_t i = 0; i < index; i++) {
        const lm_storage_info *earlier;
        OK(lm->storage_info(i, &earlier, ERR));
        CHECK(earlier->vk_format != storage->vk_format);
    }
}

static void check_format(const lm_format_info *format)
{
    CHECK(has_text(format->id) && has_text(format->encoding) && has_text(format->help));
    lm_encoder_request request = {sizeof request, .format = format->id};
    lm_codec *codec;
    OK(lm->open_encoder(&request, &codec, ERR));
    lm_codec_info info = {.struct_size = sizeof info};
    lm_plane_info plane = {.struct_size = sizeof plane};
    OK(lm->codec_info(codec, &info, ERR));
    OK(lm->plane_info(codec, 0, &plane, ERR));
    CHECK(strcmp(info.format, format->id) == 0);
    CHECK(plane.storage->vk_format == format->storage->vk_format);
    CHECK(info.flags == format->flags && info.plane_count == format->plane_count);
    CHECK(info.tile_width == format->tile_width && info.tile_height == format->tile_height);
    CHECK(info.apron == format->apron && info.bits_per_texel == format->bits_per_texel);
    OK(lm->close(codec, ERR));
}

void check_catalog(void)
{
    uint32_t i;
    lm_platform_info platform = {.struct_size = sizeof platform};
    for (i = 0; lm->platform_info(i, &platform, NULL) == LM_OK; i++)
        check_platform(&platform);
    CHECK(i > 0);
    EXPECT(LM_END, lm->platform_info(i, &platform, ERR));

    const lm_storage_info *storage;
    for (i = 0; lm->storage_info(i, &storage, NULL) == LM_OK; i++)
        check_storage(storage, i);
    CHECK(i > 0);
    EXPECT(LM_END, lm->storage_info(UINT32_MAX, &storage, ERR));

    lm_format_info format = {.struct_size = sizeof format};
    for (i = 0; lm->format_info(NULL, i, &format, NULL) == LM_OK; i++)
        check_format(&format);
    CHECK(i > 0);
    EXPECT(LM_END, lm->format_info(NULL, UINT32_MAX, &format, ERR));
    EXPECT(LM_ERROR_REQUEST, lm->format_info("no-such-platform", 0, &format, ERR));

    lm_layout_info layout = {.struct_size = sizeof layout};
    for (i = 0; lm->layout_info(i, &layout, NULL) == LM_OK; i++)
        CHECK(has_text(layout.id) && has_text(layout.help) && layout.source_count > 0);
    CHECK(i > 0);
    EXPECT(LM_END, lm->layout_info(UINT32_MAX, &layout, ERR));
}

static void open_with(lm_encoder_request request, const char *key, const char *value,
                      lm_status status)
{
    lm_option option = {key, value};
    request.options = &option;
    request.option_count = 1;
    lm_codec *codec;
    EXPECT(status, lm->open_encoder(&request, &codec, ERR));
    OK(lm->close(codec, ERR));
}

/* A dialog built from the description alone must offer only what the plugin takes. */
static void check_option(const lm_encoder_request *request, const lm_option_info *option)
{
    CHECK(has_text(option->key) && has_text(option->label) && has_text(option->help));
    open_with(*request, option->key, option->default_value, LM_OK);
    open_with(*request, option->key, "no such value", LM_ERROR_REQUEST);
    if (option->type == LM_VALUE_CHOICE) {
        CHECK(option->choice_count > 0);
        for (uint32_t i = 0; i < option->choice_count; i++)
            open_with(*request, option->key, option->choices[i], LM_OK);
    } else if (option->type == LM_VALUE_NUMBER) {
        char number[32];
        snprintf(number, sizeof number, "%.9g", option->minimum);
        open_with(*request, option->key, number, LM_OK);
        snprintf(number, sizeof number, "%.9g", option->maximum);
        open_with(*request, option->key, number, LM_OK);
        snprintf(number, sizeof number, "%.9g", option->maximum * 2 + 1);
        open_with(*request, option->key, number, LM_ERROR_REQUEST);
    }
}

static void check_block_positions(const session *s, uint32_t plane)
{
    const lm_blocks *blocks = &s->planes[plane];
    uint8_t *taken = blocks->data;
    uint64_t position;
    for (uint32_t i = 0; i < blocks->columns * blocks->rows; i++) {
        OK(lm->block_position(s->codec, plane, 0, i % blocks->columns, i / blocks->columns,
                              &position, ERR));
        CHECK(position < (uint64_t)blocks->columns * blocks->rows && !taken[position]++);
        CHECK(position == i || s->plane_infos[plane].storage->flags & LM_STORAGE_MORTON);
    }
    EXPECT(LM_ERROR_ARGUMENT,
           lm->block_position(s->codec, plane, 0, blocks->columns, 0, &position, ERR));
}

void check_description(const subject *what)
{
    lm_encoder_request request = request_for(what);
    session s;
    session_open(&s, &request);
    CHECK(s.info.input_count && s.info.plane_count && s.info.output_count && has_text(s.info.cpu));

    lm_image_info image = {.struct_size = sizeof image};
    lm_plane_info plane = {.struct_size = sizeof plane};
    EXPECT(LM_END, lm->input_info(s.codec, s.info.input_count, &image, ERR));
    EXPECT(LM_END, lm->output_info(s.codec, s.info.output_count, &image, ERR));
    EXPECT(LM_END, lm->plane_info(s.codec, s.info.plane_count, &plane, ERR));
    for (uint32_t i = 0; i < s.info.plane_count; i++)
        check_block_positions(&s, i);

    bool has_quality = false;
    lm_option_info option = {.struct_size = sizeof option};
    for (uint32_t i = 0; lm->option_info(s.codec, i, &option, NULL) == LM_OK; i++) {
        check_option(&request, &option);
        has_quality |= strcmp(option.key, "quality") == 0;
    }
    CHECK(has_quality);
    session_close(&s);
}
