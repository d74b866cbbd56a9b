/* A host's mistakes get a status and a message, and leave the codec usable. */
#include <string.h>

#include "checks.h"

#define REFUSED(call) EXPECT(LM_ERROR_ARGUMENT, call)

static void check_null_codec(const session *s)
{
    lm_codec_info info = {.struct_size = sizeof info};
    lm_image_info image = {.struct_size = sizeof image};
    lm_plane_info plane = {.struct_size = sizeof plane};
    lm_option_info option = {.struct_size = sizeof option};
    lm_parameter parameter = {.struct_size = sizeof parameter};
    char text[8];
    uint32_t length;
    uint64_t position;
    OK(lm->close(NULL, ERR));
    REFUSED(lm->cancel(NULL, ERR));
    REFUSED(lm->codec_info(NULL, &info, ERR));
    REFUSED(lm->input_info(NULL, 0, &image, ERR));
    REFUSED(lm->plane_info(NULL, 0, &plane, ERR));
    REFUSED(lm->output_info(NULL, 0, &image, ERR));
    REFUSED(lm->option_info(NULL, 0, &option, ERR));
    REFUSED(lm->block_position(NULL, 0, 0, 0, 0, &position, ERR));
    REFUSED(lm->analyse_tile(NULL, &s->whole, ERR));
    REFUSED(lm->finish_analysis(NULL, ERR));
    REFUSED(lm->parameter_info(NULL, 0, &parameter, ERR));
    REFUSED(lm->parameters_json(NULL, text, sizeof text, &length, ERR));
    REFUSED(lm->shader_text(NULL, "glsl", 0, text, sizeof text, &length, ERR));
}

static void check_null_results(const session *s, const lm_encoder_request *request)
{
    const void *table;
    lm_codec *codec;
    uint32_t number;
    REFUSED(lm->get_extension(NULL, &table, ERR));
    REFUSED(lm->get_extension("none", NULL, ERR));
    REFUSED(lm->platform_info(0, NULL, ERR));
    REFUSED(lm->format_info(NULL, 0, NULL, ERR));
    REFUSED(lm->layout_info(0, NULL, ERR));
    REFUSED(lm->storage_info(0, NULL, ERR));
    REFUSED(lm->padded_size(NULL, &number, &number, ERR));
    REFUSED(lm->padded_size(request, NULL, NULL, ERR));
    REFUSED(lm->open_encoder(NULL, &codec, ERR));
    REFUSED(lm->open_encoder(request, NULL, ERR));
    REFUSED(lm->open_decoder(NULL, &codec, ERR));
    REFUSED(lm->codec_info(s->codec, NULL, ERR));
    REFUSED(lm->input_info(s->codec, 0, NULL, ERR));
    REFUSED(lm->plane_info(s->codec, 0, NULL, ERR));
    REFUSED(lm->output_info(s->codec, 0, NULL, ERR));
    REFUSED(lm->option_info(s->codec, 0, NULL, ERR));
    REFUSED(lm->block_position(s->codec, 0, 0, 0, 0, NULL, ERR));
    REFUSED(lm->parameter_info(s->codec, 0, NULL, ERR));
    REFUSED(lm->parameters_json(s->codec, NULL, 64, &number, ERR));
    REFUSED(lm->shader_text(s->codec, NULL, 0, NULL, 0, &number, ERR));
    REFUSED(lm->shader_text(s->codec, "glsl", 0, NULL, 64, &number, ERR));
}

void check_null_arguments(void)
{
    lm_encoder_request request = request_for(&(subject){0});
    session s;
    session_open(&s, &request);
    REFUSED(lm->analyse_tile(s.codec, NULL, ERR));
    session_analyse(&s);
    check_null_codec(&s);
    check_null_results(&s, &request);
    const tile_call calls[] = {lm->encode_tile, lm->reference_tile, lm->decode_tile,
                               lm->sample_tile, lm->resolve_tile};
    for (size_t i = 0; i < COUNT(calls); i++) {
        REFUSED(calls[i](NULL, &s.whole, ERR));
        REFUSED(calls[i](s.codec, NULL, ERR));
        CHECK(calls[i](NULL, NULL, NULL) == LM_ERROR_ARGUMENT);
    }
    session_close(&s);
}

/* `named` must appear in the message. */
static void check_encoder_refusal(lm_status status, const char *named, lm_encoder_request request)
{
    request.struct_size = sizeof request;
    lm_codec *codec = (lm_codec *)&request;
    lm_error *error = ERR;
    EXPECT(status, lm->open_encoder(&request, &codec, error));
    CHECK(!codec && strstr(error->message, named));
}

static void check_decoder_refusal(lm_status status, const char *json, uint32_t vk_format)
{
    lm_decoder_request request = {sizeof request, 16, 16, vk_format, .parameters = json};
    lm_codec *codec = (lm_codec *)&request;
    EXPECT(status, lm->open_decoder(&request, &codec, ERR));
    CHECK(!codec);
}

#define BAD_ENCODER(status, named, ...) \
    check_encoder_refusal(status, named, (lm_encoder_request){__VA_ARGS__})

