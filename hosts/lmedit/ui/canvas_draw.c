#include <math.h>

#include "model/choices.h"
#include "ui/canvas.h"
#include "ui/drawing.h"
#include "view/palette.h"

enum { MARGIN = 10, HANDLE_RADIUS = 13, LEGEND_WIDTH = 260, LEGEND_HEIGHT = 8 };

static void draw_picture(cairo_t *cr, const canvas *self, GBytes *pixels, double left, double right)
{
    const viewport *then = &self->picture.view, *now = &self->view;
    cairo_surface_t *surface = cairo_image_surface_create_for_data(
        (unsigned char *)g_bytes_get_data(pixels, NULL), CAIRO_FORMAT_ARGB32, (int)then->width,
        (int)then->height, (int)(then->width * sizeof(uint32_t)));
    /* GTK replays the drawing later, and by then there may be another frame. */
    static cairo_user_data_key_t key;
    cairo_surface_set_user_data(surface, &key, g_bytes_ref(pixels),
                                (cairo_destroy_func_t)g_bytes_unref);
    double to_widget = 1.0 / gtk_widget_get_scale_factor(self->area);
    cairo_save(cr);
    cairo_rectangle(cr, left, 0, right - left, gtk_widget_get_height(self->area));
    cairo_clip(cr);
    cairo_scale(cr, to_widget, to_widget);
    cairo_translate(cr, round(viewport_pixel_x(now, viewport_texel_x(then, 0))),
                    round(viewport_pixel_y(now, viewport_texel_y(then, 0))));
    cairo_scale(cr, now->zoom / then->zoom, now->zoom / then->zoom);
    cairo_set_source_surface(cr, surface, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
    cairo_paint(cr);
    cairo_restore(cr);
    cairo_surface_destroy(surface);
}

static void draw_outline(cairo_t *cr, const canvas *self)
{
    const viewport *view = &self->view;
    double scale = gtk_widget_get_scale_factor(self->area);
    double left = MAX(viewport_pixel_x(view, 0), -scale);
    double top = MAX(viewport_pixel_y(view, 0), -scale);
    double right = MIN(viewport_pixel_x(view, view->map_width), view->width + scale);
    double bottom = MIN(viewport_pixel_y(view, view->map_height), view->height + scale);
    cairo_rectangle(cr, round(left / scale) - 0.5, round(top / scale) - 0.5,
                    round((right - left) / scale) + 1, round((bottom - top) / scale) + 1);
    draw_colour(cr, COLOUR_WHITE, 0.16);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
}

static void draw_mesh(cairo_t *cr, const canvas *self)
{
    const placed_mesh *mesh = document_mesh(self->model->map);
    if (!mesh)
        return;
    cairo_surface_t *surface = cairo_image_surface_create(
        CAIRO_FORMAT_ARGB32, (int)self->view.width, (int)self->view.height);
    void *pixels = cairo_image_surface_get_data(surface);
    if (pixels)
        overlay_paint(self->lines, mesh, self->how.layer, &self->view, pixels);
    cairo_surface_mark_dirty(surface);
    double scale = gtk_widget_get_scale_factor(self->area);
    cairo_surface_set_device_scale(surface, scale, scale);
    cairo_set_source_surface(cr, surface, 0, 0);
    cairo_paint(cr);
    cairo_surface_destroy(surface);
}

static void draw_split(cairo_t *cr, double x, double height)
{
    draw_colour(cr, 0, 0.35);
    cairo_rectangle(cr, x - 1, 0, 3, height);
    cairo_fill(cr);
    draw_colour(cr, COLOUR_WHITE, 1);
    cairo_rectangle(cr, x, 0, 1, height);
    cairo_arc(cr, x + 0.5, height / 2, HANDLE_RADIUS, 0, 2 * G_PI);
    cairo_fill(cr);
    draw_colour(cr, COLOUR_BACKDROP, 1);
    for (int side = -1; side <= 1; side += 2) {
        cairo_move_to(cr, x + 0.5 + side * 8, height / 2);
        cairo_rel_line_to(cr, -side * 5, -4.5);
        cairo_rel_line_to(cr, 0, 9);
        cairo_fill(cr);
    }
}

static void draw_legend(cairo_t *cr, GtkWidget *area, double middle, double bottom)
{
    double left = round(middle - (double)LEGEND_WIDTH / 2.0), top = bottom - 38;
    draw_rounded(cr, left - 16, top - 28, LEGEND_WIDTH + 32, 60, 6);
    draw_colour(cr, 0, 0.75);
    cairo_fill(cr);
    for (int x = 0; x < LEGEND_WIDTH; x++) {
        float share = (float)x / (float)LEGEND_WIDTH;
        draw_colour(cr, palette_heat(share * share * HOTTEST_ERROR), 1);
        cairo_rectangle(cr, left + x, top, 1, LEGEND_HEIGHT);
        cairo_fill(cr);
    }
    draw_colour(cr, COLOUR_WHITE, 1);
    draw_text(cr, area, "Error on screen, in 8-bit levels", middle, top - 22, 0.5);
    for (int mark = 0; mark <= 4; mark++) {
        g_autofree char *text = g_strdup_printf("%g", mark * mark * (double)HOTTEST_ERROR / 16);
        draw_text(cr, area, text, left + mark * LEGEND_WIDTH / 4.0, top + (double)LEGEND_HEIGHT + 3,
                  0.5);
    }
}

void canvas_draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const canvas *self = data;
    draw_colour(cr, COLOUR_BACKDROP, 1);
    cairo_paint(cr);
    if (!self->picture.source)
        return;
    double split = canvas_has_split(self) ? round(self->split * (width - 1)) : 0;
    draw_picture(cr, self, self->picture.source, 0, split);
    draw_picture(cr, self, self->picture.result, split, width);
    draw_outline(cr, self);
    draw_mesh(cr, self);

    const char *format = session_shows_stored(self->model)
                             ? preview_facts_of(self->model->preview)->description.info.format
                             : self->model->chosen.format;
    if (canvas_has_split(self)) {
        draw_split(cr, split, height);
        draw_badge(cr, GTK_WIDGET(area), "Source", split - (double)MARGIN, MARGIN, 1);
    }
    if (format)
        draw_badge(cr, GTK_WIDGET(area), format_title(self->model->api, format),
                   split + (double)MARGIN, MARGIN, 0);
    if (self->how.shown.kind == CHANNEL_ERROR)
        draw_legend(cr, GTK_WIDGET(area), width / 2.0, height - MARGIN);
}
