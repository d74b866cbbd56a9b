#include "measure/meter.h"

#include <math.h>

#include "measure/tally.h"

/* ---- At texel centres --------------------------------------------------------------------- */

#define BRIGHT_LIGHT 8.0f

static bool is_lost_highlight(rgba source, rgba difference)
{
    float peak = source[0] > source[1] ? source[0] : source[1];
    peak = peak > source[2] ? peak : source[2];
    bool is_lost = false;
    for (int c = 0; c < 3 && peak >= BRIGHT_LIGHT; c++)
        is_lost |= 4 * fabsf(difference[c]) > fmaxf(source[c], peak / 4);
    return is_lost;
}

static void add_texels(const meter *gauge, tally *own, const lm_tile *tile)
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
            own->sum.lost_highlights += is_lost_highlight(source[i], difference);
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

static void add_gutter(const meter *gauge, tally *own, const lm_tile *tile)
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

/* ---- The meter ---------------------------------------------------------------------------- */

bool meter_add_tile(meter *gauge, const lm_tile *tile, uint32_t worker, host_error *error)
{
    const lm_plugin_v1 *api = gauge->job->api;
    const meter_request *request = &gauge->request;
    tally *own = &gauge->workers[worker];
    if (tile->x >= request->width || tile->y >= request->height)
        return true;
    bool is_all = request->depth == MEASURE_ALL;
    lm_tile counted = moved_tile(tile, grow_tile(tile, 0, 0, request->width, request->height));
    lm_tile decoding = *tile;
    decoding.input_count = 0;
    decoding.plane_count = gauge->codec.info.plane_count;
    if (!fill_exposed(gauge, &own->reference, api->reference_tile, request->reference, tile,
                      grow_tile(tile, 1, is_all, request->width, request->height), error) ||
        !fill_exposed(gauge, &own->decoded, api->decode_tile, gauge->decoder, &decoding,
                      (rectangle){tile->x, tile->y, tile->width, tile->height}, error))
        return false;
    add_texels(gauge, own, &counted);
    if (is_all)
        add_gutter(gauge, own, &counted);
    if (gauge->set.decoder && !add_shaded(gauge, own, tile, &counted, error))
        return false;
    return sample_planes(gauge, own, &decoding, error) &&
           add_between_texels(gauge, own, &counted, error) &&
           (!gauge->seams || add_seams(gauge, own, tile, error));
}

/* That of all the planes which are read. */
static const codec_description *widest_codec(const meter *gauge)
{
    return gauge->set.decoder ? &gauge->set.codec : &gauge->codec;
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
    uint32_t reach = widest_codec(pass->gauge)->info.tile_height;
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
    blocks_begin(&own.blocks, widest_codec(gauge), &gauge->request.shape, 0);
    strip_pass pass = {
        .source = source,
        .plan = plan_tiling(gauge->job, &widest_codec(gauge)->info, source->width, source->height,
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

double mean_of_roots(const sums *squares, double count)
{
    double sum = 0;
    for (int e = 0; count > 0 && e < DISPLAY_EXPOSURES; e++)
        sum += sqrt((*squares)[e] / count);
    return sum / (double)DISPLAY_EXPOSURES;
}

static uint32_t cells_along(uint32_t side, uint32_t patch_side)
{
    return side - (patch_side ? side / patch_side : 1);
}

measures meter_result(const meter *gauge)
{
    totals all = {0};
    for (uint32_t i = 0; i < pool_size(gauge->job->workers); i++) {
        const totals *part = &gauge->workers[i].sum;
        all.display += part->display;
        all.sampled += part->sampled;
        all.filtered += part->filtered;
        all.gutter += part->gutter;
        all.shaded += part->shaded;
        all.linear += part->linear;
        all.lost_highlights += part->lost_highlights;
    }
    const meter_request *request = &gauge->request;
    double layers = request->shape.layers, texels = layers * request->width * request->height;
    double cells = layers * cells_along(request->width, request->patch_size[0]) *
                   cells_along(request->height, request->patch_size[1]);
    measures result = {
        .depth = request->depth,
        /* A single row or column has no cells, and is seen at its texels. */
        .sampled =
            cells > 0 ? mean_of_roots(&all.sampled, cells) : mean_of_roots(&all.display, texels),
        .display = mean_of_roots(&all.display, texels),
        .rmse = sqrt(all.linear / texels) / gauge->exposure,
        .filtered = mean_of_roots(&all.filtered, cells),
        .gutter = mean_of_roots(&all.gutter, texels),
        .lost_highlights = all.lost_highlights,
        .is_shaded = gauge->set.decoder != NULL,
        .shaded = mean_of_roots(&all.shaded, texels),
    };
    if (gauge->seams)
        finish_seams(gauge, &result);
    return result;
}

meter *meter_open(work *job, const meter_request *request, host_error *error)
{
    meter *gauge =
        allocate_zeroed(1, sizeof *gauge + pool_size(job->workers) * sizeof(tally), error);
    if (!gauge)
        return NULL;
    gauge->job = job;
    gauge->request = *request;
    lm_decoder_request opening = {sizeof opening,        request->shape.width,
                                  request->shape.height, request->vk_format,
                                  request->parameters,   .flags = LM_DECODE_LIGHT_ONLY};
    lm_error cause = ABI_STRUCT(lm_error);
    codec_description reference;
    if (!(job->api->open_decoder(&opening, &gauge->decoder, &cause) == LM_OK ||
          fail_plugin(error, NULL, &cause)) ||
        !codec_describe(job->api, gauge->decoder, &gauge->codec, error) ||
        !codec_describe(job->api, request->reference, &reference, error) ||
        !open_set_shading(gauge, &reference, error) || !open_seams(gauge, error)) {
        meter_close(gauge);
        return NULL;
    }
    gauge->exposure = reference.info.exposure;
    display_table_fill(&gauge->table);
    return gauge;
}

void meter_close(meter *gauge)
{
    if (!gauge)
        return;
    for (uint32_t i = 0; i < pool_size(gauge->job->workers); i++) {
        tally *own = &gauge->workers[i];
        free(own->reference.image.data);
        free(own->decoded.image.data);
        free(own->normals.image.data);
        free(own->roots.image.data);
        for (uint32_t n = 0; n < MAX_CODEC_IMAGES; n++)
            free(own->outputs[n].image.data);
        for (uint32_t p = 0; p < MAX_TEXTURE_PLANES; p++) {
            free(own->samples[p].image.data);
            free(own->blends[p].image.data);
        }
    }
    gauge->job->api->close(gauge->decoder, NULL);
    gauge->job->api->close(gauge->set.decoder, NULL);
    free(gauge->seams);
    free(gauge);
}
