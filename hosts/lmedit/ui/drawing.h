/* Cairo helpers for the widgets that draw themselves. Colours are 0xRRGGBB. */
#ifndef LMEDIT_DRAWING_H
#define LMEDIT_DRAWING_H

#include <gtk/gtk.h>
#include <stdint.h>

enum { COLOUR_BACKDROP = 0x17181b, COLOUR_QUIET = 0x9aa0aa, COLOUR_WHITE = 0xffffff };

void draw_colour(cairo_t *cr, uint32_t colour, double alpha);
/* Adds a path. */
void draw_rounded(cairo_t *cr, double x, double y, double width, double height, double radius);
/* In the current colour. `align` is the share of the text that lies left of x. */
void draw_text(cairo_t *cr, GtkWidget *widget, const char *text, double x, double y, double align);
/* White text on a dark plate, to stand on any picture. */
void draw_badge(cairo_t *cr, GtkWidget *widget, const char *text, double x, double y, double align);

#endif
