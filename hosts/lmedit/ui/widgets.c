#include "ui/widgets.h"

typedef struct following {
    session *model;
    void *state;
} following;

static void stop_following(GtkWidget *widget, following *link)
{
    (void)widget;
    session_unlisten(link->model, link->state);
}

void widget_follow(GtkWidget *widget, session *model, session_listener *listener, void *state)
{
    following *link = g_new(following, 1);
    *link = (following){model, state};
    g_object_set_data_full(G_OBJECT(widget), "state", state, g_free);
    g_object_set_data_full(G_OBJECT(widget), "following", link, g_free);
    g_signal_connect(widget, "destroy", G_CALLBACK(stop_following), link);
    session_listen(model, listener, state);
    listener(state, ~(unsigned)OPENING_FAILED);
}

GtkWidget *label_new(const char *text, const char *style)
{
    GtkWidget *label = gtk_label_new(text);
    gtk_label_set_xalign(GTK_LABEL(label), 0);
    if (style)
        gtk_widget_add_css_class(label, style);
    return label;
}

GtkWidget *paragraph_new(const char *style)
{
    GtkWidget *label = label_new(NULL, style);
    g_object_set(label, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "max-width-chars", 1,
                 "visible", FALSE, NULL);
    return label;
}

void label_show(GtkWidget *label, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text ? text : "", -1);
    if (!g_str_equal(valid, gtk_label_get_text(GTK_LABEL(label))))
        gtk_label_set_text(GTK_LABEL(label), valid);
    gtk_widget_set_visible(label, *valid != '\0');
}

void widget_set_style(GtkWidget *widget, const char *style, bool has_it)
{
    (has_it ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(widget, style);
}

GtkWidget *box_add(GtkWidget *box, GtkWidget *child)
{
    gtk_box_append(GTK_BOX(box), child);
    return child;
}

GtkWidget *box_new(GtkOrientation orientation, int spacing, const char *style)
{
    GtkWidget *box = gtk_box_new(orientation, spacing);
    if (style)
        gtk_widget_add_css_class(box, style);
    return box;
}

void box_clear(GtkWidget *box)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(box));)
        gtk_box_remove(GTK_BOX(box), child);
}

GtkWidget *form_add(GtkWidget *form, const char *label, GtkWidget *field, const char *help)
{
    GtkWidget *row = box_add(form, box_new(GTK_ORIENTATION_HORIZONTAL, 8, NULL));
    GtkWidget *name = box_add(row, label_new(label, "field-name"));
    gtk_label_set_use_underline(GTK_LABEL(name), TRUE);
    gtk_label_set_mnemonic_widget(GTK_LABEL(name), field);
    gtk_widget_set_hexpand(box_add(row, field), TRUE);
    gtk_widget_set_tooltip_text(row, help);
    return row;
}

GtkWidget *action_button_new(const char *label, const char *action)
{
    GtkWidget *button = gtk_button_new_with_label(label);
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
    return button;
}

GtkWidget *choice_new(const char *const *labels, guint count, const char *selected)
{
    GtkStringList *list = gtk_string_list_new(NULL);
    for (guint i = 0; i < count; i++) {
        g_autofree char *valid = g_utf8_make_valid(labels[i], -1);
        gtk_string_list_append(list, valid);
    }
    GtkWidget *choice = gtk_drop_down_new(G_LIST_MODEL(list), NULL);
    choice_select(choice, selected);
    return choice;
}

const char *choice_text(GtkWidget *choice)
{
    GtkStringObject *item = gtk_drop_down_get_selected_item(GTK_DROP_DOWN(choice));
    return item ? g_intern_string(gtk_string_object_get_string(item)) : NULL;
}

void choice_select(GtkWidget *choice, const char *label)
{
    GListModel *list = gtk_drop_down_get_model(GTK_DROP_DOWN(choice));
    for (guint i = 0; i < g_list_model_get_n_items(list); i++) {
        if (g_strcmp0(gtk_string_list_get_string(GTK_STRING_LIST(list), i), label) == 0)
            gtk_drop_down_set_selected(GTK_DROP_DOWN(choice), i);
    }
}

static void log_dialog(GtkWindow *dialog, const char *event)
{
    g_debug("dialog %s: %s", event, gtk_window_get_title(dialog));
}

GtkWindow *dialog_new(GtkWindow *parent, const char *title)
{
    GtkWindow *dialog =
        g_object_new(GTK_TYPE_WINDOW, "title", title, "transient-for", parent, "modal", TRUE,
                     "destroy-with-parent", TRUE, "resizable", FALSE, "default-width", 520, NULL);
    gtk_window_set_child(dialog, box_new(GTK_ORIENTATION_VERTICAL, 8, "dialog-content"));
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                         gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0),
                                                          gtk_named_action_new("window.close")));
    gtk_widget_add_controller(GTK_WIDGET(dialog), keys);
    g_signal_connect(dialog, "map", G_CALLBACK(log_dialog), "shown");
    g_signal_connect(dialog, "unmap", G_CALLBACK(log_dialog), "closed");
    return dialog;
}

GtkWidget *dialog_add_buttons(GtkWindow *dialog)
{
    GtkWidget *row = box_new(GTK_ORIENTATION_HORIZONTAL, 8, "dialog-buttons");
    gtk_widget_set_halign(row, GTK_ALIGN_END);
    return box_add(gtk_window_get_child(dialog), row);
}

void show_failure(GtkWindow *parent, const char *title, const char *message)
{
    g_debug("failure: %s", message);
    GtkWindow *dialog = dialog_new(parent, title);
    GtkWidget *content = gtk_window_get_child(dialog);
    box_add(content, label_new(title, "headline"));
    GtkWidget *text = box_add(content, paragraph_new(NULL));
    label_show(text, message);
    gtk_label_set_selectable(GTK_LABEL(text), TRUE);
    GtkWidget *close =
        box_add(dialog_add_buttons(dialog), action_button_new("Close", "window.close"));
    gtk_window_set_focus(dialog, close);
    gtk_window_present(dialog);
}
