/* The error of a set's shaded light, against the baker's own formula. */
#include <math.h>

#include "measure/tally.h"

/* Each texel takes a few of the normals, spread evenly, and its neighbours take others. */
enum { LEAST_NORMALS = 2, WANTED_SAMPLES = 1 << 19 };

static void spread_normals(set_shading *set)
{
    const double golden_angle = 2.399963229728653;
    for (int n = 0; n < SHADED_NORMALS; n++) {
        double z = 1 - (2.0 * n + 1) / (double)SHADED_NORMALS, radius = sqrt(1 - z * z);
        set->normals[n] = (rgba){(float)(radius * cos(golden_angle * n)),
                                 (float)(radius * sin(golden_angle * n)), (float)z};
    }
}

static bool is_in_tangent_space(const lm_plugin_v1 *api, const lm_codec *decoder)
{
    lm_parameter parameter = ABI_STRUCT(lm_parameter);
    for (uint32_t i = 0; api->parameter_info(decoder, i, &parameter, NULL) == LM_OK; i++) {
        if (strcmp(parameter.key, "space") == 0)
            return strcmp(parameter.choice, "tangent") == 0;
    }
    return false;
}

bool open_set_shading(meter *gauge, const codec_description *source, host_error *error)
{
    const lm_plugin_v1 *api = gauge->job->api;
    const meter_request *request = &gauge->request;
    set_shading *set = &gauge->set;
    const void *table = NULL;
    api->get_extension(LM_SHADING_EXTENSION, &table, NULL);
    set->table = table;
    if (!request->has_all_planes || source->info.output_count == 1 || !table ||
        set->table->struct_size < sizeof *set->table)
        return true;
    lm_decoder_request opening = {sizeof opening, request->shape.width, request->shape.height,
                                  request->vk_format, .parameters = request->parameters};
    lm_error cause = ABI_STRUCT(lm_error);
    if (api->open_decoder(&opening, &set->decoder, &cause) != LM_OK)
        return fail_plugin(error, NULL, &cause);
    if (!codec_describe(api, set->decoder, &set->codec, error))
        return false;
    /* A plain texture may be compared with a directional bake. */
    if (set->codec.info.output_count == 1) {
        api->close(set->decoder, NULL);
        set->decoder = NULL;
        return true;
    }
    set->decoder_normals = find_normals_input(&set->codec);
    set->source_normals = set->decoder_normals < 0 ? -1 : find_normals_input(source);
    set->is_tangent = is_in_tangent_space(api, set->decoder);
    double texels = (double)request->width * request->height * request->shape.layers;
    set->normals_a_texel = LEAST_NORMALS;
    while (set->normals_a_texel < SHADED_NORMALS / 8 &&
           set->normals_a_texel * texels < (double)WANTED_SAMPLES)
        set->normals_a_texel *= 2;
    spread_normals(set);
    return true;
}

/* Moves the tile's inputs to `windows`, with the mesh's normals if the source lacks its own. */
static bool complete_inputs(const meter *gauge, tally *own, lm_tile *tile, const lm_image **windows,
                            host_error *error)
{
    const placed_mesh *mesh = gauge->request.surface;
    int normals = gauge->set.source_normals;
    memcpy(windows, tile->inputs, tile->input_count * sizeof *windows);
    tile->inputs = windows;
    if (!mesh || normals < 0 || windows[normals])
        return true;
    if (!scratch_place(&own->normals, (rectangle){tile->x, tile->y, tile->width, tile->height},
                       error))
        return false;
    lm_image *window = &own->normals.image;
    window->pixel_stride = sizeof(rgba);
    window->row_stride = window->pixel_stride * window->width;
    windows[normals] = window;
    lm_tile asking = *tile;
    asking.outputs = (const lm_image *[]){NULL, window};
    asking.output_count = 2;
    return call_tile(mesh->table->surface_tile, gauge->request.reference, &asking, error);
}

