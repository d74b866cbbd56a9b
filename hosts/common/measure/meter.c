#include "measure/meter.h"

#include <math.h>

#include "measure/display.h"

/* Squared errors: a lane for each exposure. */
typedef double sums __attribute__((vector_size(32), aligned(8)));

typedef struct totals {
    sums display, filtered, gutter;
    double linear;
} totals;

typedef struct meter_worker {
    scratch_image reference, decoded;
    scratch_image samples[MAX_TEXTURE_PLANES], blends[MAX_TEXTURE_PLANES];
    totals sum;
} meter_worker;

struct meter {
    work *job;
    meter_request request;
    lm_codec *decoder;
    codec_description codec;
    float curve; /* the power in which the source is blended for `filtered` */
    display_table table;
    meter_worker workers[];
};

static void add_to(sums *total, rgba row)
{
    *total += __builtin_convertvector(row, sums);
}

/* ---- At texel centres --------------------------------------------------------------------- */

static void add_texels(const meter *gauge, meter_worker *own, const lm_tile *tile)
{
    for (uint32_t y = tile->y; y < tile->y + tile->height; y++) {
        const rgba *source = scratch_at(&own->reference, tile->x, y);
        const rgba *decoded = scratch_at(&own->decoded, tile->x, y);
        rgba display = {0}, linear = {0};
        for (uint32_t i = 0; i < tile->width; i++) {
            float weight = source[i][3] * source[i][3];
            if (weight == 0)
                continue;
            rgba difference = source[i] - decoded[i];
            display += weight * display_distances(&gauge->table, &source[i], &decoded[i]);
            linear += weight * difference * difference;
        }
        add_to(&own->sum.display, display);
        own->sum.linear += (double)linear[0] + linear[1] + linear[2];
    }
}

static bool touches_chart(const scratch_image *reference, uint32_t x, uint32_t y)
{
    const lm_image *window = &reference->image;
    uint32_t right = min_u32(x + 2, (uint32_t)window->x + window->width);
    uint32_t bottom = min_u32(y + 2, (uint32_t)window->y + window->height);
    for (uint32_t j = minus_u32(y, 1); j < bottom; j++) {
        for (uint32_t i = minus_u32(x, 1); i < right; i++) {
            if ((*scratch_at(reference, i, j))[3] > 0)
                return true;
        }
    }
    return false;
}

static void add_gutter(const meter *gauge, meter_worker *own, const lm_tile *tile)
{
    for (uint32_t y = tile->y; y < tile->y + tile->height; y++) {
        rgba sum = {0};
        for (uint32_t x = tile->x; x < tile->x + tile->width; x++) {
            const rgba *source = scratch_at(&own->reference, x, y);
            if ((*source)[3] == 0 && touches_chart(&own->reference, x, y))
                sum += display_distances(&gauge->table, source, scratch_at(&own->decoded, x, y));
        }
        add_to(&own->sum.gutter, sum);
    }
}

/* ---- Where four texels meet: corner (x, y) is the top left one of texel (x, y) -------------- */

typedef struct tap_pair {
    uint32_t first, second;
    float blend;
} tap_pair;

static tap_pair taps_at(uint32_t corner, uint32_t side, uint32_t shift, uint32_t start,
                        uint32_t count)
{
    if (shift == 0)
        return (tap_pair){corner - 1, corner, 0.5f};
    float at = (float)((double)corner * level_side(side, shift) / side - 0.5);
    at = fminf(fmaxf(at, (float)start), (float)(start + count - 1));
    uint32_t first = (uint32_t)at;
    return (tap_pair){first, min_u32(first + 1, start + count - 1), at - (float)first};
}

