#include "ui/editor.h"

static void copy_code(GtkLabel *code)
{
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(code)), gtk_label_get_text(code));
}

void advice_dialog_show(editor *self, const engine_advice *advice)
{
    g_autofree char *title = g_strconcat("In ", advice->label, NULL);
    GtkWindow *dialog = dialog_new(self->window, title);
    GtkWidget *content = gtk_window_get_child(dialog);
    box_add(content, label_new(title, "headline"));
    GtkWidget *code = box_add(content, label_new(advice->code, "readout"));
    gtk_label_set_selectable(GTK_LABEL(code), TRUE);
    label_show(box_add(content, paragraph_new(NULL)), advice->notes);
    GtkWidget *row = dialog_add_buttons(dialog);
    GtkWidget *copy = box_add(row, gtk_button_new_with_mnemonic("_Copy code"));
    g_signal_connect_swapped(copy, "clicked", G_CALLBACK(copy_code), code);
    gtk_window_set_focus(dialog, box_add(row, action_button_new("Close", "window.close")));
    gtk_window_present(dialog);
}
