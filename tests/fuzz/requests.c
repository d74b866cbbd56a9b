/* The plugin's text: parameter JSON if the input starts with a brace, and otherwise lines of
 * format, platform, layout, source, then keys and values by turns. The same bytes are also the
 * triangles of a mesh. */
#include <cjson/cJSON.h>
#include <math.h>
#include <string.h>

#include "harness.h"
#include "system/common.h"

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

/* A byte a number, so that corners often meet. The highest stand for the floats that hurt. */
static float coordinate_of(uint8_t byte)
{
    static const float odd[] = {NAN,    INFINITY, -3e38f, 3e38f, 1e-40f,
                                1e-20f, -1,       1e7f,   1e-3f, 1.001f};
    return byte / 2 < 128 - COUNT_OF(odd) ? (float)(byte % 9) / 8 : odd[127 - byte / 2];
}

static lm_mesh *mesh_of(const lm_mesh_v1 *table, const uint8_t *data, size_t size)
{
    enum { FLOATS = 8, MOST_CORNERS = 3 * 64 };
    float corners[MOST_CORNERS][FLOATS];
    uint32_t count = 0;
    /* Neighbours share bytes, so that short inputs have edges to match. */
    for (; count < MOST_CORNERS && count < size; count++)
        for (size_t n = 0; n < FLOATS; n++)
            corners[count][n] =
                coordinate_of(data[(n < 3 ? data[count] % 6 * 3 + n : count * 5 + n) % size]);
    lm_triangles triangles = {sizeof triangles,
                              count / 3,
                              count,
                              .positions = *corners,
                              .uvs = *corners + 3,
                              .normals = size % 2 ? *corners + 5 : NULL,
                              .position_stride = sizeof *corners,
                              .uv_stride = sizeof *corners,
                              .normal_stride = sizeof *corners};
    lm_mesh *mesh;
    REQUIRE(table->open_mesh(NULL, &mesh, NULL) == LM_OK &&
            table->add_triangles(mesh, &triangles, NULL) == LM_OK &&
            table->finish_mesh(mesh, NULL) == LM_OK);
    return mesh;
}

/* On any mesh, stitched light stays finite and no brighter than the source's. */
static void exercise_mesh(const uint8_t *data, size_t size)
{
    const void *found;
    REQUIRE(api->get_extension(LM_MESH_EXTENSION, &found, NULL) == LM_OK);
    const lm_mesh_v1 *table = found;
    lm_mesh *mesh = mesh_of(table, data, size);
    lm_codec *codec;
    lm_encoder_request request = {sizeof request, SIDE, SIDE, .format = "hdr-rgba16f"};
    REQUIRE(api->open_encoder(&request, &codec, NULL) == LM_OK);
    float light[SIDE * SIDE * 4];
    for (size_t n = 0; n < COUNT_OF(light); n++)
        light[n] = (float)(data[n / 4 % size] % 4) / 3;
    const lm_image image = {sizeof image, .data = light, .width = SIDE, .height = SIDE,
                            .channels = 4},
                   *images[] = {&image};
    lm_tile tile = {sizeof tile,       .width = SIDE,    .height = SIDE,   .input_count = 1,
                    .output_count = 1, .inputs = images, .outputs = images};
    lm_status status = table->use_mesh(codec, mesh, NULL, NULL);
    REQUIRE(status == LM_ERROR_REQUEST ||
            (status == LM_OK && api->analyse_tile(codec, &tile, NULL) == LM_OK &&
             api->finish_analysis(codec, NULL) == LM_OK &&
             api->reference_tile(codec, &tile, NULL) == LM_OK));
    for (size_t n = 0; n < COUNT_OF(light); n++)
        REQUIRE(light[n] >= 0 && light[n] <= 1.001f);
    api->close(codec, NULL);
    table->close_mesh(mesh, NULL);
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
    /* A mesh takes many times as long as the rest. */
    if (size % 13 == 0)
        exercise_mesh(data, size);
    return 0;
}