static void blend_plane(const meter *gauge, const scratch_image *samples, uint32_t shift,
                        const scratch_image *blends, rectangle corners)
{
    const texture_shape *shape = &gauge->request.shape;
    const lm_image *have = &samples->image;
    for (uint32_t y = corners.y; y < corners.y + corners.height; y++) {
        tap_pair v = taps_at(y, shape->height, shift, (uint32_t)have->y, have->height);
        for (uint32_t x = corners.x; x < corners.x + corners.width; x++) {
            tap_pair u = taps_at(x, shape->width, shift, (uint32_t)have->x, have->width);
            rgba upper = *scratch_at(samples, u.first, v.first) * (1 - u.blend) +
                         *scratch_at(samples, u.second, v.first) * u.blend;
            rgba lower = *scratch_at(samples, u.first, v.second) * (1 - u.blend) +
                         *scratch_at(samples, u.second, v.second) * u.blend;
            *scratch_at(blends, x, y) = upper * (1 - v.blend) + lower * v.blend;
        }
    }
}

/* The texels of a smaller plane that belong to an aligned rectangle of the first. */
static rectangle shrunk(rectangle area, uint32_t shift, const texture_shape *shape)
{
    uint32_t right = level_side(area.x + area.width, shift);
    uint32_t bottom = level_side(area.y + area.height, shift);
    uint32_t x = min_u32(area.x >> shift, level_side(shape->width, shift) - 1);
    uint32_t y = min_u32(area.y >> shift, level_side(shape->height, shift) - 1);
    return (rectangle){x, y, right - x, bottom - y};
}

/* The tile with its neighbours, in steps that the codec takes. */
static rectangle sampled_area(const meter *gauge, const lm_tile *tile)
{
    const lm_codec_info *info = &gauge->codec.info;
    const texture_shape *shape = &gauge->request.shape;
    uint32_t ahead = meter_looks_ahead(gauge);
    uint32_t x = minus_u32(tile->x, info->tile_width), y = minus_u32(tile->y, info->tile_height);
    return (rectangle){
        x, y, min_u32(tile->x + tile->width + ahead * info->tile_width, shape->width) - x,
        min_u32(tile->y + tile->height + ahead * info->tile_height, shape->height) - y};
}

/* Leaves in own->decoded what the GPU gives at the corners. */
static bool decode_corners(const meter *gauge, meter_worker *own, const lm_tile *tile,
                           rectangle corners, host_error *error)
{
    const lm_plugin_v1 *api = gauge->job->api;
    const lm_image *samples[MAX_TEXTURE_PLANES], *blends[MAX_TEXTURE_PLANES];
    uint32_t planes = gauge->codec.info.plane_count;
    rectangle area = sampled_area(gauge, tile);
    for (uint32_t p = 0; p < planes; p++) {
        rectangle own_area = shrunk(area, gauge->codec.planes[p].size_shift, &gauge->request.shape);
        if (!scratch_place(&own->samples[p], own_area, error) ||
            !scratch_place(&own->blends[p], corners, error))
            return false;
        samples[p] = &own->samples[p].image;
        blends[p] = &own->blends[p].image;
    }
    lm_tile sampling = moved_tile(tile, area);
    sampling.outputs = samples;
    sampling.output_count = planes;
    if (!call_tile(api->sample_tile, gauge->decoder, &sampling, error))
        return false;
    for (uint32_t p = 0; p < planes; p++)
        blend_plane(gauge, &own->samples[p], gauge->codec.planes[p].size_shift, &own->blends[p],
                    corners);
    lm_tile resolving = {sizeof resolving, .inputs = blends, .input_count = planes};
    return scratch_fill(&own->decoded, api->resolve_tile, gauge->decoder, &resolving, corners,
                        error);
}

static inline rgba raised(rgba light, float power)
{
    if (power == 2)
        return (rgba){light[0] * light[0], light[1] * light[1], light[2] * light[2], light[3]};
    for (int c = 0; power != 1 && c < 3; c++)
        light[c] = power == 0.5f ? sqrtf(light[c]) : powf(light[c], power);
    return light;
}

static inline float lesser(float a, float b)
{
    return a < b ? a : b;
}

