/* Small pieces that the panels and dialogs share. */
#ifndef LMEDIT_WIDGETS_H
#define LMEDIT_WIDGETS_H

#include <gtk/gtk.h>

#include "model/session.h"

void style_install(void);

/* The listener hears of the session's changes, and once now, as of all of them. `state` is from
 * g_malloc, and goes with the widget. */
void widget_follow(GtkWidget *widget, session *model, session_listener *listener, void *state);

/* Labels start at the left, and hold plain text: never markup. `style` may be NULL. */
GtkWidget *label_new(const char *text, const char *style);
GtkWidget *paragraph_new(const char *style);
/* Takes any bytes, as file names are. A label with no text hides. */
void label_show(GtkWidget *label, const char *text);
void widget_set_style(GtkWidget *widget, const char *style, bool has_it);

/* Appends `child` to a GtkBox, and returns it. */
GtkWidget *box_add(GtkWidget *box, GtkWidget *child);
GtkWidget *box_new(GtkOrientation orientation, int spacing, const char *style);
void box_clear(GtkWidget *box);
/* Appends a row of a label, which may have a mnemonic, and `field`. Returns the row. */
GtkWidget *form_add(GtkWidget *form, const char *label, GtkWidget *field, const char *help);
GtkWidget *action_button_new(const char *label, const char *action);

GtkWidget *choice_new(const char *const *labels, guint count, const char *selected);
/* Interned. */
const char *choice_text(GtkWidget *choice);
void choice_select(GtkWidget *choice, const char *label);

/* An entry for a path, with a button that browses. It keeps a name that is not UTF-8 intact. */
GtkWidget *path_field_new(const char *title, GtkFileChooserAction action);
GtkWidget *path_field_entry(GtkWidget *field);
void path_field_set(GtkWidget *field, const char *path);
/* Absolute and interned; NULL if it is empty. */
const char *path_field_get(GtkWidget *field);

/* Paths come in the order of their names, and end in NULL. */
typedef void paths_chosen(void *user, const char *const *paths);
void choose_files(GtkWidget *parent, const char *title, GtkFileChooserAction action,
                  bool takes_several, const char *beside, paths_chosen *chosen, void *user);
/* Of a list of GFile. Files that have no local path are left out. */
GStrv sorted_paths(GSList *files);

/* A modal window that Escape closes. Its content is a vertical box. */
GtkWindow *dialog_new(GtkWindow *parent, const char *title);
/* Appends a row of buttons at the right; add them with box_add. */
GtkWidget *dialog_add_buttons(GtkWindow *dialog);
void show_failure(GtkWindow *parent, const char *title, const char *message);

#endif
