/* The plugin's text: parameter JSON if the input starts with a brace, and otherwise lines of
 * format, platform, layout, source, then keys and values by turns. */
#include <cjson/cJSON.h>
#include <string.h>

#include "harness.h"

enum { SIDE = 8, NAME_LINES = 4, MAX_LINES = NAME_LINES + 16 };

/* Whatever the plugin accepts, it must be able to write down, read back and decode. */
static void exercise(lm_codec *codec, const uint8_t *data, size_t size)
{
    host_error error;
    char *json = codec_parameters(api, codec, &error);
    char *shader = codec_shader(api, codec, size % 2 ? "glsl" : "hlsl", 0, &error);
    cJSON *parsed = cJSON_Parse(json);
    REQUIRE(parsed && shader);
    lm_decoder_request request = {sizeof request, SIDE, SIDE, .parameters = json};
    lm_codec *again;
    REQUIRE(api->open_decoder(&request, &again, NULL) == LM_OK);
    decode_blocks(again, SIDE, SIDE, data, size);
    api->close(again, NULL);
    cJSON_Delete(parsed);
    free(shader);
    free(json);
}

static lm_codec *open_from_json(const char *text, lm_error *error)
{
    lm_decoder_request request = {sizeof request, SIDE, SIDE, .parameters = text};
    lm_codec *codec;
    api->open_decoder(&request, &codec, error);
    return codec;
}

static lm_codec *open_from_lines(char *text, lm_error *error)
{
    const char *lines[MAX_LINES] = {0};
    uint32_t count = 0;
    for (; text && count < MAX_LINES; count++) {
        const char *line = strsep(&text, "\n");
        lines[count] = *line || count >= NAME_LINES ? line : NULL;
    }
    lm_option options[MAX_LINES / 2];
    lm_encoder_request request = {sizeof request,
                                  SIDE,
                                  SIDE,
                                  .format = lines[0],
                                  .platform = lines[1],
                                  .layout = lines[2],
                                  .source = lines[3],
                                  .options = options};
    for (uint32_t i = NAME_LINES; i + 1 < count; i += 2)
        options[request.option_count++] = (lm_option){lines[i], lines[i + 1]};
    lm_codec *codec;
    if (api->open_encoder(&request, &codec, error) != LM_OK ||
        api->finish_analysis(codec, error) == LM_OK)
        return codec;
    api->close(codec, NULL);
    return NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    char *text = strndup((const char *)data, size);
    lm_error error = ABI_STRUCT(lm_error);
    lm_codec *codec = *text == '{' ? open_from_json(text, &error) : open_from_lines(text, &error);
    if (codec)
        exercise(codec, data, size);
    else
        REQUIRE(error.status > LM_END && *error.message && !strchr(error.message, '\n'));
    api->close(codec, NULL);
    free(text);
    return 0;
}
