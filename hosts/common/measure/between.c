/* The measures that look between texels. Cell (x, y) is the square between the centres of the
 * texels (x - 1, y - 1) and (x, y). */
#include <math.h>

#include "measure/power.h"
#include "measure/tally.h"

/* The points of two-point Gauss quadrature lie this far from their nearer texel. */
#define GAUSS_OFFSET 0.21132487f
/* `sampled` accepts any blend of the source from linear light to this gamma. */
#define PERCEPTUAL_GAMMA 2.2f

/* A place in every cell: 0 at its first texel, and 1 at its last. */
typedef struct spot {
    float x, y;
} spot;

typedef struct tap_pair {
    uint32_t first, second;
    float blend;
} tap_pair;

static tap_pair taps_at(uint32_t cell, float within, uint32_t side, uint32_t shift, uint32_t start,
                        uint32_t count)
{
    if (shift == 0)
        return (tap_pair){cell - 1, cell, within};
    float at = (float)((cell - 0.5 + within) * level_side(side, shift) / side - 0.5);
    at = fminf(fmaxf(at, (float)start), (float)(start + count - 1));
    uint32_t first = (uint32_t)at;
    return (tap_pair){first, min_u32(first + 1, start + count - 1), at - (float)first};
}

static inline rgba blend_of(const rgba *upper, const rgba *lower, size_t left, size_t right,
                            spot at)
{
    return (upper[left] * (1 - at.x) + upper[right] * at.x) * (1 - at.y) +
           (lower[left] * (1 - at.x) + lower[right] * at.x) * at.y;
}