void check_bad_requests(void)
{
    const lm_option unknown = {"nonesuch", "1"}, keyless = {NULL, "1"}, empty = {"quality", NULL};
    const lm_allocator half_made = {.struct_size = sizeof half_made};
    BAD_ENCODER(LM_ERROR_REQUEST, "nonesuch", .format = "nonesuch");
    BAD_ENCODER(LM_ERROR_REQUEST, "nonesuch", .platform = "nonesuch");
    BAD_ENCODER(LM_ERROR_REQUEST, "nonesuch", .layout = "nonesuch");
    BAD_ENCODER(LM_ERROR_REQUEST, "nonesuch", .source = "nonesuch");
    BAD_ENCODER(LM_ERROR_REQUEST, "nonesuch", .options = &unknown, .option_count = 1);
    BAD_ENCODER(LM_ERROR_ARGUMENT, "", .options = &keyless, .option_count = 1);
    BAD_ENCODER(LM_ERROR_ARGUMENT, "", .options = &empty, .option_count = 1);
    BAD_ENCODER(LM_ERROR_ARGUMENT, "", .option_count = 1);
    BAD_ENCODER(LM_ERROR_ARGUMENT, "", .allocator = &half_made);
    BAD_ENCODER(LM_ERROR_UNSUPPORTED, "32768", .width = LM_MAX_SIDE + 1, .height = 4);
    BAD_ENCODER(LM_ERROR_UNSUPPORTED, "32768", .width = 4, .height = UINT32_MAX);
    BAD_ENCODER(LM_ERROR_UNSUPPORTED, "2048", .width = 4, .height = 4, .layers = LM_MAX_LAYERS + 1);
    BAD_ENCODER(LM_ERROR_PARAMETERS, "", .width = 4, .height = 4, .parameters = "{");

    char hostile[3000];
    memset(hostile, '\n', sizeof hostile - 1);
    hostile[sizeof hostile - 1] = 0;
    BAD_ENCODER(LM_ERROR_REQUEST, "", .format = hostile);

    const lm_storage_info *storage;
    OK(lm->storage_info(0, &storage, ERR));
    check_decoder_refusal(LM_ERROR_UNSUPPORTED, NULL, UINT32_MAX);
    check_decoder_refusal(LM_ERROR_PARAMETERS, "", storage->vk_format);
    check_decoder_refusal(LM_ERROR_PARAMETERS, "{\"version\":1,\"encoding\":", storage->vk_format);
    check_decoder_refusal(LM_ERROR_UNSUPPORTED, "{\"version\":1000,\"encoding\":\"hdr\"}",
                          storage->vk_format);
}

/* Changes one member for one call. */
#define REFUSED_WITH(s, call, object, member, value) \
    do {                                             \
        __typeof__(object) saved = object;           \
        object.member = value;                       \
        REFUSED(call((s)->codec, &(s)->whole, ERR)); \
        object = saved;                              \
    } while (0)

static void check_bad_rectangles(session *s, tile_call call)
{
    REFUSED_WITH(s, call, s->whole, struct_size, 0);
    REFUSED_WITH(s, call, s->whole, width, s->whole.width + 1);
    REFUSED_WITH(s, call, s->whole, height, UINT32_MAX);
    REFUSED_WITH(s, call, s->whole, x, UINT32_MAX - 3);
    REFUSED_WITH(s, call, s->whole, level, 32);
    REFUSED_WITH(s, call, s->whole, level, 1);
}

static void check_bad_image(session *s, tile_call call, lm_image *image)
{
    REFUSED_WITH(s, call, (*image), struct_size, 0);
    REFUSED_WITH(s, call, (*image), data, NULL);
    REFUSED_WITH(s, call, (*image), type, 99);
    REFUSED_WITH(s, call, (*image), channels, 0);
    REFUSED_WITH(s, call, (*image), channels, 5);
    REFUSED_WITH(s, call, (*image), height, image->height - 1);
    REFUSED_WITH(s, call, (*image), x, 1);
    REFUSED_WITH(s, call, (*image), y, INT32_MIN);
}

static void check_bad_inputs(session *s, tile_call call)
{
    check_bad_rectangles(s, call);
    check_bad_image(s, call, &s->inputs[0]);
    REFUSED_WITH(s, call, s->whole, layer, 1);
    REFUSED_WITH(s, call, s->whole, inputs, NULL);
    REFUSED_WITH(s, call, s->whole, input_count, 0);
}

static void check_bad_planes(session *s, tile_call call)
{
    REFUSED_WITH(s, call, s->whole, planes, NULL);
    REFUSED_WITH(s, call, s->whole, plane_count, 0);
    REFUSED_WITH(s, call, s->planes[0], data, NULL);
    REFUSED_WITH(s, call, s->planes[0], rows, s->planes[0].rows - 1);
    REFUSED_WITH(s, call, s->planes[0], column, INT32_MAX);
}

void check_bad_tiles(const subject *what)
{
    lm_encoder_request request = request_for(what);
    session s;
    session_open(&s, &request);
    check_bad_inputs(&s, lm->analyse_tile);
    session_analyse(&s);

    check_bad_inputs(&s, lm->encode_tile);
    check_bad_planes(&s, lm->encode_tile);
    if (s.info.tile_width > 1)
        REFUSED_WITH(&s, lm->encode_tile, s.whole, width, s.info.tile_width + 1);
    OK(lm->encode_tile(s.codec, &s.whole, ERR));

    check_bad_rectangles(&s, lm->decode_tile);
    check_bad_planes(&s, lm->decode_tile);
    check_bad_image(&s, lm->decode_tile, &s.outputs[0]);
    OK(lm->decode_tile(s.codec, &s.whole, ERR));

    check_same(outcome_of(&s), plain_outcome(&request));
    session_close(&s);
}
