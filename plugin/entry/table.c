/* The function table. Calls that compute with floats run in our own floating-point mode. */
#include "analysis/survey.h"
#include "base/float_mode.h"
#include "base/refusals.h"
#include "entry/lifetime.h"
#include "entry/mesh_calls.h"
#include "entry/queries.h"
#include "mesh/mesh.h"
#include "tile/calls.h"

#define IN_OUR_FLOAT_MODE(name, parameters, call)          \
    static lm_status name parameters                       \
    {                                                      \
        uint64_t theirs = swap_float_mode(OUR_FLOAT_MODE); \
        lm_status status = call;                           \
        (void)swap_float_mode(theirs);                     \
        return status;                                     \
    }

/* clang-format off */
#define TILE_CALL(name, call)                                                                      \
    IN_OUR_FLOAT_MODE(name, (lm_codec *codec, const lm_tile *tile, lm_error *error),               \
                      run_tile_call(&(call), codec, tile, error))

IN_OUR_FLOAT_MODE(abi_format_info,
                  (const char *on, uint32_t index, lm_format_info *info, lm_error *error),
                  query_format(on, index, info, error))
IN_OUR_FLOAT_MODE(abi_padded_size,
                  (const lm_encoder_request *request, uint32_t *width, uint32_t *height,
                   lm_error *error),
                  padded_size(request, width, height, error))
IN_OUR_FLOAT_MODE(abi_open_encoder,
                  (const lm_encoder_request *request, lm_codec **codec, lm_error *error),
                  open_encoder(request, codec, error))
IN_OUR_FLOAT_MODE(abi_open_decoder,
                  (const lm_decoder_request *request, lm_codec **codec, lm_error *error),
                  open_decoder(request, codec, error))
IN_OUR_FLOAT_MODE(abi_codec_info, (const lm_codec *codec, lm_codec_info *info, lm_error *error),
                  query_codec(codec, info, error))
IN_OUR_FLOAT_MODE(abi_finish_analysis, (lm_codec *codec, lm_error *error),
                  finish_analysis(codec, NULL, error))
IN_OUR_FLOAT_MODE(abi_finish_in_parallel,
                  (lm_codec *codec, const lm_workers *workers, lm_error *error),
                  finish_analysis(codec, workers, error))
IN_OUR_FLOAT_MODE(abi_parameters_json,
                  (const lm_codec *codec, char *buffer, uint32_t capacity, uint32_t *length,
                   lm_error *error),
                  query_parameters_json(codec, buffer, capacity, length, error))
IN_OUR_FLOAT_MODE(abi_shader_text,
                  (const lm_codec *codec, const char *language, uint32_t flags, char *buffer,
                   uint32_t capacity, uint32_t *length, lm_error *error),
                  query_shader(codec, language, flags, buffer, capacity, length, error))
IN_OUR_FLOAT_MODE(abi_add_triangles,
                  (lm_mesh *mesh, const lm_triangles *triangles, lm_error *error),
                  add_to_mesh(mesh, triangles, error))
IN_OUR_FLOAT_MODE(abi_finish_mesh, (lm_mesh *mesh, lm_error *error), finish_mesh(mesh, error))
IN_OUR_FLOAT_MODE(abi_use_mesh,
                  (lm_codec *codec, lm_mesh *mesh, const lm_mesh_placement *placement,
                   lm_error *error),
                  use_mesh(codec, mesh, placement, error))
TILE_CALL(analyse_tile, analyse_call)
TILE_CALL(encode_tile, encode_call)
TILE_CALL(reference_tile, reference_call)
TILE_CALL(decode_tile, decode_call)
TILE_CALL(sample_tile, sample_call)
TILE_CALL(resolve_tile, resolve_call)
TILE_CALL(surface_tile, surface_call)

static lm_status get_extension(const char *name, const void **table, lm_error *error)
/* clang-format on */
{
    if (!name || !table)
        return refuse_null("name or table", error);
    static const lm_parallel_v1 parallel = {sizeof parallel, 0, abi_finish_in_parallel};
    static const lm_shading_v1 shading = {sizeof shading, 0, query_shading, query_source_shading};
    static const lm_mesh_v1 mesh = {.struct_size = sizeof mesh,
                                    .max_triangles = MAX_TRIANGLES,
                                    .open_mesh = open_mesh,
                                    .add_triangles = abi_add_triangles,
                                    .finish_mesh = abi_finish_mesh,
                                    .cancel_mesh = cancel_mesh,
                                    .close_mesh = close_mesh,
                                    .mesh_info = query_mesh,
                                    .edge_info = query_edge,
                                    .use_mesh = abi_use_mesh,
                                    .fit_info = query_fit,
                                    .surface_tile = surface_tile};
    const void *found = NULL;
    if (strcmp(name, LM_PARALLEL_EXTENSION) == 0)
        found = &parallel;
    if (strcmp(name, LM_SHADING_EXTENSION) == 0)
        found = &shading;
    if (strcmp(name, LM_MESH_EXTENSION) == 0)
        found = &mesh;
    memcpy(table, &found, sizeof found);
    if (found)
        return LM_OK;
    return fail(error, LM_ERROR_UNSUPPORTED, "lmcodec " LMCODEC_RELEASE " has no extension '%.60s'",
                name);
}

static const lm_plugin_v1 plugin = {
    .struct_size = sizeof plugin,
    .version = LM_PLUGIN_VERSION,
    .release = LMCODEC_RELEASE,
    .get_extension = get_extension,
    .platform_info = query_platform,
    .format_info = abi_format_info,
    .layout_info = query_layout,
    .storage_info = query_storage,
    .padded_size = abi_padded_size,
    .open_encoder = abi_open_encoder,
    .open_decoder = abi_open_decoder,
    .cancel = cancel_codec,
    .close = close_codec,
    .codec_info = abi_codec_info,
    .input_info = query_input,
    .plane_info = query_plane,
    .output_info = query_output,
    .option_info = query_option,
    .block_position = query_block_position,
    .analyse_tile = analyse_tile,
    .finish_analysis = abi_finish_analysis,
    .parameter_info = query_parameter,
    .parameters_json = abi_parameters_json,
    .shader_text = abi_shader_text,
    .encode_tile = encode_tile,
    .reference_tile = reference_tile,
    .decode_tile = decode_tile,
    .sample_tile = sample_tile,
    .resolve_tile = resolve_tile,
};

#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
    const void *lm_plugin_entry(uint32_t version)
{
    return version == LM_PLUGIN_VERSION ? &plugin : NULL;
}
