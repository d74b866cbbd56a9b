#include "ui/canvas.h"

#include <math.h>

enum { POLL_MILLISECONDS = 8, SPLIT_REACH = 12 };

static double pixel_scale(const canvas *self)
{
    return gtk_widget_get_scale_factor(self->area);
}

static void tell_change(const canvas *self)
{
    if (self->changed)
        self->changed(self->user);
}

static gboolean take_frame(gpointer data)
{
    canvas *self = data;
    frame newest;
    if (!renderer_take(self->painter, &newest))
        return G_SOURCE_CONTINUE;
    frame_clear(&self->picture);
    self->picture = newest;
    gtk_widget_queue_draw(self->area);
    tell_change(self);
    if (!newest.is_final)
        return G_SOURCE_CONTINUE;
    const preview *shown = self->model->preview;
    g_debug("painted %s of %s at zoom %.3g, with %.0f%% encoded", self->how.shown.label,
            session_shows_stored(self->model) ? "the file" : self->model->chosen.format,
            self->view.zoom, 100 * preview_progress(shown));
    self->poll_source = 0;
    return G_SOURCE_REMOVE;
}

void canvas_repaint(canvas *self)
{
    if (self->model->preview && self->view.width > 0 && self->view.height > 0) {
        scene wanted = {self->model->preview, self->view, self->how};
        session_look_at(self->model, (preview_focus){self->how.layer, scene_visible(&wanted)});
        renderer_show(self->painter, &wanted);
        if (!self->poll_source)
            self->poll_source = g_timeout_add(POLL_MILLISECONDS, take_frame, self);
    }
    gtk_widget_queue_draw(self->area);
}

void canvas_fit(canvas *self)
{
    self->is_fitted = true;
    viewport_fit(&self->view);
    canvas_repaint(self);
}

static void zoom_at(canvas *self, double zoom, double x, double y)
{
    self->is_fitted = false;
    viewport_zoom(&self->view, zoom, x, y);
    canvas_repaint(self);
}

void canvas_zoom(canvas *self, double zoom)
{
    zoom_at(self, zoom, self->view.width / 2.0, self->view.height / 2.0);
}

bool canvas_has_split(const canvas *self)
{
    return self->model->preview && channel_has_source(self->how.shown, self->model->preview);
}

/* ---- Input -------------------------------------------------------------------------------- */

static bool is_on_split(const canvas *self, double x)
{
    return canvas_has_split(self) &&
           fabs(x - self->split * gtk_widget_get_width(self->area)) <= (double)SPLIT_REACH;
}

static void resize(canvas *self, int width, int height)
{
    self->view.width = (uint32_t)(width * pixel_scale(self));
    self->view.height = (uint32_t)(height * pixel_scale(self));
    (self->is_fitted ? canvas_fit : canvas_repaint)(self);
}

static void move_pointer(canvas *self, double x, double y)
{
    self->has_pointer = true;
    self->pointer_x = x * pixel_scale(self);
    self->pointer_y = y * pixel_scale(self);
    gtk_widget_set_cursor_from_name(self->area, is_on_split(self, x) ? "col-resize" : "crosshair");
    tell_change(self);
}

static void lose_pointer(canvas *self)
{
    self->has_pointer = false;
    tell_change(self);
}

static void begin_drag(canvas *self, double x)
{
    self->is_moving_split = is_on_split(self, x);
    self->dragged_x = self->dragged_y = 0;
}

static void drag(canvas *self, double x, double y)
{
    double across = x - self->dragged_x, down = y - self->dragged_y;
    self->dragged_x = x;
    self->dragged_y = y;
    if (self->is_moving_split) {
        double split = self->split + across / gtk_widget_get_width(self->area);
        self->split = CLAMP(split, 0, 1);
        gtk_widget_queue_draw(self->area);
    } else if (across != 0 || down != 0) {
        self->is_fitted = false;
        viewport_pan(&self->view, across * pixel_scale(self), down * pixel_scale(self));
        canvas_repaint(self);
    }
}

