/* The mesh: its commands, and the part of the inspector that tells of it. */
#include "model/choices.h"
#include "system/file.h"
#include "ui/editor.h"

typedef struct mesh_panel {
    editor *owner;
    GtkWidget *section, *summary, *seam_error;
} mesh_panel;

static const char *const WITH_MESH[] = {"close-mesh", "show-charts", "show-seams"};

static void open_path(void *owner, const char *const *paths)
{
    session_open_mesh(((editor *)owner)->model, paths[0]);
}

static void open_mesh(editor *owner)
{
    const document *map = owner->model->map;
    choose_files(GTK_WIDGET(owner->window), "Open Mesh", GTK_FILE_CHOOSER_ACTION_OPEN, false,
                 map->settings.mesh.path ? map->settings.mesh.path : map->paths[0], open_path,
                 owner);
}

static void close_mesh(editor *owner)
{
    session_open_mesh(owner->model, NULL);
}

static void show_lines(GSimpleAction *action, GVariant *state, canvas *picture)
{
    bool is_seams = g_str_equal(g_action_get_name(G_ACTION(action)), "show-seams");
    *(is_seams ? &picture->lines.shows_seams : &picture->lines.shows_charts) =
        g_variant_get_boolean(state);
    g_simple_action_set_state(action, state);
    gtk_widget_queue_draw(picture->area);
}

/* Takes over the action. */
static void add_action(editor *owner, GSimpleAction *action, const char *key)
{
    g_autofree char *name = g_strconcat("win.", g_action_get_name(G_ACTION(action)), NULL);
    g_action_map_add_action(G_ACTION_MAP(owner->window), G_ACTION(action));
    gtk_application_set_accels_for_action(gtk_window_get_application(owner->window), name,
                                          (const char *[]){key, NULL});
    g_object_unref(action);
}

static void add_command(editor *owner, const char *name, void (*run)(editor *), const char *key)
{
    GSimpleAction *action = g_simple_action_new(name, NULL);
    g_signal_connect_swapped(action, "activate", G_CALLBACK(run), owner);
    add_action(owner, action, key);
}

static void add_switch(editor *owner, GtkWidget *row, const char *name, const char *label,
                       const char *key)
{
    GSimpleAction *action = g_simple_action_new_stateful(name, NULL, g_variant_new_boolean(TRUE));
    g_signal_connect(action, "change-state", G_CALLBACK(show_lines), owner->picture);
    add_action(owner, action, key);
    g_autofree char *full_name = g_strconcat("win.", name, NULL);
    gtk_widget_add_css_class(box_add(row, g_object_new(GTK_TYPE_CHECK_BUTTON, "label", label,
                                                       "action-name", full_name, NULL)),
                             name);
}

static void enable(const editor *owner, const char *name, bool is_enabled)
{
    GAction *action = g_action_map_lookup_action(G_ACTION_MAP(owner->window), name);
    g_simple_action_set_enabled(G_SIMPLE_ACTION(action), is_enabled);
}

static void show_mesh(mesh_panel *self, const placed_mesh *mesh)
{
    enable(self->owner, "open-mesh", self->owner->model->map != NULL);
    for (size_t i = 0; i < COUNT_OF(WITH_MESH); i++)
        enable(self->owner, WITH_MESH[i], mesh != NULL);
    gtk_widget_set_visible(self->section, mesh != NULL);
    g_autofree char *summary =
        mesh ? g_strdup_printf("%s: %u triangles, %u charts, %u\u00a0seams", path_name(mesh->name),
                               mesh->info.triangles, mesh->info.charts, mesh->info.seams)
             : NULL;
    label_show(self->summary, summary);
}

static char *describe_seam_error(const session *model)
{
    comparison_row row = comparison_chosen_row(model->table);
    if (row.state == ROW_REFUSED || document_mesh(model->map)->info.seams == 0)
        return NULL;
    if (row.state != ROW_MEASURED)
        return g_strdup("Seam error: measuring…");
    if (session_shows_stored(model))
        return g_strdup_printf("Seam error %.5f", row.source_seam);
    return g_strdup_printf("Seam error %.5f; in the bake %.5f", row.seam, row.source_seam);
}

static void follow(void *data, unsigned changes)
{
    mesh_panel *self = data;
    const session *model = self->owner->model;
    const placed_mesh *mesh = model->map ? document_mesh(model->map) : NULL;
    if (changes & CHANGED_DOCUMENT)
        show_mesh(self, mesh);
    g_autofree char *text = mesh ? describe_seam_error(model) : NULL;
    if (text && !g_str_equal(text, gtk_label_get_text(GTK_LABEL(self->seam_error))))
        g_debug("mesh: %s", text);
    label_show(self->seam_error, text);
}

GtkWidget *mesh_panel_new(editor *owner)
{
    mesh_panel *self = g_new0(mesh_panel, 1);
    self->owner = owner;
    self->section = box_new(GTK_ORIENTATION_VERTICAL, 6, NULL);
    box_add(self->section, label_new("MESH", "section"));
    self->summary = box_add(self->section, paragraph_new("quiet"));
    self->seam_error = box_add(self->section, paragraph_new(NULL));
    GtkWidget *row = box_add(self->section, box_new(GTK_ORIENTATION_HORIZONTAL, 12, NULL));
    add_command(owner, "open-mesh", open_mesh, "<Control>m");
    add_command(owner, "close-mesh", close_mesh, NULL);
    add_switch(owner, row, "show-charts", "Show charts", "<Control>k");
    add_switch(owner, row, "show-seams", "Show seams", "<Control>l");
    widget_follow(self->section, owner->model, follow, self);
    return self->section;
}
