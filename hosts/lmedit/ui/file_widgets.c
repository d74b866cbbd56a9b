#include "ui/widgets.h"

typedef struct file_request {
    paths_chosen *chosen;
    void *user;
} file_request;

static int compare_names(gconstpointer a, gconstpointer b)
{
    /* These keys put page2 before page10. */
    g_autofree char *name_a = g_filename_display_name(*(char *const *)a);
    g_autofree char *name_b = g_filename_display_name(*(char *const *)b);
    g_autofree char *key_a = g_utf8_collate_key_for_filename(name_a, -1);
    g_autofree char *key_b = g_utf8_collate_key_for_filename(name_b, -1);
    return strcmp(key_a, key_b);
}

GStrv sorted_paths(GSList *files)
{
    GPtrArray *paths = g_ptr_array_new();
    for (; files; files = files->next) {
        char *path = g_file_get_path(files->data);
        if (path)
            g_ptr_array_add(paths, path);
    }
    g_ptr_array_sort(paths, compare_names);
    g_ptr_array_add(paths, NULL);
    return (GStrv)g_ptr_array_free(paths, FALSE);
}

static void take_files(GtkFileChooser *chooser, int response, file_request *request)
{
    g_autoptr(GListModel) list = gtk_file_chooser_get_files(chooser);
    g_autoslist(GFile) files = NULL;
    for (guint i = 0; i < g_list_model_get_n_items(list); i++)
        files = g_slist_prepend(files, g_list_model_get_item(list, i));
    g_auto(GStrv) paths = sorted_paths(files);
    if (response == GTK_RESPONSE_ACCEPT && paths[0])
        request->chosen(request->user, (const char *const *)paths);
    g_free(request);
    g_object_unref(chooser);
}

static void start_beside(GtkFileChooser *chooser, const char *path)
{
    g_autofree char *folder_path = g_path_get_dirname(path);
    g_autoptr(GFile) folder = g_file_new_for_path(folder_path);
    gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    g_autofree char *name = g_filename_display_basename(path);
    if (gtk_file_chooser_get_action(chooser) == GTK_FILE_CHOOSER_ACTION_SAVE)
        gtk_file_chooser_set_current_name(chooser, name);
}

void choose_files(GtkWidget *parent, const char *title, GtkFileChooserAction action,
                  bool takes_several, const char *beside, paths_chosen *chosen, void *user)
{
    GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
        title, GTK_WINDOW(gtk_widget_get_root(parent)), action, NULL, NULL);
    gtk_file_chooser_set_select_multiple(GTK_FILE_CHOOSER(chooser), takes_several);
    if (beside)
        start_beside(GTK_FILE_CHOOSER(chooser), beside);
    file_request *request = g_new(file_request, 1);
    *request = (file_request){chosen, user};
    g_signal_connect(chooser, "response", G_CALLBACK(take_files), request);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

/* ---- The path field ----------------------------------------------------------------------- */

GtkWidget *path_field_entry(GtkWidget *field)
{
    return gtk_widget_get_first_child(field);
}

void path_field_set(GtkWidget *field, const char *path)
{
    g_autofree char *shown = g_filename_display_name(path ? path : "");
    GtkEditable *entry = GTK_EDITABLE(path_field_entry(field));
    g_object_set_data(G_OBJECT(field), "path", (gpointer)g_intern_string(path));
    gtk_editable_set_text(entry, shown);
    gtk_editable_set_position(entry, -1);
}

const char *path_field_get(GtkWidget *field)
{
    const char *text = gtk_editable_get_text(GTK_EDITABLE(path_field_entry(field)));
    const char *path = g_object_get_data(G_OBJECT(field), "path");
    g_autofree char *shown = g_filename_display_name(path ? path : "");
    if (!*text || g_str_equal(text, shown))
        return *text ? path : NULL;
    if (g_path_is_absolute(text))
        return g_intern_string(text);
    bool is_at_home = g_str_has_prefix(text, "~/");
    g_autofree char *folder = is_at_home ? g_strdup(g_get_home_dir())
                              : path     ? g_path_get_dirname(path)
                                         : g_get_current_dir();
    g_autofree char *absolute = g_build_filename(folder, text + is_at_home, NULL);
    return g_intern_string(absolute);
}

static void take_path(void *field, const char *const *paths)
{
    path_field_set(field, paths[0]);
}

static void browse(GtkWidget *button, gpointer action)
{
    GtkWidget *field = gtk_widget_get_parent(button);
    choose_files(field, g_object_get_data(G_OBJECT(field), "title"), GPOINTER_TO_UINT(action),
                 false, path_field_get(field), take_path, field);
}

static gboolean focus_entry(GtkWidget *field)
{
    return gtk_widget_grab_focus(path_field_entry(field));
}

GtkWidget *path_field_new(const char *title, GtkFileChooserAction action)
{
    GtkWidget *field = box_new(GTK_ORIENTATION_HORIZONTAL, 0, "linked");
    g_object_set_data(G_OBJECT(field), "title", (gpointer)g_intern_string(title));
    g_object_set(box_add(field, gtk_entry_new()), "hexpand", TRUE, "activates-default", TRUE, NULL);
    g_signal_connect(box_add(field, gtk_button_new_with_label("Browse…")), "clicked",
                     G_CALLBACK(browse), GUINT_TO_POINTER(action));
    g_signal_connect(field, "mnemonic-activate", G_CALLBACK(focus_entry), NULL);
    return field;
}
