/* Bilinear filtering as a GPU does it, clamped to the edge, at a grid of points. */
#ifndef LMEDIT_FILTER_H
#define LMEDIT_FILTER_H

#include "model/texels.h"

/* Places along one axis, in texels of the first plane: the centre of texel 0 is at 0.5. */
typedef struct axis {
    const double *at;
    uint32_t count;
} axis;

/* Every x with every y. */
typedef struct point_grid {
    axis x, y;
} point_grid;

/* Two texels of a window, and the weight of the second. */
typedef struct tap {
    uint32_t first, second;
    float weight;
} tap;

/* `place` is in the image's own texels; the window starts at `origin` and has `size` of them. */
tap tap_at(double place, int32_t origin, uint32_t size);

/* One of the four texels that two taps blend, counted along rows of `width`. */
typedef struct tap_corner {
    size_t texel;
    float weight;
} tap_corner;

static inline tap_corner corner_of(tap x, tap y, int corner, uint32_t width)
{
    bool is_right = corner & 1, is_lower = corner & 2;
    return (tap_corner){
        (size_t)(is_lower ? y.second : y.first) * width + (is_right ? x.second : x.first),
        (is_right ? x.weight : 1 - x.weight) * (is_lower ? y.weight : 1 - y.weight)};
}

/* Adds a window with a texel for each point to `filtered`. The image may have any strides; it has
 * `scale_x` by `scale_y` texels for each of the first plane's. */
void filter_image(const lm_image *image, double scale_x, double scale_y, const point_grid *points,
                  image_set *filtered);

#endif