static bool decode_outputs(const set_shading *set, const lm_plugin_v1 *api, tally *own,
                           const lm_tile *tile, host_error *error)
{
    const lm_image *inputs[MAX_CODEC_IMAGES] = {0}, *outputs[MAX_CODEC_IMAGES];
    if (set->source_normals >= 0)
        inputs[set->decoder_normals] = tile->inputs[set->source_normals];
    lm_tile decoding = *tile;
    decoding.inputs = inputs;
    decoding.input_count = set->codec.info.input_count;
    decoding.outputs = outputs;
    decoding.output_count = set->codec.info.output_count;
    for (uint32_t i = 0; i < decoding.output_count; i++) {
        outputs[i] = &own->outputs[i].image;
        if (!scratch_place(&own->outputs[i],
                           (rectangle){tile->x, tile->y, tile->width, tile->height}, error))
            return false;
    }
    return call_tile(api->decode_tile, set->decoder, &decoding, error);
}

/* NULL for an absent input. The pipeline's windows hold floats, and state their strides. */
static const float *input_at(const lm_image *window, uint32_t x, uint32_t y)
{
    if (!window)
        return NULL;
    return (const float *)((const char *)window->data +
                           ((int64_t)y - window->y) * window->row_stride +
                           ((int64_t)x - window->x) * window->pixel_stride);
}

static uint32_t scrambled(uint32_t x, uint32_t y)
{
    uint32_t hash = x * 0x9E3779B1u + y * 0x85EBCA77u;
    return (hash ^ hash >> 15) * 0x2C1B3C6Du >> 16;
}

/* A set that knows its surface is judged on the surface's side alone. */
static rgba distances_of_texel(const meter *gauge, const float *const *inputs,
                               const float *const *outputs, uint32_t first)
{
    static const float z[3] = {0, 0, 1};
    const set_shading *set = &gauge->set;
    const float *up = set->source_normals >= 0 ? inputs[set->source_normals]
                      : set->is_tangent        ? z
                                               : NULL;
    const uint32_t step = SHADED_NORMALS / set->normals_a_texel;
    rgba sum = {0};
    for (uint32_t n = first % step; n < SHADED_NORMALS; n += step) {
        rgba normal = set->normals[n], source = {0}, decoded = {0};
        if (up && normal[0] * up[0] + normal[1] * up[1] + normal[2] * up[2] < 0)
            normal = -normal;
        set->table->shade_source(gauge->request.reference, inputs, (float *)&normal,
                                 (float *)&source, NULL);
        set->table->shade(set->decoder, outputs, (float *)&normal, (float *)&decoded, NULL);
        source *= gauge->exposure;
        decoded *= gauge->exposure;
        sum += display_distances(&gauge->table, &source, &decoded);
    }
    return sum / (float)set->normals_a_texel;
}

bool add_shaded(const meter *gauge, tally *own, const lm_tile *tile, const lm_tile *counted,
                host_error *error)
{
    const set_shading *set = &gauge->set;
    const lm_image *windows[MAX_CODEC_IMAGES] = {0};
    lm_tile completed = *tile;
    if (!complete_inputs(gauge, own, &completed, windows, error) ||
        !decode_outputs(set, gauge->job->api, own, &completed, error))
        return false;
    const float *inputs[MAX_CODEC_IMAGES] = {0}, *outputs[MAX_CODEC_IMAGES];
    for (uint32_t y = counted->y; y < counted->y + counted->height; y++) {
        rgba row = {0};
        for (uint32_t x = counted->x; x < counted->x + counted->width; x++) {
            float coverage = (*scratch_at(&own->reference, x, y))[3];
            if (coverage == 0)
                continue;
            for (uint32_t i = 0; i < completed.input_count; i++)
                inputs[i] = input_at(windows[i], x, y);
            for (uint32_t i = 0; i < set->codec.info.output_count; i++)
                outputs[i] = (const float *)scratch_at(&own->outputs[i], x, y);
            row +=
                coverage * coverage * distances_of_texel(gauge, inputs, outputs, scrambled(x, y));
        }
        add_to(&own->sum.shaded, row);
    }
    return true;
}
