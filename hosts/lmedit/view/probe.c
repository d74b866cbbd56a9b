#include "view/probe.h"

#include <math.h>

void probe_filter_planes(const preview *shown, const image_set *planes, const point_grid *points,
                         image_set *stored)
{
    const preview_facts *facts = preview_facts_of(shown);
    uint32_t width = facts->tiles.width, height = facts->tiles.height;
    for (uint32_t i = 0; i < planes->count; i++) {
        uint32_t shift = facts->description.planes[i].size_shift;
        filter_image(&planes->images[i], (double)level_side(width, shift) / width,
                     (double)level_side(height, shift) / height, points, stored);
    }
}

bool probe_read_source(const preview *shown, uint32_t layer, texel_rect rect, uint32_t step,
                       source_texels *source)
{
    /* Options change the source too: its coverage, and the fit of a set. */
    const preview_facts *facts = preview_facts_of(shown);
    bool has_options = !facts->is_stored && preview_is_analysed(shown);
    source->step = step;
    source->codec = has_options ? facts->codec : facts->map->reference;
    return document_reference(facts->map, source->codec, layer, rect, step, &source->outputs);
}

/* Texel n of the source stands for texel n * step of the map, centre on centre. */
static tap *source_taps(axis points, uint32_t step, int32_t origin, uint32_t size)
{
    tap *taps = g_new(tap, points.count);
    for (uint32_t i = 0; i < points.count; i++)
        taps[i] = tap_at((points.at[i] - 0.5) / step + 0.5, origin, size);
    return taps;
}

static bool resolve(probe *self, const preview_facts *facts)
{
    texel_rect all = {0, 0, self->points->x.count, self->points->y.count};
    const lm_image *inputs[MAX_TEXTURE_PLANES + 1];
    memcpy(inputs, self->stored->list, self->stored->count * sizeof *inputs);
    inputs[self->stored->count] = self->surface_normals.list[0];
    image_set_add(&self->decoded, all, facts->description.info.output_count);
    lm_tile tile = tile_of_rect(all, 0);
    tile.inputs = inputs;
    tile.input_count = self->stored->count + self->surface_normals.count;
    tile.outputs = self->decoded.list;
    tile.output_count = self->decoded.count;
    return self->map->api->resolve_tile(facts->codec, &tile, NULL) == LM_OK;
}

static int find_vector_output(const codec_description *codec)
{
    for (uint32_t i = 0; i < codec->info.output_count; i++) {
        if (codec->outputs[i].flags & LM_IMAGE_VECTOR)
            return (int)i;
    }
    return -1;
}

void probe_begin(probe *self, const preview *shown, const look *how, const point_grid *points,
                 const source_texels *source, const image_set *stored)
{
    const preview_facts *facts = preview_facts_of(shown);
    const lm_image *window = source->outputs.images;
    *self = (probe){
        .how = how,
        .map = facts->map,
        .points = points,
        .source = source,
        .stored = stored,
        .stand_in_normals = -1,
        .source_model = shading_model_of(facts->map->api, source->codec),
        .result_model = shading_model_of(facts->map->api, facts->codec),
        .columns = source_taps(points->x, source->step, window->x, window->width),
        .rows = source_taps(points->y, source->step, window->y, window->height),
    };
    lm_image normals;
    if (document_normals(facts->map, how->layer, &normals))
        filter_image(&normals, 1, 1, points, &self->surface_normals);
    else if (find_normals_input(&facts->description) >= 0)
        self->stand_in_normals = find_vector_output(&facts->description);
    self->faces_its_light = self->surface_normals.count == 0 && self->stand_in_normals < 0 &&
                            find_normals_input(&facts->map->codec) >= 0;
    if (stored && !resolve(self, facts))
        self->stored = NULL;
}

void probe_end(probe *self)
{
    image_set_clear(&self->decoded);
    image_set_clear(&self->surface_normals);
    g_free(self->columns);
    g_free(self->rows);
}

static void shade_source(const probe *self, uint32_t x, uint32_t y, vector3 normal, float sum[3])
{
    const image_set *outputs = &self->source->outputs;
    sum[0] = sum[1] = sum[2] = 0;
    for (int corner = 0; corner < 4; corner++) {
        tap_corner at = corner_of(self->columns[x], self->rows[y], corner, outputs->images->width);
        float light[3];
        shade(&self->source_model, outputs, at.texel, normal, light);
        for (int c = 0; c < 3; c++)
            sum[c] += at.weight * light[c];
    }
}

