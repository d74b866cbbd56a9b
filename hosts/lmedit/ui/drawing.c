#include "ui/drawing.h"

#include <math.h>

void draw_colour(cairo_t *cr, uint32_t colour, double alpha)
{
    cairo_set_source_rgba(cr, (colour >> 16 & 255) / 255.0, (colour >> 8 & 255) / 255.0,
                          (colour & 255) / 255.0, alpha);
}

void draw_rounded(cairo_t *cr, double x, double y, double width, double height, double radius)
{
    cairo_new_sub_path(cr);
    cairo_arc(cr, x + width - radius, y + radius, radius, -G_PI_2, 0);
    cairo_arc(cr, x + width - radius, y + height - radius, radius, 0, G_PI_2);
    cairo_arc(cr, x + radius, y + height - radius, radius, G_PI_2, G_PI);
    cairo_arc(cr, x + radius, y + radius, radius, G_PI, 3 * G_PI_2);
    cairo_close_path(cr);
}

void draw_text(cairo_t *cr, GtkWidget *widget, const char *text, double x, double y, double align)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
    int width;
    pango_layout_get_pixel_size(layout, &width, NULL);
    cairo_move_to(cr, round(x - align * width), y);
    pango_cairo_show_layout(cr, layout);
    cairo_new_path(cr);
}

void draw_badge(cairo_t *cr, GtkWidget *widget, const char *text, double x, double y, double align)
{
    const double margin_x = 9, margin_y = 4;
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
    int width, height;
    pango_layout_get_pixel_size(layout, &width, &height);
    double left = round(x - align * (width + 2 * margin_x));
    draw_rounded(cr, left, y, width + 2 * margin_x, height + 2 * margin_y, 5);
    draw_colour(cr, 0, 0.65);
    cairo_fill(cr);
    draw_colour(cr, COLOUR_WHITE, 1);
    draw_text(cr, widget, text, left + margin_x, y + margin_y, 0);
}
