#include "view/painter.h"

#include <math.h>

#include "view/palette.h"
#include "view/probe.h"

enum { BAND_ROWS = 32, HATCH_PIXELS = 12, BACKDROP = 0x202226 };

/* One axis of a tile on screen: the points to probe, and which of them each pixel shows. */
typedef struct span {
    uint32_t first_pixel, pixels;
    uint32_t first_texel, texels; /* counted in steps */
    double *points;
    uint32_t point_count;
    uint32_t *point_of_pixel;
} span;

/* The texel at a pixel's centre is origin + (pixel + 0.5) / zoom. */
typedef struct screen_axis {
    double origin, zoom;
    uint32_t pixels, map_side;
} screen_axis;

static screen_axis across(const viewport *view)
{
    return (screen_axis){viewport_texel_x(view, 0), view->zoom, view->width, view->map_width};
}

static screen_axis down(const viewport *view)
{
    return (screen_axis){viewport_texel_y(view, 0), view->zoom, view->height, view->map_height};
}

static uint32_t first_pixel_from(screen_axis screen, uint32_t texel)
{
    double pixel = ceil((MIN(texel, screen.map_side) - screen.origin) * screen.zoom - 0.5);
    return (uint32_t)CLAMP(pixel, 0, screen.pixels);
}

static span span_of(screen_axis screen, uint32_t start, uint32_t length, uint32_t step)
{
    uint32_t first = divide_up(start, step);
    uint32_t end = MAX(divide_up(MIN(start + length, screen.map_side), step), first);
    uint32_t first_pixel = first_pixel_from(screen, first * step);
    return (span){.first_pixel = first_pixel,
                  .pixels = first_pixel_from(screen, end * step) - first_pixel,
                  .first_texel = first,
                  .texels = end - first};
}

static void place_points(span *along, screen_axis screen, uint32_t step, bool is_filtered)
{
    along->point_count = is_filtered ? along->pixels : along->texels;
    along->points = g_new(double, along->point_count);
    along->point_of_pixel = g_new(uint32_t, along->pixels);
    for (uint32_t i = 0; i < along->pixels; i++) {
        double texel = screen.origin + (along->first_pixel + i + 0.5) / screen.zoom;
        double nearest = CLAMP(texel / step - along->first_texel, 0, along->texels - 1);
        along->point_of_pixel[i] = is_filtered ? i : (uint32_t)nearest;
        if (is_filtered)
            along->points[i] = texel;
    }
    for (uint32_t i = 0; !is_filtered && i < along->texels; i++)
        along->points[i] = (along->first_texel + i) * step + 0.5;
}

static void clear_span(span *along)
{
    g_free(along->points);
    g_free(along->point_of_pixel);
}

tiling scene_tiles(const scene *of)
{
    const preview_facts *facts = preview_facts_of(of->shown);
    const row_source *size = &facts->map->rows->base;
    return tiling_count(&facts->tiles) > 0
               ? facts->tiles
               : tiling_for(&facts->map->codec.info, size->width, size->height, size->layers);
}

uint32_t scene_step(const scene *of)
{
    uint32_t step = 1;
    while (2 * step * of->view.zoom <= 1)
        step *= 2;
    return step;
}

texel_rect scene_visible(const scene *of)
{
    const viewport *view = &of->view;
    double left = CLAMP(viewport_texel_x(view, 0), 0, view->map_width);
    double top = CLAMP(viewport_texel_y(view, 0), 0, view->map_height);
    double right = CLAMP(viewport_texel_x(view, view->width), left, view->map_width);
    double bottom = CLAMP(viewport_texel_y(view, view->height), top, view->map_height);
    return (texel_rect){(uint32_t)left, (uint32_t)top, (uint32_t)(ceil(right) - floor(left)),
                        (uint32_t)(ceil(bottom) - floor(top))};
}

bool scene_shows_tile(const scene *of, uint32_t index)
{
    tiling tiles = scene_tiles(of);
    texel_rect rect = tiling_rect(&tiles, index);
    uint32_t step = scene_step(of);
    return tiling_layer(&tiles, index) == of->how.layer &&
           span_of(across(&of->view), rect.x, rect.width, step).pixels > 0 &&
           span_of(down(&of->view), rect.y, rect.height, step).pixels > 0;
}

/* ---- Colours ------------------------------------------------------------------------------ */

typedef struct colours {
    uint32_t source, result;
} colours;

static uint32_t colour_of_output(const lm_image_info *output, const float values[4], float gain)
{
    if (output->flags & LM_IMAGE_LIGHT)
        return palette_light(values, gain);
    if (output->flags & LM_IMAGE_VECTOR)
        return palette_values((values[0] + 1) / 2, (values[1] + 1) / 2, (values[2] + 1) / 2);
    return palette_values(values[0], values[1], values[2]);
}

static uint32_t colour_of_plane(const lm_storage_info *storage, const float values[4], float gain)
{
    if (storage->flags & LM_STORAGE_FLOAT)
        return palette_light(values, gain);
    /* Undo the sampler's curve, to show the bytes. */
    if (storage->flags & LM_STORAGE_SRGB)
        return palette_linear(values);
    if (storage->channels == 1)
        return palette_values(values[0], values[0], values[0]);
    return palette_values(values[0], values[1], storage->channels > 2 ? values[2] : 0);
}

static colours colour_light(const probe *at, uint32_t x, uint32_t y, float gain)
{
    float source[4], result[3];
    probe_light(at, x, y, source, result);
    uint32_t original = palette_light(source, gain);
    if (at->how->shown.kind == CHANNEL_COVERAGE)
        return (colours){original, palette_values(source[3], source[3], source[3])};
    if (!at->stored)
        return (colours){original, original};
    if (at->how->shown.kind == CHANNEL_ERROR)
        return (colours){original,
                         palette_heat(source[3] * palette_distance(source, result, gain))};
    return (colours){original, palette_light(result, gain)};
}

