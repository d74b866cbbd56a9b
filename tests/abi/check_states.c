/* The order of calls, and the parameters that pass from one codec to another. */
#include <stdlib.h>
#include <string.h>

#include "checks.h"

#define OUT_OF_ORDER(call) EXPECT(LM_ERROR_STATE, call)

void check_call_order(const subject *what)
{
    lm_encoder_request request = request_for(what);
    session s;
    session_open(&s, &request);

    char json[MAX_JSON];
    uint32_t length;
    lm_parameter parameter = {.struct_size = sizeof parameter};
    OUT_OF_ORDER(lm->parameters_json(s.codec, json, sizeof json, &length, ERR));
    OUT_OF_ORDER(lm->parameter_info(s.codec, 0, &parameter, ERR));
    const tile_call after_analysis[] = {lm->encode_tile, lm->reference_tile, lm->decode_tile,
                                        lm->sample_tile, lm->resolve_tile};
    for (size_t i = 0; i < COUNT(after_analysis); i++)
        OUT_OF_ORDER(after_analysis[i](s.codec, &s.whole, ERR));

    session_analyse(&s);
    OUT_OF_ORDER(lm->analyse_tile(s.codec, &s.whole, ERR));
    OUT_OF_ORDER(lm->finish_analysis(s.codec, ERR));
    OK(lm->encode_tile(s.codec, &s.whole, ERR));
    OK(lm->decode_tile(s.codec, &s.whole, ERR));
    check_same(outcome_of(&s), plain_outcome(&request));

    lm_decoder_request decoding = decoder_request(&s, json);
    lm_codec *decoder;
    OK(lm->open_decoder(&decoding, &decoder, ERR));
    OUT_OF_ORDER(lm->analyse_tile(decoder, &s.whole, ERR));
    OUT_OF_ORDER(lm->finish_analysis(decoder, ERR));
    OUT_OF_ORDER(lm->encode_tile(decoder, &s.whole, ERR));
    OUT_OF_ORDER(lm->reference_tile(decoder, &s.whole, ERR));
    OK(lm->close(decoder, ERR));
    session_close(&s);
}

/* With no language, the parameter JSON. */
static lm_status get_text(const lm_codec *codec, const char *language, char *text,
                          uint32_t capacity, uint32_t *length)
{
    return language ? lm->shader_text(codec, language, 0, text, capacity, length, ERR)
                    : lm->parameters_json(codec, text, capacity, length, ERR);
}

static void check_capacities(const lm_codec *codec, const char *language)
{
    uint32_t needed = 0, length = 0;
    EXPECT(LM_ERROR_CAPACITY, get_text(codec, language, NULL, 0, &needed));
    CHECK(needed > 0);
    char *text = zeroed(needed + 1);
    text[needed] = '!';
    EXPECT(LM_ERROR_CAPACITY, get_text(codec, language, text, needed, &length));
    CHECK(length == needed && text[needed] == '!');
    OK(get_text(codec, language, text, needed + 1, &length));
    CHECK(length == needed && strlen(text) == needed);
    free(text);
}

void check_text(const subject *what)
{
    static const char *const languages[] = {"glsl", "glsl-es", "hlsl"};
    lm_encoder_request request = request_for(what);
    session s;
    session_open(&s, &request);
    check_capacities(s.codec, languages[0]);
    session_analyse(&s);
    for (size_t i = 0; i < COUNT(languages); i++)
        check_capacities(s.codec, languages[i]);
    check_capacities(s.codec, NULL);
    uint32_t length;
    EXPECT(LM_ERROR_REQUEST, get_text(s.codec, "nonesuch", NULL, 0, &length));

    char json[MAX_JSON];
    get_parameters(&s, json);
    lm_parameter parameter = {.struct_size = sizeof parameter};
    for (uint32_t i = 0; lm->parameter_info(s.codec, i, &parameter, NULL) == LM_OK; i++) {
        CHECK(strstr(json, parameter.key));
        CHECK(parameter.type != LM_VALUE_CHOICE || strstr(json, parameter.choice));
    }
    session_close(&s);
}

static void add_host_member(char json[MAX_JSON])
{
    static const char member[] = ",\"host\":{\"list\":[1,\"}\",null]}}";
    char *end = strrchr(json, '}');
    CHECK(end && end + sizeof member <= json + MAX_JSON);
    memcpy(end, member, sizeof member);
}

/* The JSON alone lets a decoder give the same light, and another encoder the same blocks. */
void check_stored_parameters(const subject *what)
{
    lm_encoder_request request = request_for(what);
    session first, second;
    session_open(&first, &request);
    outcome wanted = run_whole(&first);
    char json[MAX_JSON];
    lm_decoder_request decoding = decoder_request(&first, json);
    add_host_member(json);

    lm_codec *decoder;
    OK(lm->open_decoder(&decoding, &decoder, ERR));
    session_attach(&second, decoder, request.width, request.height);
    CHECK(second.info.plane_count == first.info.plane_count);
    for (uint32_t i = 0; i < first.info.plane_count; i++)
        memcpy(second.planes[i].data, first.planes[i].data, plane_bytes(&first, i));
    OK(lm->decode_tile(decoder, &second.whole, ERR));
    check_same(outcome_of(&second), wanted);
    session_close(&second);

    request.parameters = json;
    session_open(&second, &request);
    OK(lm->finish_analysis(second.codec, ERR));
    OK(lm->encode_tile(second.codec, &second.whole, ERR));
    OK(lm->decode_tile(second.codec, &second.whole, ERR));
    check_same(outcome_of(&second), wanted);
    session_close(&second);
    session_close(&first);
}
