#include "ui/editor.h"

#include "model/choices.h"
#include "model/command_line.h"
#include "model/export.h"
#include "system/file.h"

enum { NOTICE_MILLISECONDS = 2500, MILLISECONDS_PER_LETTER = 45 };

static gboolean hide_notice(gpointer data)
{
    editor *self = data;
    label_show(self->notice, NULL);
    self->notice_source = 0;
    return G_SOURCE_REMOVE;
}

void editor_notify(editor *self, const char *text)
{
    g_debug("notice: %s", text);
    label_show(self->notice, text);
    g_clear_handle_id(&self->notice_source, g_source_remove);
    self->notice_source = g_timeout_add(
        NOTICE_MILLISECONDS + MILLISECONDS_PER_LETTER * (guint)strlen(text), hide_notice, self);
}

void editor_open(editor *self, const char *const *paths)
{
    session_open(self->model, paths, &(convert_settings){0});
}

const char *editor_export_path(const editor *self)
{
    const session *model = self->model;
    convert_settings settings = session_settings(model);
    const char *input = model->map->paths[0];
    const char *last = g_strcmp0(input, self->exported_input) == 0 ? self->exported_path : NULL;
    if (last && export_containers(model->api, &settings) >> container_of_path(last) & 1)
        return last;
    container kind = export_default_container(model->api, &settings);
    g_autofree char *path = export_path_as(last ? last : input, kind);
    if (!file_is_same(path, input))
        return g_intern_string(path);
    g_autofree char *other = g_strdup_printf("%.*s-%s%s", (int)(path_extension(path) - path), path,
                                             settings.format, container_extension(kind));
    return g_intern_string(other);
}

void editor_copy_command_line(editor *self, const char *output)
{
    convert_settings settings = session_settings(self->model);
    export_fit_container(&settings, container_of_path(output));
    g_autofree char *line =
        command_line(&settings, (const char *const *)self->model->map->paths, output);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(self->window)), line);
    editor_notify(self, "Copied the command line");
}

static void show_title(const editor *self)
{
    const session *model = self->model;
    g_autoptr(GString) title = g_string_new(NULL);
    if (model->map) {
        g_autofree char *name = g_filename_display_basename(model->map->paths[0]);
        guint others = g_strv_length(model->map->paths) - 1;
        g_string_append(title, name);
        if (others > 0)
            g_string_append_printf(title, " and %u more", others);
        g_string_append_printf(title, " - %s - ",
                               session_shows_stored(model)
                                   ? "as stored"
                                   : format_title(model->api, model->chosen.format));
    }
    gtk_window_set_title(self->window, g_string_append(title, "lmedit")->str);
}

static void follow(void *data, unsigned changes)
{
    editor *self = data;
    const session *model = self->model;
    if (changes & CHANGED_DOCUMENT && model->map)
        g_debug("opened %s", model->map->paths[0]);
    if (changes & CHANGED_PREVIEW)
        show_title(self);
    gtk_stack_set_visible_child_name(GTK_STACK(self->pages), model->map ? "map" : "welcome");
    label_show(self->welcome, model->pending ? "Opening…" : "Drop a lightmap here");
    if (!(changes & OPENING_FAILED))
        return;
    if (model->failed->error.code == CODE_USAGE)
        reading_dialog_show(self, model->failed);
    else
        show_failure(self->window, "Cannot open the file", model->failed->error.message);
}

static gboolean take_drop(editor *self, const GValue *value)
{
    g_auto(GStrv) paths = sorted_paths(g_value_get_boxed(value));
    if (paths[0])
        editor_open(self, (const char *const *)paths);
    return paths[0] != NULL;
}

static GdkDragAction greet_drag(void)
{
    g_debug("drag entered");
    return GDK_ACTION_COPY;
}

static GtkWidget *welcome_page_new(editor *self)
{
    GtkWidget *words = box_new(GTK_ORIENTATION_VERTICAL, 14, NULL);
    self->welcome = box_add(words, label_new(NULL, "headline"));
    box_add(words, label_new("An image, a directional set, the pages of an array, or a "
                             "compressed file",
                             "quiet"));
    gtk_widget_add_css_class(box_add(words, action_button_new("Open…", "win.open")),
                             "suggested-action");
    for (GtkWidget *each = gtk_widget_get_first_child(words); each;
         each = gtk_widget_get_next_sibling(each))
        gtk_widget_set_halign(each, GTK_ALIGN_CENTER);
    g_object_set(words, "hexpand", TRUE, "valign", GTK_ALIGN_CENTER, NULL);
    GtkWidget *page = box_new(GTK_ORIENTATION_HORIZONTAL, 0, "welcome");
    box_add(page, words);
    return page;
}

static GtkWidget *map_page_new(editor *self)
{
    GtkWidget *page = box_new(GTK_ORIENTATION_HORIZONTAL, 0, NULL);
    box_add(page, format_table_new(self->model));
    box_add(page, gtk_separator_new(GTK_ORIENTATION_VERTICAL));
    box_add(page, stage_new(self));
    box_add(page, gtk_separator_new(GTK_ORIENTATION_VERTICAL));
    box_add(page, inspector_new(self));
    return page;
}

static void clear_editor(editor *self)
{
    g_clear_handle_id(&self->notice_source, g_source_remove);
}

void editor_present(GtkApplication *application, session *model)
{
    style_install();
    editor *self = g_new0(editor, 1);
    self->model = model;
    self->window = GTK_WINDOW(gtk_application_window_new(application));
    self->picture = canvas_new(model);
    self->pages = gtk_stack_new();
    gtk_window_set_default_size(self->window, 1440, 860);
    gtk_stack_add_named(GTK_STACK(self->pages), welcome_page_new(self), "welcome");
    gtk_stack_add_named(GTK_STACK(self->pages), map_page_new(self), "map");

    GtkWidget *content = box_new(GTK_ORIENTATION_VERTICAL, 0, NULL);
    box_add(content, menu_bar_new(self));
    box_add(content, self->pages);
    gtk_window_set_child(self->window, content);
    GtkDropTarget *drop = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    g_signal_connect(drop, "enter", G_CALLBACK(greet_drag), NULL);
    g_signal_connect_swapped(drop, "drop", G_CALLBACK(take_drop), self);
    gtk_widget_add_controller(self->pages, GTK_EVENT_CONTROLLER(drop));

    g_signal_connect_swapped(self->window, "destroy", G_CALLBACK(clear_editor), self);
    widget_follow(GTK_WIDGET(self->window), model, follow, self);
    gtk_window_present(self->window);
}