static colours colour_point(const codec_description *codec, const probe *at, uint32_t x, uint32_t y,
                            float gain)
{
    channel shown = at->how->shown;
    if (!at->stored || shown.kind < CHANNEL_OUTPUT)
        return colour_light(at, x, y, gain);
    if (shown.kind == CHANNEL_OUTPUT) {
        const lm_image_info *output = &codec->outputs[shown.index];
        float source[4] = {0};
        if (shown.index < at->source->outputs.count)
            probe_source_output(at, shown.index, x, y, source);
        return (colours){
            colour_of_output(output, source, gain),
            colour_of_output(output, texel_at(&at->decoded.images[shown.index], x, y), gain)};
    }
    const float *values = texel_at(&at->stored->images[shown.index], x, y);
    if (shown.kind == CHANNEL_PLANE_ALPHA)
        return (colours){0, palette_values(values[3], values[3], values[3])};
    return (colours){0, colour_of_plane(codec->planes[shown.index].storage, values, gain)};
}

/* ---- Tiles -------------------------------------------------------------------------------- */

typedef struct tile_job {
    const scene *of;
    span x, y;
    source_texels source;
    colours *points;
    bool is_stand_in;
} tile_job;

static point_grid rows_of(const tile_job *job, uint32_t first, uint32_t count)
{
    return (point_grid){{job->x.points, job->x.point_count}, {job->y.points + first, count}};
}

static void colour_rows(tile_job *job, uint32_t first, const point_grid *rows,
                        const image_set *stored)
{
    const codec_description *codec = &preview_facts_of(job->of->shown)->description;
    float gain = look_gain(&job->of->how, job->of->shown);
    probe at;
    probe_begin(&at, job->of->shown, &job->of->how, rows, &job->source, stored);
    colours *point = job->points + (size_t)first * rows->x.count;
    for (uint32_t y = 0; y < rows->y.count; y++) {
        for (uint32_t x = 0; x < rows->x.count; x++)
            *point++ = colour_point(codec, &at, x, y, gain);
    }
    job->is_stand_in |= !at.stored;
    probe_end(&at);
}

/* In bands, since one magnified tile can fill the screen. */
static void colour_in_bands(tile_job *job, const image_set *planes)
{
    for (uint32_t first = 0; first < job->y.point_count; first += BAND_ROWS) {
        point_grid rows = rows_of(job, first, MIN(BAND_ROWS, job->y.point_count - first));
        g_auto(image_set) stored = {0};
        if (planes)
            probe_filter_planes(job->of->shown, planes, &rows, &stored);
        colour_rows(job, first, &rows, planes ? &stored : NULL);
    }
}

static void colour_tile(tile_job *job, texel_rect rect, tile_readiness readiness, image_set **kept)
{
    const scene *of = job->of;
    bool keeps = job->source.step > 1 && readiness == TILE_SETTLED;
    g_auto(image_set) planes = {0};
    bool has_result =
        (keeps && *kept) || preview_sample(of->shown, of->how.layer, rect, readiness, &planes);
    if (!has_result || !keeps) {
        colour_in_bands(job, has_result ? &planes : NULL);
        return;
    }
    point_grid all = rows_of(job, 0, job->y.point_count);
    if (!*kept) {
        *kept = g_new0(image_set, 1);
        probe_filter_planes(of->shown, &planes, &all, *kept);
    }
    colour_rows(job, 0, &all, *kept);
}

static void copy_to_pictures(const tile_job *job, const picture_pair *pictures)
{
    for (uint32_t j = 0; j < job->y.pixels; j++) {
        const colours *row = job->points + (size_t)job->y.point_of_pixel[j] * job->x.point_count;
        uint32_t y = job->y.first_pixel + j;
        for (uint32_t i = 0; i < job->x.pixels; i++) {
            uint32_t x = job->x.first_pixel + i;
            colours point = row[job->x.point_of_pixel[i]];
            if (job->is_stand_in)
                point.result =
                    palette_mix(point.result, BACKDROP, (x + y) / HATCH_PIXELS % 2 ? 0.55f : 0.45f);
            pictures->source[(size_t)y * job->of->view.width + x] = point.source;
            pictures->result[(size_t)y * job->of->view.width + x] = point.result;
        }
    }
}

void paint_tile(const scene *of, uint32_t index, tile_readiness readiness, image_set **kept,
                const picture_pair *pictures)
{
    const viewport *view = &of->view;
    tiling tiles = scene_tiles(of);
    texel_rect rect = tiling_rect(&tiles, index);
    uint32_t step = scene_step(of);
    bool is_filtered = of->how.is_smooth && view->zoom > 1;
    tile_job job = {.of = of,
                    .x = span_of(across(view), rect.x, rect.width, step),
                    .y = span_of(down(view), rect.y, rect.height, step)};
    place_points(&job.x, across(view), step, is_filtered);
    place_points(&job.y, down(view), step, is_filtered);
    job.points = g_new(colours, (size_t)job.x.point_count * job.y.point_count);

    texel_rect texels = {job.x.first_texel, job.y.first_texel, job.x.texels, job.y.texels};
    if (is_filtered)
        texels = rect_grown(texels, 1, 1, 1, view->map_width, view->map_height);
    if (probe_read_source(of->shown, of->how.layer, texels, step, &job.source)) {
        colour_tile(&job, rect, readiness, kept);
        copy_to_pictures(&job, pictures);
    }
    image_set_clear(&job.source.outputs);
    g_free(job.points);
    clear_span(&job.x);
    clear_span(&job.y);
}