/* Not of unit length. */
static void find_brightest_side(const probe *self, uint32_t x, uint32_t y, float side[3])
{
    static const vector3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    float total = 1e-20f;
    for (int k = 0; k < 3; k++) {
        float front[3], back[3];
        shade_source(self, x, y, axes[k], front);
        shade_source(self, x, y, (vector3){-axes[k].x, -axes[k].y, -axes[k].z}, back);
        side[k] = front[0] + front[1] + front[2] - back[0] - back[1] - back[2];
        total += fabsf(side[k]);
    }
    for (int k = 0; k < 3; k++)
        side[k] /= total;
}

static vector3 normal_at(const probe *self, uint32_t x, uint32_t y)
{
    const row_source *size = &self->map->rows->base;
    vector3 normal = self->how->normal;
    if (self->how->normal_map)
        normal = normal_map_at(self->how->normal_map, self->points->x.at[x] / size->width,
                               self->points->y.at[y] / size->height);
    if (self->surface_normals.count > 0)
        return normal_on_surface(normal, texel_at(self->surface_normals.images, x, y));
    /* The decoder then takes each surface to face its light. */
    if (self->stand_in_normals >= 0 && self->stored)
        return normal_on_surface(normal,
                                 texel_at(&self->decoded.images[self->stand_in_normals], x, y));
    if (!self->faces_its_light)
        return normal;
    float side[3];
    find_brightest_side(self, x, y, side);
    return normal_on_surface(normal, side);
}

void probe_source_output(const probe *self, uint32_t output, uint32_t x, uint32_t y,
                         float values[4])
{
    const lm_image *image = &self->source->outputs.images[output];
    float sum[4] = {0};
    for (int corner = 0; corner < 4; corner++) {
        tap_corner at = corner_of(self->columns[x], self->rows[y], corner, image->width);
        for (size_t c = 0; c < 4; c++)
            sum[c] += at.weight * ((const float *)image->data)[4 * at.texel + c];
    }
    memcpy(values, sum, sizeof sum);
}

void probe_light(const probe *self, uint32_t x, uint32_t y, float source[4], float result[3])
{
    vector3 normal = normal_at(self, x, y);
    probe_source_output(self, 0, x, y, source);
    if (self->source->outputs.count > 1)
        shade_source(self, x, y, normal, source);
    if (self->stored)
        shade(&self->result_model, &self->decoded, (size_t)y * self->points->x.count + x, normal,
              result);
}

static tile_readiness readiness_at(const preview *shown, uint32_t layer, texel_rect texel)
{
    const tiling *tiles = &preview_facts_of(shown)->tiles;
    if (!preview_is_analysed(shown))
        return TILE_MISSING;
    return preview_tile_readiness(shown, tiling_index(tiles, layer, texel.x / tiles->tile_width,
                                                      texel.y / tiles->tile_height));
}

bool probe_texel(const preview *shown, const look *how, double x, double y, readout *texel)
{
    const preview_facts *facts = preview_facts_of(shown);
    if (x < 0 || y < 0 || x >= facts->map->rows->base.width || y >= facts->map->rows->base.height)
        return false;
    texel_rect rect = {(uint32_t)x, (uint32_t)y, 1, 1};
    point_grid point = {{&(double){floor(x) + 0.5}, 1}, {&(double){floor(y) + 0.5}, 1}};
    g_auto(image_set) planes = {0}, stored = {0};
    if (preview_sample(shown, how->layer, rect, readiness_at(shown, how->layer, rect), &planes))
        probe_filter_planes(shown, &planes, &point, &stored);

    source_texels source = {0};
    bool has_source = probe_read_source(shown, how->layer, rect, 1, &source);
    if (has_source) {
        probe at;
        probe_begin(&at, shown, how, &point, &source, stored.count ? &stored : NULL);
        probe_light(&at, 0, 0, texel->source, texel->result);
        texel->has_result = at.stored != NULL;
        for (uint32_t i = 0; i < stored.count; i++)
            memcpy(texel->stored[i], stored.images[i].data, sizeof texel->stored[i]);
        probe_end(&at);
    }
    image_set_clear(&source.outputs);
    return has_source;
}
