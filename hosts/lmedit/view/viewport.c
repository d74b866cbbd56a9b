#include "view/viewport.h"

#include <glib.h>

static double fitting_zoom(const viewport *view)
{
    const double filled = 0.94;
    double across = (double)MAX(view->width, 1) / MAX(view->map_width, 1);
    double down = (double)MAX(view->height, 1) / MAX(view->map_height, 1);
    return MIN(filled * MIN(across, down), MAX_ZOOM);
}

void viewport_fit(viewport *view)
{
    view->zoom = fitting_zoom(view);
    view->centre_x = view->map_width / 2.0;
    view->centre_y = view->map_height / 2.0;
}

void viewport_zoom(viewport *view, double zoom, double pixel_x, double pixel_y)
{
    double texel_x = viewport_texel_x(view, pixel_x), texel_y = viewport_texel_y(view, pixel_y);
    double smallest = MIN(fitting_zoom(view) / 2, 1);
    view->zoom = CLAMP(zoom, smallest, MAX_ZOOM);
    viewport_pan(view, pixel_x - viewport_pixel_x(view, texel_x),
                 pixel_y - viewport_pixel_y(view, texel_y));
}

void viewport_pan(viewport *view, double pixels_x, double pixels_y)
{
    view->centre_x = CLAMP(view->centre_x - pixels_x / view->zoom, 0, view->map_width);
    view->centre_y = CLAMP(view->centre_y - pixels_y / view->zoom, 0, view->map_height);
}
