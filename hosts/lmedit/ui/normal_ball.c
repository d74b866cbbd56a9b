/* The normal that a set is shaded with: a point on a ball, or a normal map. */
#include "ui/drawing.h"
#include "ui/editor.h"

enum { SIDE = 96, RADIUS = 42 };

typedef struct normal_ball {
    canvas *picture;
    GtkWidget *area, *caption;
    double start_x, start_y;
} normal_ball;

/* Takes over `normals`, which may be NULL. */
static void shade_with(normal_ball *self, vector3 normal, normal_map *normals)
{
    look *how = &self->picture->how;
    g_clear_pointer(&how->normal_map, normal_map_unref);
    how->normal = normal;
    how->normal_map = normals;
    g_autofree char *text =
        normals ? g_strdup_printf("A map of %u × %u", normals->width, normals->height)
                : g_strdup_printf("%.2f  %.2f  %.2f", (double)normal.x, (double)normal.y,
                                  (double)normal.z);
    label_show(self->caption, text);
    gtk_widget_queue_draw(self->area);
    canvas_repaint(self->picture);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    (void)area;
    const look *how = &((normal_ball *)data)->picture->how;
    double x = (float)RADIUS * how->normal.x, y = -RADIUS * how->normal.y;
    cairo_translate(cr, width / 2.0, height / 2.0);
    cairo_pattern_t *sheen =
        cairo_pattern_create_radial(x, y, 0, x / 3, y / 3, 1.4 * (double)RADIUS);
    cairo_pattern_add_color_stop_rgb(sheen, 0, 0.55, 0.62, 0.74);
    cairo_pattern_add_color_stop_rgb(sheen, 1, 0.06, 0.07, 0.09);
    cairo_set_source(cr, sheen);
    cairo_pattern_destroy(sheen);
    cairo_arc(cr, 0, 0, RADIUS, 0, 2 * G_PI);
    cairo_fill(cr);
    if (how->normal_map)
        return;
    draw_colour(cr, COLOUR_WHITE, 1);
    cairo_set_line_width(cr, 1.5);
    cairo_move_to(cr, 0, 0);
    cairo_line_to(cr, x, y);
    cairo_stroke(cr);
    cairo_arc(cr, x, y, 5, 0, 2 * G_PI);
    cairo_fill(cr);
}

static void drag(normal_ball *self, double x, double y)
{
    double across = self->start_x + x - gtk_widget_get_width(self->area) / 2.0;
    double up = gtk_widget_get_height(self->area) / 2.0 - self->start_y - y;
    shade_with(self, normal_leaning((float)(across / (double)RADIUS), (float)(up / (double)RADIUS)),
               NULL);
}

static void begin_drag(normal_ball *self, double x, double y)
{
    self->start_x = x;
    self->start_y = y;
    drag(self, 0, 0);
}

static void flatten(normal_ball *self)
{
    shade_with(self, FLAT_NORMAL, NULL);
}

static void read_map(GTask *task, gpointer panel, gpointer path, GCancellable *none)
{
    (void)panel, (void)none;
    host_error error;
    normal_map *normals = normal_map_open(path, &error);
    if (normals)
        g_task_return_pointer(task, normals, (GDestroyNotify)normal_map_unref);
    else
        g_task_return_new_error(task, G_IO_ERROR, G_IO_ERROR_FAILED, "%s", error.message);
}

static void take_map(GObject *area, GAsyncResult *task, gpointer self)
{
    g_autoptr(GError) error = NULL;
    GtkRoot *window = gtk_widget_get_root(GTK_WIDGET(area));
    if (!window)
        return;
    normal_map *normals = g_task_propagate_pointer(G_TASK(task), &error);
    if (normals)
        shade_with(self, FLAT_NORMAL, normals);
    else
        show_failure(GTK_WINDOW(window), "Cannot open the normal map", error->message);
}

static void load_map(void *data, const char *const *paths)
{
    normal_ball *self = data;
    g_autoptr(GTask) task = g_task_new(self->area, NULL, take_map, self);
    g_task_set_task_data(task, g_strdup(paths[0]), g_free);
    g_task_run_in_thread(task, read_map);
}

static void choose_map(normal_ball *self)
{
    choose_files(self->area, "Normal Map", GTK_FILE_CHOOSER_ACTION_OPEN, false,
                 self->picture->model->map->paths[0], load_map, self);
}

GtkWidget *normal_ball_new(canvas *picture)
{
    normal_ball *self = g_new0(normal_ball, 1);
    self->picture = picture;
    GtkWidget *row = box_new(GTK_ORIENTATION_HORIZONTAL, 14, NULL);
    self->area =
        box_add(row, g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", SIDE, "content-height",
                                  SIDE, "tooltip-text", "Drag to lean the normal", NULL));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->area), draw, self, g_free);
    GtkGesture *dragging = gtk_gesture_drag_new();
    g_signal_connect_swapped(dragging, "drag-begin", G_CALLBACK(begin_drag), self);
    g_signal_connect_swapped(dragging, "drag-update", G_CALLBACK(drag), self);
    gtk_widget_add_controller(self->area, GTK_EVENT_CONTROLLER(dragging));

    GtkWidget *side = box_add(row, box_new(GTK_ORIENTATION_VERTICAL, 6, NULL));
    g_object_set(side, "hexpand", TRUE, "valign", GTK_ALIGN_CENTER, NULL);
    self->caption = box_add(side, label_new(NULL, "readout"));
    g_signal_connect_swapped(box_add(side, gtk_button_new_with_label("Flat")), "clicked",
                             G_CALLBACK(flatten), self);
    g_signal_connect_swapped(box_add(side, gtk_button_new_with_mnemonic("_Normal Map…")), "clicked",
                             G_CALLBACK(choose_map), self);
    flatten(self);
    return row;
}
