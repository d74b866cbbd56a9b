#include <math.h>

#include "ui/editor.h"
#include "view/palette.h"
#include "view/probe.h"

enum { KEYED_CHANNELS = 9, EXPOSURE_STOPS = 10 };

typedef struct stage {
    session *model;
    canvas *picture;
    GSimpleAction *channel_action; /* its state counts in list_channels */
    GtkWidget *main_channels, *plane_button, *page, *zoom, *readout, *activity;
} stage;

/* ---- Channels ----------------------------------------------------------------------------- */

static void show_channel_choice(stage *self)
{
    g_autoptr(GArray) channels = list_channels(self->model->preview);
    channel shown = self->picture->how.shown;
    for (guint i = 0; i < channels->len; i++) {
        if (g_array_index(channels, channel, i).label == shown.label)
            g_simple_action_set_state(self->channel_action, g_variant_new_int32((int)i));
    }
    bool is_listed = shown.kind >= CHANNEL_OUTPUT;
    gtk_menu_button_set_label(GTK_MENU_BUTTON(self->plane_button),
                              is_listed ? shown.label : "Planes");
    widget_set_style(self->plane_button, "chosen", is_listed);
}

static void choose_channel(stage *self, GVariant *number)
{
    g_autoptr(GArray) channels = self->model->preview ? list_channels(self->model->preview) : NULL;
    guint index = (guint)g_variant_get_int32(number);
    if (!channels || index >= channels->len)
        return;
    self->picture->how.shown = g_array_index(channels, channel, index);
    show_channel_choice(self);
    canvas_repaint(self->picture);
}

static char *channel_action_name(guint index)
{
    return g_strdup_printf("win.channel(%u)", index);
}

static void list_channel_buttons(stage *self)
{
    g_autoptr(GArray) channels = list_channels(self->model->preview);
    g_autoptr(GMenu) planes = g_menu_new();
    box_clear(self->main_channels);
    for (guint i = 0; i < channels->len; i++) {
        channel each = g_array_index(channels, channel, i);
        g_autofree char *action = channel_action_name(i);
        if (each.kind >= CHANNEL_OUTPUT) {
            g_menu_append(planes, each.label, action);
            continue;
        }
        GtkWidget *button = gtk_toggle_button_new_with_label(each.label);
        gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
        box_add(self->main_channels, button);
    }
    gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(self->plane_button), G_MENU_MODEL(planes));
    show_channel_choice(self);
}

static void add_channel_action(stage *self, GtkWindow *window)
{
    self->channel_action =
        g_simple_action_new_stateful("channel", G_VARIANT_TYPE_INT32, g_variant_new_int32(0));
    g_signal_connect_swapped(self->channel_action, "change-state", G_CALLBACK(choose_channel),
                             self);
    g_action_map_add_action(G_ACTION_MAP(window), G_ACTION(self->channel_action));
    g_object_unref(self->channel_action);
    for (guint i = 0; i < KEYED_CHANNELS; i++) {
        g_autofree char *action = channel_action_name(i);
        g_autofree char *key = g_strdup_printf("<Control>%u", i + 1);
        gtk_application_set_accels_for_action(gtk_window_get_application(window), action,
                                              (const char *[]){key, NULL});
    }
}

/* ---- The bar above ------------------------------------------------------------------------ */

static void expose(stage *self, GtkRange *slider)
{
    self->picture->how.stops = (float)gtk_range_get_value(slider);
    canvas_repaint(self->picture);
}

static char *format_stops(GtkScale *slider, double stops, gpointer none)
{
    (void)slider, (void)none;
    return g_strdup_printf("%+.1f EV", stops + 0.0);
}

static void choose_filter(stage *self, GtkToggleButton *button)
{
    self->picture->how.is_smooth = gtk_toggle_button_get_active(button);
    canvas_repaint(self->picture);
}

static void turn_page(stage *self, GtkSpinButton *page)
{
    self->picture->how.layer = (uint32_t)gtk_spin_button_get_value_as_int(page);
    canvas_repaint(self->picture);
}

static GtkWidget *exposure_slider_new(stage *self)
{
    GtkWidget *slider =
        gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, -EXPOSURE_STOPS, EXPOSURE_STOPS, 0.1);
    g_object_set(slider, "draw-value", TRUE, "value-pos", GTK_POS_RIGHT, "has-origin", FALSE,
                 "hexpand", TRUE, "width-request", 104, "tooltip-text", "Exposure", NULL);
    gtk_range_set_value(GTK_RANGE(slider), 0);
    gtk_scale_set_format_value_func(GTK_SCALE(slider), format_stops, NULL, NULL);
    g_signal_connect_swapped(slider, "value-changed", G_CALLBACK(expose), self);
    return slider;
}

static GtkWidget *view_bar_new(stage *self)
{
    GtkWidget *bar = box_new(GTK_ORIENTATION_HORIZONTAL, 4, "bar");
    self->main_channels = box_add(bar, box_new(GTK_ORIENTATION_HORIZONTAL, 0, "linked"));
    self->plane_button = box_add(bar, gtk_menu_button_new());
    box_add(bar, exposure_slider_new(self));

    self->page = box_add(bar, gtk_spin_button_new_with_range(0, 1, 1));
    gtk_widget_set_tooltip_text(self->page, "Page of the array");
    g_signal_connect_swapped(self->page, "value-changed", G_CALLBACK(turn_page), self);

    GtkWidget *filter = box_add(bar, gtk_toggle_button_new_with_label("Bilinear"));
    g_object_set(filter, "active", TRUE, "tooltip-text",
                 "Magnify as a GPU does: filter the stored values, then decode", NULL);
    g_signal_connect_swapped(filter, "toggled", G_CALLBACK(choose_filter), self);

    GtkWidget *zooms = box_add(bar, box_new(GTK_ORIENTATION_HORIZONTAL, 0, "linked"));
    self->zoom = box_add(zooms, action_button_new("", "win.actual-size"));
    g_object_set(self->zoom, "width-request", 60, "tooltip-text", "Zoom to 100%", NULL);
    box_add(zooms, action_button_new("Fit", "win.fit"));
    return bar;
}

