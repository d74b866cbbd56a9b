#include "view/filter.h"

#include <math.h>

tap tap_at(double place, int32_t origin, uint32_t size)
{
    double centred = CLAMP(place - 0.5 - origin, 0, size - 1);
    uint32_t first = (uint32_t)centred;
    return (tap){first, MIN(first + 1, size - 1), (float)(centred - first)};
}

static inline float blend(float a, float b, float weight)
{
    /* In this form equal texels give that very value, which encodings with an exponent need. */
    return a + (b - a) * weight;
}

void filter_image(const lm_image *image, double scale_x, double scale_y, const point_grid *points,
                  image_set *filtered)
{
    size_t step = image->pixel_stride ? (size_t)image->pixel_stride / sizeof(float) : 4;
    size_t row =
        image->row_stride ? (size_t)image->row_stride / sizeof(float) : step * image->width;
    g_autofree tap *columns = g_new(tap, points->x.count);
    for (uint32_t i = 0; i < points->x.count; i++)
        columns[i] = tap_at(points->x.at[i] * scale_x, image->x, image->width);

    image_set_add(filtered, (texel_rect){0, 0, points->x.count, points->y.count}, 1);
    float *out = filtered->images[filtered->count - 1].data;
    for (uint32_t y = 0; y < points->y.count; y++) {
        tap rows = tap_at(points->y.at[y] * scale_y, image->y, image->height);
        const float *upper = (const float *)image->data + rows.first * row;
        const float *lower = (const float *)image->data + rows.second * row;
        for (const tap *x = columns; x < columns + points->x.count; x++, out += 4) {
            size_t left = x->first * step, right = x->second * step;
            out[3] = 1;
            for (uint32_t c = 0; c < image->channels; c++)
                out[c] = blend(blend(upper[left + c], upper[right + c], x->weight),
                               blend(lower[left + c], lower[right + c], x->weight), rows.weight);
        }
    }
}
