#include "view/overlay.h"

#include <math.h>

#include "loader/plugin.h"

#define OPAQUE 0xFF000000u

typedef struct sheet {
    const viewport *view;
    const lm_mesh_placement *placement;
    uint32_t *pixels;
} sheet;

static void place(const sheet *on, const float uv[2], double pixel[2])
{
    const lm_mesh_placement *map = on->placement;
    double v = map->flags & LM_MESH_FLIP_V ? 1 - (double)uv[1] : (double)uv[1];
    pixel[0] = viewport_pixel_x(on->view, (double)uv[0] * map->width);
    pixel[1] = viewport_pixel_y(on->view, v * map->height);
}

/* A million edges are too many for Cairo to stroke at each step of a drag. */
static void draw_line(const sheet *on, const float ends[2][2], uint32_t colour)
{
    double from[2], to[2], first = 0, last = 1, length = 0;
    const double sides[2] = {on->view->width, on->view->height};
    place(on, ends[0], from);
    place(on, ends[1], to);
    for (int axis = 0; axis < 2; axis++) {
        double run = to[axis] - from[axis];
        length = fmax(length, fabs(run));
        if (run != 0) {
            double enters = -from[axis] / run, leaves = (sides[axis] - from[axis]) / run;
            first = fmax(first, fmin(enters, leaves));
            last = fmin(last, fmax(enters, leaves));
        }
    }
    if (first > last)
        return;
    int steps = (int)fmin(length * (last - first), sides[0] + sides[1]) + 1;
    for (int i = 0; i <= steps; i++) {
        double along = first + (last - first) * i / steps;
        double x = from[0] + (to[0] - from[0]) * along, y = from[1] + (to[1] - from[1]) * along;
        if (x >= 0 && x < sides[0] && y >= 0 && y < sides[1])
            on->pixels[(size_t)y * on->view->width + (size_t)x] = OPAQUE | colour;
    }
}

void overlay_paint(overlay shown, const placed_mesh *mesh, uint32_t page, const viewport *view,
                   uint32_t *pixels)
{
    sheet on = {view, &mesh->placement, NULL};
    on.pixels = pixels;
    uint32_t count = (shown.shows_charts ? mesh->info.borders : 0) + mesh->info.seams;
    lm_mesh_edge edge = ABI_STRUCT(lm_mesh_edge);
    /* The list starts with the seams, which belong on top. */
    while ((shown.shows_charts || shown.shows_seams) && count-- > 0 &&
           mesh->table->edge_info(mesh->handle, count, &edge, NULL) == LM_OK) {
        uint32_t colour = edge.is_seam && shown.shows_seams ? COLOUR_SEAM : COLOUR_BORDER;
        for (int side = 0; side < (edge.is_seam ? 2 : 1); side++) {
            if (edge.page[side] == page)
                draw_line(&on, (const float(*)[2])edge.uv[side], colour);
        }
    }
}
