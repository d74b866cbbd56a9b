/* Hosts built against an older or a newer header pass shorter or longer structs. */
#include <stdlib.h>
#include <string.h>

#include "checks.h"

enum { LONGER_BY = 24, FILL = 0xa5 };

typedef void fill_call(session *s, void *output);

static void fill_platform(session *s, void *output)
{
    (void)s;
    OK(lm->platform_info(0, output, ERR));
}

static void fill_format(session *s, void *output)
{
    (void)s;
    OK(lm->format_info(NULL, 0, output, ERR));
}

static void fill_layout(session *s, void *output)
{
    (void)s;
    OK(lm->layout_info(0, output, ERR));
}

static void fill_codec(session *s, void *output)
{
    OK(lm->codec_info(s->codec, output, ERR));
}

static void fill_input(session *s, void *output)
{
    OK(lm->input_info(s->codec, 0, output, ERR));
}

static void fill_plane(session *s, void *output)
{
    OK(lm->plane_info(s->codec, 0, output, ERR));
}

static void fill_output(session *s, void *output)
{
    OK(lm->output_info(s->codec, 0, output, ERR));
}

static void fill_option(session *s, void *output)
{
    OK(lm->option_info(s->codec, 0, output, ERR));
}

static void fill_parameter(session *s, void *output)
{
    OK(lm->parameter_info(s->codec, 0, output, ERR));
}

static void fill_report(session *s, void *output)
{
    lm_tile tile = s->whole;
    tile.report = output;
    OK(lm->encode_tile(s->codec, &tile, ERR));
}

/* Gives a zeroed struct of `size` bytes, followed by a fill that must survive. */
static uint8_t *guarded(uint32_t size)
{
    uint8_t *output = zeroed(size + LONGER_BY);
    memset(output + size, FILL, LONGER_BY);
    memcpy(output, &size, sizeof size);
    return output;
}

static void check_guard(const uint8_t *output, uint32_t size)
{
    CHECK(memcmp(output, &size, sizeof size) == 0);
    for (uint32_t i = 0; i < LONGER_BY; i++)
        CHECK(output[size + i] == FILL);
}

static void check_every_size(session *s, fill_call *fill, uint32_t full_size)
{
    uint8_t *longest = guarded(full_size + LONGER_BY);
    fill(s, longest);
    check_guard(longest, full_size + LONGER_BY);
    for (uint32_t size = 8; size <= full_size; size += 8) {
        uint8_t *output = guarded(size);
        fill(s, output);
        check_guard(output, size);
        CHECK(memcmp(output + 4, longest + 4, size - 4) == 0);
        free(output);
    }
    free(longest);
}

static void check_error_sizes(void)
{
    static const uint32_t sizes[] = {4, 8, 9, 16, sizeof(lm_error), sizeof(lm_error) + 8};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        uint8_t *error = guarded(sizes[i]);
        const void *table;
        CHECK(lm->get_extension("none", &table, (lm_error *)error) == LM_ERROR_UNSUPPORTED);
        check_guard(error, sizes[i]);
        size_t message = offsetof(lm_error, message);
        CHECK(sizes[i] <= message || memchr(error + message, 0, sizes[i] - message));
        free(error);
    }
}

void check_output_struct_sizes(void)
{
    lm_encoder_request request = request_for(&(subject){0});
    session s;
    session_open(&s, &request);
    session_analyse(&s);
    check_every_size(&s, fill_platform, sizeof(lm_platform_info));
    check_every_size(&s, fill_format, sizeof(lm_format_info));
    check_every_size(&s, fill_layout, sizeof(lm_layout_info));
    check_every_size(&s, fill_codec, sizeof(lm_codec_info));
    check_every_size(&s, fill_input, sizeof(lm_image_info));
    check_every_size(&s, fill_plane, sizeof(lm_plane_info));
    check_every_size(&s, fill_output, sizeof(lm_image_info));
    check_every_size(&s, fill_option, sizeof(lm_option_info));
    check_every_size(&s, fill_parameter, sizeof(lm_parameter));
    check_every_size(&s, fill_report, sizeof(lm_tile_report));
    session_close(&s);
    check_error_sizes();
}

/* Copies of structs that claim another size. Whatever the plugin must not read is rubbish. */
typedef struct resizer {
    bool longer;
    void *copies[4 * MAX_LIST];
    int count;
} resizer;

static void *resized(resizer *r, const void *original, size_t full_size, size_t short_size)
{
    if (!original)
        return NULL;
    uint32_t size = (uint32_t)(r->longer ? full_size + LONGER_BY : short_size);
    void *copy = r->copies[r->count++] = zeroed(full_size + LONGER_BY);
    memset(copy, FILL, full_size + LONGER_BY);
    memcpy(copy, original, r->longer ? full_size : short_size);
    memcpy(copy, &size, sizeof size);
    return copy;
}

#define RESIZED(r, type, original, first_left_out) \
    ((type *)resized(r, original, sizeof(type), offsetof(type, first_left_out)))

static outcome run_resized(const lm_encoder_request *request, bool longer)
{
    resizer r = {.longer = longer};
    session s;
    session_open(&s, request->option_count ? RESIZED(&r, lm_encoder_request, request, reserved)
                                           : RESIZED(&r, lm_encoder_request, request, parameters));
    for (int i = 0; i < MAX_LIST; i++) {
        s.input_list[i] = RESIZED(&r, lm_image, s.input_list[i], reserved);
        s.output_list[i] = RESIZED(&r, lm_image, s.output_list[i], reserved);
        s.plane_list[i] = resized(&r, s.plane_list[i], sizeof(lm_blocks), sizeof(lm_blocks));
    }
    OK(lm->analyse_tile(s.codec, RESIZED(&r, lm_tile, &s.whole, planes), ERR));
    OK(lm->finish_analysis(s.codec, ERR));
    OK(lm->encode_tile(s.codec, RESIZED(&r, lm_tile, &s.whole, outputs), ERR));

    char json[MAX_JSON];
    lm_decoder_request decoding = decoder_request(&s, json);
    lm_codec *decoder;
    OK(lm->open_decoder(RESIZED(&r, lm_decoder_request, &decoding, allocator), &decoder, ERR));
    OK(lm->close(decoder, ERR));
    OK(lm->decode_tile(s.codec, RESIZED(&r, lm_tile, &s.whole, report), ERR));

    outcome result = outcome_of(&s);
    session_close(&s);
    while (r.count > 0)
        free(r.copies[--r.count]);
    return result;
}

void check_input_struct_sizes(const subject *what)
{
    lm_encoder_request request = request_for(what);
    outcome wanted = plain_outcome(&request);
    check_same(run_resized(&request, false), wanted);
    check_same(run_resized(&request, true), wanted);
}
