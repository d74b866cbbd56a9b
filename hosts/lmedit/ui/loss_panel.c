/* How much a download may lose: lmconvert's --max-error and --lossy. */
#include "model/choices.h"
#include "system/common.h"
#include "ui/editor.h"

typedef struct loss_panel {
    session *model;
    GtkWidget *form, *max_error, *quality;
    bool is_changing; /* by the user, or by the session */
} loss_panel;

/* 0 for an empty field, and for one that it marks as wrong. */
static double number_in(GtkWidget *entry, double highest, bool is_whole)
{
    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(entry))));
    char *end;
    double number = g_ascii_strtod(g_strdelimit(text, ",", '.'), &end);
    bool is_right =
        !*end && number >= 0 && number <= highest && (!is_whole || number == (int)number);
    widget_set_style(entry, "error", !is_right);
    return is_right ? number : 0;
}

static void type_value(loss_panel *self)
{
    if (self->is_changing)
        return;
    self->is_changing = true;
    session_choose_loss(self->model, number_in(self->max_error, 1, false),
                        (int)number_in(self->quality, 100, true));
    self->is_changing = false;
}

static void show_number(GtkWidget *entry, double number)
{
    gtk_editable_set_text(GTK_EDITABLE(entry), number > 0 ? decimal_of(number, 9).text : "");
    widget_set_style(entry, "error", false);
}

static void follow(void *data, unsigned changes)
{
    loss_panel *self = data;
    const convert_settings *chosen = &self->model->chosen;
    if (!(changes & (CHANGED_FORMAT | CHANGED_OPTIONS)))
        return;
    gtk_widget_set_visible(self->form, format_is_download(self->model->api, chosen->format));
    gtk_widget_set_sensitive(self->quality, chosen->max_error == 0);
    if (self->is_changing)
        return;
    self->is_changing = true;
    show_number(self->max_error, chosen->max_error);
    show_number(self->quality, chosen->container.lossy_quality);
    self->is_changing = false;
}

static GtkWidget *add_field(loss_panel *self, const char *label, const char *usual,
                            const char *help)
{
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "placeholder-text", usual, "width-chars", 6,
                                    "max-width-chars", 6, NULL);
    g_signal_connect_swapped(entry, "changed", G_CALLBACK(type_value), self);
    form_add(self->form, label, entry, help);
    return entry;
}

GtkWidget *loss_panel_new(session *model)
{
    loss_panel *self = g_new0(loss_panel, 1);
    self->model = model;
    self->form = box_new(GTK_ORIENTATION_VERTICAL, 4, NULL);
    self->max_error =
        add_field(self, "Ma_x error", "none",
                  "The smallest file within this error at texel centres, such as 0.003");
    self->quality =
        add_field(self, "Lossy _quality", "85",
                  "From 1 to 100, unless there is a max error. Eighteen points halve the loss");
    widget_follow(self->form, model, follow, self);
    return self->form;
}