/* Spoils own->reference. */
static void add_corners(const meter *gauge, meter_worker *own, rectangle corners)
{
    rgba *reference = own->reference.image.data;
    for (size_t i = 0; i < (size_t)own->reference.image.width * own->reference.image.height; i++)
        reference[i] = raised(reference[i], 1 / gauge->curve);
    for (uint32_t y = corners.y; y < corners.y + corners.height; y++) {
        const rgba *upper = scratch_at(&own->reference, corners.x - 1, y - 1);
        const rgba *lower = scratch_at(&own->reference, corners.x - 1, y);
        const rgba *decoded = scratch_at(&own->decoded, corners.x, y);
        rgba sum = {0};
        for (uint32_t i = 0; i < corners.width; i++) {
            float coverage =
                lesser(lesser(upper[i][3], upper[i + 1][3]), lesser(lower[i][3], lower[i + 1][3]));
            if (coverage == 0)
                continue;
            rgba source =
                raised((upper[i] + upper[i + 1] + lower[i] + lower[i + 1]) * 0.25f, gauge->curve);
            sum += coverage * coverage * display_distances(&gauge->table, &source, &decoded[i]);
        }
        add_to(&own->sum.filtered, sum);
    }
}

static bool add_filtered(const meter *gauge, meter_worker *own, const lm_tile *tile,
                         const lm_tile *counted, host_error *error)
{
    uint32_t x = max_u32(counted->x, 1), y = max_u32(counted->y, 1);
    rectangle corners = {x, y, counted->x + counted->width - x, counted->y + counted->height - y};
    if (corners.width == 0 || corners.height == 0)
        return true;
    if (!decode_corners(gauge, own, tile, corners, error))
        return false;
    add_corners(gauge, own, corners);
    return true;
}

/* ---- The meter ---------------------------------------------------------------------------- */

bool meter_add_tile(meter *gauge, const lm_tile *tile, uint32_t worker, host_error *error)
{
    const lm_plugin_v1 *api = gauge->job->api;
    const meter_request *request = &gauge->request;
    meter_worker *own = &gauge->workers[worker];
    if (tile->x >= request->width || tile->y >= request->height)
        return true;
    bool is_all = request->depth == MEASURE_ALL;
    lm_tile counted = moved_tile(tile, grow_tile(tile, 0, 0, request->width, request->height));
    lm_tile decoding = *tile;
    decoding.input_count = 0;
    decoding.plane_count = gauge->codec.info.plane_count;
    if (!scratch_fill(&own->reference, api->reference_tile, request->reference, tile,
                      grow_tile(tile, is_all, is_all, request->width, request->height), error) ||
        !scratch_fill(&own->decoded, api->decode_tile, gauge->decoder, &decoding,
                      (rectangle){tile->x, tile->y, tile->width, tile->height}, error))
        return false;
    add_texels(gauge, own, &counted);
    if (!is_all)
        return true;
    add_gutter(gauge, own, &counted);
    return add_filtered(gauge, own, &decoding, &counted, error);
}

bool meter_looks_ahead(const meter *gauge)
{
    bool looks = false;
    for (uint32_t p = 0; p < gauge->codec.info.plane_count; p++)
        looks |= gauge->codec.planes[p].block_apron || gauge->codec.planes[p].size_shift;
    return looks;
}

typedef struct own_pass {
    meter *gauge;
    block_windows blocks;
    block_reader *read;
    void *user;
} own_pass;

static bool load_blocks(void *user, const strip *rows, host_error *error)
{
    own_pass *pass = user;
    uint32_t reach = pass->gauge->codec.info.tile_height;
    return blocks_load(&pass->blocks, pass->read, pass->user, rows->layer,
                       minus_u32(rows->y, reach), rows->y + rows->height + reach, error);
}

static bool measure_tile(void *user, const strip *rows, lm_tile *tile, uint32_t worker,
                         host_error *error)
{
    (void)rows;
    own_pass *pass = user;
    blocks_attach(&pass->blocks, tile);
    return meter_add_tile(pass->gauge, tile, worker, error);
}