static gboolean scroll(canvas *self, double across, double down)
{
    (void)across;
    const double octaves_per_click = 0.5;
    zoom_at(self, self->view.zoom * exp2(-octaves_per_click * CLAMP(down, -2, 2)), self->pointer_x,
            self->pointer_y);
    return TRUE;
}

static void begin_pinch(canvas *self)
{
    self->pinched_zoom = self->view.zoom;
}

static void pinch(canvas *self, double scale)
{
    zoom_at(self, self->pinched_zoom * scale, self->pointer_x, self->pointer_y);
}

static void click(canvas *self, int presses)
{
    if (presses == 2)
        canvas_fit(self);
}

static gpointer listen_to(canvas *self, gpointer controller, const char *signal, GCallback handler)
{
    if (!gtk_event_controller_get_widget(controller))
        gtk_widget_add_controller(self->area, controller);
    g_signal_connect_swapped(controller, signal, handler, self);
    return controller;
}

static void add_input(canvas *self)
{
    gpointer motion =
        listen_to(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(move_pointer));
    listen_to(self, motion, "enter", G_CALLBACK(move_pointer));
    listen_to(self, motion, "leave", G_CALLBACK(lose_pointer));
    gpointer dragging =
        listen_to(self, gtk_gesture_drag_new(), "drag-begin", G_CALLBACK(begin_drag));
    listen_to(self, dragging, "drag-update", G_CALLBACK(drag));
    gtk_gesture_single_set_button(dragging, 0);
    gpointer pinching = listen_to(self, gtk_gesture_zoom_new(), "begin", G_CALLBACK(begin_pinch));
    listen_to(self, pinching, "scale-changed", G_CALLBACK(pinch));
    listen_to(self, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL), "scroll",
              G_CALLBACK(scroll));
    listen_to(self, gtk_gesture_click_new(), "pressed", G_CALLBACK(click));
}

/* ---- Following the session ---------------------------------------------------------------- */

/* The channel of the same name, or else the light. */
static channel keep_channel(const preview *shown, channel before)
{
    g_autoptr(GArray) channels = list_channels(shown);
    for (guint i = 0; i < channels->len; i++) {
        if (g_array_index(channels, channel, i).label == before.label)
            return g_array_index(channels, channel, i);
    }
    return g_array_index(channels, channel, 0);
}

static void follow(void *data, unsigned changes)
{
    canvas *self = data;
    const document *map = self->model->map;
    if (!map || !(changes & CHANGED_PREVIEW))
        return;
    const row_source *size = &map->rows->base;
    /* A new bake of the same map keeps its place. */
    self->is_fitted |= size->width != self->view.map_width || size->height != self->view.map_height;
    self->view.map_width = size->width;
    self->view.map_height = size->height;
    self->how.layer = MIN(self->how.layer, size->layers - 1);
    self->how.shown = keep_channel(self->model->preview, self->how.shown);
    (self->is_fitted ? canvas_fit : canvas_repaint)(self);
}

static void clear_canvas(canvas *self)
{
    g_clear_handle_id(&self->poll_source, g_source_remove);
    g_clear_pointer(&self->painter, renderer_free);
    g_clear_pointer(&self->how.normal_map, normal_map_unref);
    frame_clear(&self->picture);
}

canvas *canvas_new(session *model)
{
    canvas *self = g_new(canvas, 1);
    *self = (canvas){
        .area = g_object_new(GTK_TYPE_DRAWING_AREA, "hexpand", TRUE, "vexpand", TRUE, NULL),
        .model = model,
        .how = {.is_smooth = true, .normal = FLAT_NORMAL},
        .view = {.zoom = 1},
        .lines = {.shows_charts = true, .shows_seams = true},
        .painter = renderer_new(model->chosen.threads),
        .is_fitted = true,
        .split = 0.5,
    };
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->area), canvas_draw, self, NULL);
    g_signal_connect_swapped(self->area, "resize", G_CALLBACK(resize), self);
    g_signal_connect_swapped(self->area, "destroy", G_CALLBACK(clear_canvas), self);
    add_input(self);
    widget_follow(self->area, model, follow, self);
    return self;
}