/* ---- The bar below ------------------------------------------------------------------------ */

static void add_values(GString *text, const char *name, const float *values, uint32_t count)
{
    g_string_append_printf(text, "   %s", name);
    for (uint32_t c = 0; c < count; c++)
        g_string_append_printf(text, " %#.4g", (double)values[c]);
}

static void describe_texel(GString *text, const stage *self, const readout *texel)
{
    const preview_facts *facts = preview_facts_of(self->model->preview);
    channel shown = self->picture->how.shown;
    if (!facts->is_stored)
        add_values(text, "source", texel->source, 3);
    if (shown.kind == CHANNEL_COVERAGE) {
        add_values(text, "coverage", &texel->source[3], 1);
        return;
    }
    if (!texel->has_result)
        return;
    uint32_t plane = shown.kind >= CHANNEL_PLANE ? shown.index : 0;
    if (shown.kind < CHANNEL_PLANE || facts->is_stored)
        add_values(text, "decoded", texel->result, 3);
    if (shown.kind >= CHANNEL_PLANE || facts->is_stored)
        add_values(text, "stored", texel->stored[plane],
                   facts->description.planes[plane].storage->channels);
    else
        g_string_append_printf(
            text, "   error %.1f",
            (double)palette_distance(texel->source, texel->result,
                                     look_gain(&self->picture->how, self->model->preview)));
}

static void describe_document(GString *text, const document *map)
{
    const row_source *size = &map->rows->base;
    g_string_append_printf(text, "%u × %u", size->width, size->height);
    if (size->layers > 1)
        g_string_append_printf(text, ", %u pages", size->layers);
    g_string_append_printf(text, "   brightest %.4g", (double)map->light.brightest);
}

static void show_view(void *data)
{
    stage *self = data;
    const canvas *picture = self->picture;
    if (!self->model->preview)
        return;
    g_autofree char *zoom = g_strdup_printf("%.0f%%", 100 * picture->view.zoom);
    gtk_button_set_label(GTK_BUTTON(self->zoom), zoom);

    double x = viewport_texel_x(&picture->view, picture->pointer_x);
    double y = viewport_texel_y(&picture->view, picture->pointer_y);
    g_autoptr(GString) text = g_string_new(NULL);
    readout texel;
    if (picture->has_pointer && probe_texel(self->model->preview, &picture->how, x, y, &texel)) {
        g_string_append_printf(text, "%u, %u", (unsigned)x, (unsigned)y);
        describe_texel(text, self, &texel);
    } else {
        describe_document(text, self->model->map);
    }
    label_show(self->readout, text->str);
}

static char *describe_activity(const session *model)
{
    if (model->pending)
        return g_strdup("Opening…");
    if (preview_state_of(model->preview) == PREVIEW_ANALYSING)
        return g_strdup("Analysing…");
    if (preview_state_of(model->preview) == PREVIEW_ENCODING)
        return g_strdup_printf("Encoding %.0f%%", 100 * preview_progress(model->preview));
    return NULL;
}

static void follow(void *data, unsigned changes)
{
    stage *self = data;
    if (!self->model->map)
        return;
    if (changes & CHANGED_DOCUMENT) {
        uint32_t pages = self->model->map->rows->base.layers;
        gtk_spin_button_set_range(GTK_SPIN_BUTTON(self->page), 0, pages - 1);
        gtk_widget_set_visible(self->page, pages > 1);
    }
    if (changes & CHANGED_PREVIEW)
        list_channel_buttons(self);
    g_autofree char *activity = describe_activity(self->model);
    label_show(self->activity, activity);
}

static void stop_hearing_canvas(canvas *picture)
{
    picture->changed = NULL;
}

GtkWidget *stage_new(editor *owner)
{
    stage *self = g_new0(stage, 1);
    self->model = owner->model;
    self->picture = owner->picture;
    self->picture->changed = show_view;
    self->picture->user = self;
    g_signal_connect_swapped(self->picture->area, "unrealize", G_CALLBACK(stop_hearing_canvas),
                             self->picture);
    add_channel_action(self, owner->window);

    GtkWidget *column = box_new(GTK_ORIENTATION_VERTICAL, 0, NULL);
    box_add(column, view_bar_new(self));
    GtkOverlay *overlay = GTK_OVERLAY(box_add(column, gtk_overlay_new()));
    gtk_overlay_set_child(overlay, self->picture->area);
    owner->notice = paragraph_new("notice");
    g_object_set(owner->notice, "halign", GTK_ALIGN_CENTER, "valign", GTK_ALIGN_START,
                 "max-width-chars", 70, "can-target", FALSE, NULL);
    gtk_overlay_add_overlay(overlay, owner->notice);

    GtkWidget *status = box_add(column, box_new(GTK_ORIENTATION_HORIZONTAL, 12, "status"));
    self->readout = box_add(status, label_new(NULL, "readout"));
    g_object_set(self->readout, "hexpand", TRUE, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    self->activity = box_add(status, label_new(NULL, "quiet"));
    widget_follow(column, self->model, follow, self);
    return column;
}
