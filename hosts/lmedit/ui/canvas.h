/* The picture: zoom, pan and the split. Painting happens elsewhere, and until a new frame comes
 * the last one is moved and scaled to stand in for it. */
#ifndef LMEDIT_CANVAS_H
#define LMEDIT_CANVAS_H

#include "ui/widgets.h"
#include "view/overlay.h"
#include "view/renderer.h"

typedef struct canvas {
    GtkWidget *area;
    session *model;
    look how; /* call canvas_repaint after changing it */
    viewport view;
    overlay lines;
    bool has_pointer;
    double pointer_x, pointer_y; /* in pixels of the viewport */
    /* Called when the pointer has moved, or a new picture has come. */
    void (*changed)(void *user);
    void *user;

    renderer *painter;
    frame picture;
    guint poll_source;
    bool is_fitted;
    double split; /* as a share of the width */
    bool is_moving_split;
    double dragged_x, dragged_y, pinched_zoom;
} canvas;

/* It goes with its `area`. */
canvas *canvas_new(session *model);
void canvas_repaint(canvas *self);
void canvas_fit(canvas *self);
/* About the middle. */
void canvas_zoom(canvas *self, double zoom);

bool canvas_has_split(const canvas *self);
void canvas_draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer self);

#endif