static void blend_plane(const meter *gauge, const scratch_image *samples, uint32_t shift,
                        const scratch_image *blends, rectangle cells, spot at)
{
    const texture_shape *shape = &gauge->request.shape;
    const lm_image *have = &samples->image;
    uint32_t left = (uint32_t)have->x;
    for (uint32_t y = cells.y; y < cells.y + cells.height; y++) {
        tap_pair v = taps_at(y, at.y, shape->height, shift, (uint32_t)have->y, have->height);
        const rgba *upper = scratch_at(samples, left, v.first);
        const rgba *lower = scratch_at(samples, left, v.second);
        rgba *blend = scratch_at(blends, cells.x, y);
        for (uint32_t x = cells.x; x < cells.x + cells.width; x++) {
            tap_pair u = taps_at(x, at.x, shape->width, shift, left, have->width);
            *blend++ =
                blend_of(upper, lower, u.first - left, u.second - left, (spot){u.blend, v.blend});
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

/* No GPU filters a download: a loader decodes it first. */
static bool blends_light(const meter *gauge)
{
    return gauge->codec.info.flags & LM_FORMAT_WEIGHTED;
}

bool sample_planes(const meter *gauge, tally *own, const lm_tile *tile, host_error *error)
{
    const lm_image *samples[MAX_TEXTURE_PLANES];
    rectangle area = sampled_area(gauge, tile);
    if (blends_light(gauge))
        return fill_exposed(gauge, own->samples, gauge->job->api->decode_tile, gauge->decoder, tile,
                            area, error);
    lm_tile sampling = moved_tile(tile, area);
    sampling.outputs = samples;
    sampling.output_count = gauge->codec.info.plane_count;
    for (uint32_t p = 0; p < sampling.output_count; p++) {
        rectangle own_area = shrunk(area, gauge->codec.planes[p].size_shift, &gauge->request.shape);
        if (!scratch_place(&own->samples[p], own_area, error))
            return false;
        samples[p] = &own->samples[p].image;
    }
    return call_tile(gauge->job->api->sample_tile, gauge->decoder, &sampling, error);
}

bool resolve_blends(const meter *gauge, tally *own, rectangle area, host_error *error)
{
    if (blends_light(gauge)) {
        scratch_image spare = own->decoded;
        own->decoded = own->blends[0];
        own->blends[0] = spare;
        return true;
    }
    const lm_image *blends[MAX_TEXTURE_PLANES];
    uint32_t planes = gauge->codec.info.plane_count;
    for (uint32_t p = 0; p < planes; p++)
        blends[p] = &own->blends[p].image;
    lm_tile resolving = {sizeof resolving, .inputs = blends, .input_count = planes};
    return fill_exposed(gauge, &own->decoded, gauge->job->api->resolve_tile, gauge->decoder,
                        &resolving, area, error);
}

/* Leaves in own->decoded what the GPU gives at that spot of each cell. */
static bool decode_at(const meter *gauge, tally *own, rectangle cells, spot at, host_error *error)
{
    for (uint32_t p = 0; p < gauge->codec.info.plane_count; p++) {
        if (!scratch_place(&own->blends[p], cells, error))
            return false;
        blend_plane(gauge, &own->samples[p], gauge->codec.planes[p].size_shift, &own->blends[p],
                    cells, at);
    }
    return resolve_blends(gauge, own, cells, error);
}

static bool take_roots(tally *own, float gamma, host_error *error)
{
    const lm_image *window = &own->reference.image;
    if (!scratch_place(
            &own->roots,
            (rectangle){(uint32_t)window->x, (uint32_t)window->y, window->width, window->height},
            error))
        return false;
    const rgba *light = window->data;
    rgba *roots = own->roots.image.data;
    for (size_t i = 0; i < texels_in(&own->roots); i++)
        roots[i] = raised(light[i], 1 / gamma);
    return true;
}

/* The rows of one row of cells, from its first texel on. */
typedef struct cell_row {
    const rgba *upper, *lower, *upper_roots, *lower_roots, *decoded;
} cell_row;

static cell_row row_of(const tally *own, rectangle cells, uint32_t y)
{
    return (cell_row){
        scratch_at(&own->reference, cells.x - 1, y - 1),
        scratch_at(&own->reference, cells.x - 1, y), scratch_at(&own->roots, cells.x - 1, y - 1),
        scratch_at(&own->roots, cells.x - 1, y), scratch_at(&own->decoded, cells.x, y)};
}

static bool is_join(uint32_t cell, uint32_t patch_side)
{
    return patch_side && cell % patch_side == 0;
}

static void add_sampled(const meter *gauge, tally *own, rectangle cells, spot at)
{
    for (uint32_t y = cells.y; y < cells.y + cells.height; y++) {
        if (is_join(y, gauge->request.patch_size[1]))
            continue;
        cell_row row = row_of(own, cells, y);
        const rgba *nearest = (at.y < 0.5f ? row.upper : row.lower) + (at.x > 0.5f);
        rgba sum = {0};
        for (size_t i = 0; i < cells.width; i++) {
            float coverage = nearest[i][3];
            if (coverage == 0 || is_join(cells.x + (uint32_t)i, gauge->request.patch_size[0]))
                continue;
            rgba darkest =
                raised(blend_of(row.upper_roots, row.lower_roots, i, i + 1, at), PERCEPTUAL_GAMMA);
            rgba wanted =
                least(most(row.decoded[i], darkest), blend_of(row.upper, row.lower, i, i + 1, at));
            sum += coverage * coverage * display_distances(&gauge->table, &wanted, &row.decoded[i]);
        }
        add_to(&own->sum.sampled, sum / 4);
    }
}

/* The source is blended in the encoding's nominal curve, so that this shows what the encoder did,
 * and not what the curve does to every encoder alike. */
static void add_filtered(const meter *gauge, tally *own, rectangle cells, spot middle)
{
    for (uint32_t y = cells.y; y < cells.y + cells.height; y++) {
        cell_row row = row_of(own, cells, y);
        rgba sum = {0};
        for (size_t i = 0; i < cells.width; i++) {
            float coverage = least(least(row.upper[i], row.upper[i + 1]),
                                   least(row.lower[i], row.lower[i + 1]))[3];
            if (coverage == 0)
                continue;
            rgba source = raised(blend_of(row.upper_roots, row.lower_roots, i, i + 1, middle),
                                 gauge->codec.info.blend_gamma);
            sum += coverage * coverage * display_distances(&gauge->table, &source, &row.decoded[i]);
        }
        add_to(&own->sum.filtered, sum);
    }
}

bool add_between_texels(const meter *gauge, tally *own, const lm_tile *counted, host_error *error)
{
    uint32_t x = max_u32(counted->x, 1), y = max_u32(counted->y, 1);
    rectangle cells = {x, y, counted->x + counted->width - x, counted->y + counted->height - y};
    if (cells.width == 0 || cells.height == 0)
        return true;
    if (!take_roots(own, PERCEPTUAL_GAMMA, error))
        return false;
    for (int point = 0; point < 4; point++) {
        spot at = {point & 1 ? 1 - GAUSS_OFFSET : GAUSS_OFFSET,
                   point & 2 ? 1 - GAUSS_OFFSET : GAUSS_OFFSET};
        if (!decode_at(gauge, own, cells, at, error))
            return false;
        add_sampled(gauge, own, cells, at);
    }
    if (gauge->request.depth != MEASURE_ALL)
        return true;
    spot middle = {0.5f, 0.5f};
    if (!take_roots(own, gauge->codec.info.blend_gamma, error) ||
        !decode_at(gauge, own, cells, middle, error))
        return false;
    add_filtered(gauge, own, cells, middle);
    return true;
}
