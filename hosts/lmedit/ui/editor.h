/* The main window, and the parts that it is made of. */
#ifndef LMEDIT_EDITOR_H
#define LMEDIT_EDITOR_H

#include "engine/advice.h"
#include "ui/canvas.h"

typedef struct editor {
    session *model;
    GtkWindow *window;
    canvas *picture;
    GtkWidget *pages, *welcome, *notice;
    guint notice_source;
    const char *exported_input, *exported_path; /* of the last export; interned */
} editor;

void editor_present(GtkApplication *application, session *model);
/* Shows a few lines over the picture for a while. */
void editor_notify(editor *self, const char *text);
void editor_open(editor *self, const char *const *paths);
/* Where an export of the chosen format goes unless the user says otherwise. Interned. */
const char *editor_export_path(const editor *self);
void editor_copy_command_line(editor *self, const char *output);

/* It also adds the window's actions. */
GtkWidget *menu_bar_new(editor *self);
GMenuModel *shader_menu_new(void);
GtkWidget *format_table_new(session *model);
/* The canvas, with its bars above and below. */
GtkWidget *stage_new(editor *self);
GtkWidget *inspector_new(editor *self);
GtkWidget *options_panel_new(session *model);
/* It also adds the mesh's actions. */
GtkWidget *mesh_panel_new(editor *owner);
GtkWidget *loss_panel_new(session *model);
GtkWidget *histogram_view_new(session *model);
GtkWidget *normal_ball_new(canvas *picture);

void export_dialog_show(editor *self);
/* The lines that load an exported file in its engine. */
void advice_dialog_show(editor *self, const engine_advice *advice);
/* Asks how to read these files, starting from how they were read or failed to be. */
void reading_dialog_show(editor *self, const opening *files);

#endif
