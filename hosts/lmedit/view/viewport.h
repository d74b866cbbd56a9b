/* Which part of a map the canvas shows. */
#ifndef LMEDIT_VIEWPORT_H
#define LMEDIT_VIEWPORT_H

#include <stdint.h>

#define MAX_ZOOM 256.0

typedef struct viewport {
    double centre_x, centre_y; /* in texels */
    double zoom;               /* pixels for a texel */
    uint32_t width, height;    /* in pixels */
    uint32_t map_width, map_height;
} viewport;

static inline double viewport_texel_x(const viewport *view, double pixel_x)
{
    return view->centre_x + (pixel_x - view->width / 2.0) / view->zoom;
}

static inline double viewport_texel_y(const viewport *view, double pixel_y)
{
    return view->centre_y + (pixel_y - view->height / 2.0) / view->zoom;
}

static inline double viewport_pixel_x(const viewport *view, double texel_x)
{
    return (texel_x - view->centre_x) * view->zoom + view->width / 2.0;
}

static inline double viewport_pixel_y(const viewport *view, double texel_y)
{
    return (texel_y - view->centre_y) * view->zoom + view->height / 2.0;
}

void viewport_fit(viewport *view);
/* Keeps the texel under the pixel in its place. */
void viewport_zoom(viewport *view, double zoom, double pixel_x, double pixel_y);
/* Moves the map by so many pixels, but never out of sight. */
void viewport_pan(viewport *view, double pixels_x, double pixels_y);

#endif