bool meter_add_all(meter *gauge, row_source *source, block_reader *read, void *user,
                   host_error *error)
{
    own_pass own = {gauge, .read = read, .user = user};
    blocks_begin(&own.blocks, &gauge->codec, &gauge->request.shape, 0);
    strip_pass pass = {
        .source = source,
        .plan = plan_tiling(gauge->job, &gauge->codec.info, source->width, source->height,
                            source->layout.floats * sizeof(float)),
        .margin = METER_MARGIN,
        .user = &own,
        .prepare = load_blocks,
        .first = measure_tile,
    };
    bool ok = run_strips(gauge->job, &pass, error);
    blocks_end(&own.blocks);
    return ok;
}

static double mean_of_roots(const sums *squares, double count)
{
    double sum = 0;
    for (int e = 0; count > 0 && e < DISPLAY_EXPOSURES; e++)
        sum += sqrt((*squares)[e] / count);
    return sum / DISPLAY_EXPOSURES;
}

measures meter_result(const meter *gauge)
{
    totals all = {0};
    for (uint32_t i = 0; i < pool_size(gauge->job->workers); i++) {
        const totals *part = &gauge->workers[i].sum;
        all.display += part->display;
        all.filtered += part->filtered;
        all.gutter += part->gutter;
        all.linear += part->linear;
    }
    const meter_request *request = &gauge->request;
    double layers = request->shape.layers, texels = layers * request->width * request->height;
    return (measures){
        .depth = request->depth,
        .display = mean_of_roots(&all.display, texels),
        .rmse = sqrt(all.linear / texels),
        .filtered =
            mean_of_roots(&all.filtered, layers * (request->width - 1) * (request->height - 1)),
        .gutter = mean_of_roots(&all.gutter, texels),
    };
}

/* `filtered` blends the source in the encoding's nominal curve, so that it shows what the encoder
 * did, and not what the curve does to every encoder alike. */
static float nominal_curve(const lm_plugin_v1 *api, const lm_codec *decoder)
{
    float curve = 1;
    lm_parameter parameter = ABI_STRUCT(lm_parameter);
    for (uint32_t i = 0; api->parameter_info(decoder, i, &parameter, NULL) == LM_OK; i++) {
        if (parameter.type == LM_VALUE_NUMBER && strcmp(parameter.key, "gamma") == 0)
            return (float)parameter.number;
        if (parameter.type == LM_VALUE_CHOICE && strcmp(parameter.choice, "log") == 0)
            curve = 2;
    }
    return curve;
}

meter *meter_open(work *job, const meter_request *request, host_error *error)
{
    meter *gauge =
        allocate_zeroed(1, sizeof *gauge + pool_size(job->workers) * sizeof(meter_worker), error);
    if (!gauge)
        return NULL;
    gauge->job = job;
    gauge->request = *request;
    lm_decoder_request opening = {sizeof opening,        request->shape.width,
                                  request->shape.height, request->vk_format,
                                  request->parameters,   .flags = LM_DECODE_LIGHT_ONLY};
    lm_error cause = ABI_STRUCT(lm_error);
    if (!(job->api->open_decoder(&opening, &gauge->decoder, &cause) == LM_OK ||
          fail_plugin(error, NULL, &cause)) ||
        !codec_describe(job->api, gauge->decoder, &gauge->codec, error)) {
        meter_close(gauge);
        return NULL;
    }
    gauge->curve = nominal_curve(job->api, gauge->decoder);
    display_table_fill(&gauge->table);
    return gauge;
}

void meter_close(meter *gauge)
{
    if (!gauge)
        return;
    for (uint32_t i = 0; i < pool_size(gauge->job->workers); i++) {
        meter_worker *own = &gauge->workers[i];
        free(own->reference.image.data);
        free(own->decoded.image.data);
        for (uint32_t p = 0; p < MAX_TEXTURE_PLANES; p++) {
            free(own->samples[p].image.data);
            free(own->blends[p].image.data);
        }
    }
    gauge->job->api->close(gauge->decoder, NULL);
    free(gauge);
}
