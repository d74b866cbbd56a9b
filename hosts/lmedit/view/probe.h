/* The source and the result at a grid of points, by the same steps as a GPU: sample the blocks,
 * filter the stored values, and only then decode. */
#ifndef LMEDIT_PROBE_H
#define LMEDIT_PROBE_H

#include "view/filter.h"
#include "view/look.h"

/* Adds a window for each plane to `stored`: `planes` from preview_sample, filtered. */
void probe_filter_planes(const preview *shown, const image_set *planes, const point_grid *points,
                         image_set *stored);

/* The source around the points, for probe_begin. `rect` counts every `step`th texel. */
typedef struct source_texels {
    lm_codec *codec; /* whose outputs these are */
    image_set outputs;
    uint32_t step;
} source_texels;

bool probe_read_source(const preview *shown, uint32_t layer, texel_rect rect, uint32_t step,
                       source_texels *source);

typedef struct probe {
    const look *how;
    const document *map;
    const point_grid *points;
    const source_texels *source;
    const image_set *stored; /* NULL where the result is not there yet */
    image_set decoded, surface_normals;
    shading_model source_model, result_model;
    int stand_in_normals; /* the output that serves a set in world space as its normals, or -1 */
    bool faces_its_light; /* in world space with no normals, a surface is taken to face its light */
    tap *columns, *rows;  /* into the source */
} probe;

/* The arguments must outlive it. If decoding fails, its `stored` is NULL. */
void probe_begin(probe *self, const preview *shown, const look *how, const point_grid *points,
                 const source_texels *source, const image_set *stored);
void probe_end(probe *self);

/* The source is shaded at its texels and then filtered, which is the best that any layout can do.
 * Its fourth value is coverage. `result` is left alone if there is none. */
void probe_light(const probe *self, uint32_t x, uint32_t y, float source[4], float result[3]);
void probe_source_output(const probe *self, uint32_t output, uint32_t x, uint32_t y,
                         float values[4]);

/* All that is known of one texel. */
typedef struct readout {
    float source[4], result[3];
    float stored[MAX_TEXTURE_PLANES][4];
    bool has_result;
} readout;

/* False if the texel lies outside the map. */
bool probe_texel(const preview *shown, const look *how, double x, double y, readout *texel);

#endif
