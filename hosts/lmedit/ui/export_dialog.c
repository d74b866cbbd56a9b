#include "model/choices.h"
#include "model/export.h"
#include "pipeline/lit_scene.h"
#include "system/file.h"
#include "ui/editor.h"

#define LIT_SCENE "GLB, with the scene"

enum { POLL_MILLISECONDS = 40 };

typedef struct export_dialog {
    editor *owner;
    GtkWindow *window;
    GtkWidget *form, *path, *kind, *zstd, *lossy, *sidecar, *progress, *message, *cancel, *start;
    export_job *job;
    guint poll_source;
    bool is_updating;
} export_dialog;

static container chosen_container(const export_dialog *self)
{
    const char *path = path_field_get(self->path);
    return path ? container_of_path(path) : CONTAINER_NONE;
}

static void show_message(export_dialog *self, const char *text, const char *style)
{
    gtk_widget_set_css_classes(self->message, (const char *[]){style, NULL});
    label_show(self->message, text);
}

/* ---- The form ----------------------------------------------------------------------------- */

static void show_path(export_dialog *self)
{
    const char *path = path_field_get(self->path);
    container kind = chosen_container(self);
    bool replaces = path && file_exists(path);
    self->is_updating = true;
    if (kind != CONTAINER_NONE)
        choice_select(self->kind, container_name(kind));
    else if (path && path_has_extension(path, SCENE_EXTENSION))
        choice_select(self->kind, LIT_SCENE);
    self->is_updating = false;
    gtk_widget_set_visible(gtk_widget_get_parent(self->zstd), kind == CONTAINER_KTX2);
    gtk_widget_set_visible(gtk_widget_get_parent(self->lossy),
                           container_takes_quality(kind) && !container_rehearses(kind));
    gtk_button_set_label(GTK_BUTTON(self->start), replaces ? "Replace" : "Export");
    widget_set_style(self->start, "destructive-action", replaces);
    widget_set_style(self->start, "suggested-action", !replaces);
    gtk_widget_set_sensitive(self->start, path && !self->job);
    show_message(self, replaces ? "A file of this name is there already." : NULL, "caution");
}

static void choose_container(export_dialog *self)
{
    const char *path = path_field_get(self->path);
    if (!path || self->is_updating)
        return;
    if (g_str_equal(choice_text(self->kind), LIT_SCENE)) {
        /* The mesh itself most likely has the plain name. */
        int stem = (int)(path_extension(path) - path);
        g_autofree char *renamed = g_strdup_printf("%.*s-lit" SCENE_EXTENSION, stem, path);
        path_field_set(self->path, renamed);
    }
    for (container kind = CONTAINER_KTX2; kind < CONTAINER_END; kind++) {
        g_autofree char *renamed = export_path_as(path, kind);
        if (g_str_equal(container_name(kind), choice_text(self->kind)))
            path_field_set(self->path, renamed);
    }
}

static void choose_file_options(export_dialog *self)
{
    convert_settings settings = self->owner->model->chosen;
    settings.container.zstd_level = gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(self->zstd));
    if (gtk_widget_is_visible(self->lossy))
        settings.container.lossy_quality =
            gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(self->lossy));
    settings.container.sidecar = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->sidecar));
    session_choose_texture(self->owner->model, &settings);
}

static GtkWidget *container_choice_new(export_dialog *self)
{
    convert_settings settings = session_settings(self->owner->model);
    unsigned kinds = export_containers(self->owner->model->api, &settings);
    const char *names[CONTAINER_END];
    guint count = 0;
    for (container kind = CONTAINER_KTX2; kind < CONTAINER_END; kind++) {
        if (kinds >> kind & 1)
            names[count++] = container_name(kind);
    }
    conversion_plan plan;
    if (!container_rehearses(settings.container.kind) &&
        plan_lit_scene(self->owner->model->api, &settings, &plan, &(host_error){0}))
        names[count++] = LIT_SCENE;
    GtkWidget *choice = choice_new(names, count, NULL);
    g_signal_connect_swapped(choice, "notify::selected", G_CALLBACK(choose_container), self);
    return choice;
}

static GtkWidget *level_field_new(export_dialog *self, int highest, int value)
{
    GtkWidget *field = gtk_spin_button_new_with_range(0, highest, 1);
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(field), value);
    g_signal_connect_swapped(field, "value-changed", G_CALLBACK(choose_file_options), self);
    return field;
}

static GtkWidget *form_new(export_dialog *self)
{
    const container_options *file = &self->owner->model->chosen.container;
    GtkWidget *form = box_new(GTK_ORIENTATION_VERTICAL, 4, NULL);
    self->path = path_field_new("Export To", GTK_FILE_CHOOSER_ACTION_SAVE);
    self->kind = container_choice_new(self);
    self->zstd = level_field_new(self, MAX_ZSTD_LEVEL, file->zstd_level);
    self->lossy = level_field_new(self, 100, file->lossy_quality);
    self->sidecar =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "label", "Write the parameters as .json too", "active",
                     file->sidecar, NULL);
    g_signal_connect_swapped(self->sidecar, "toggled", G_CALLBACK(choose_file_options), self);
    form_add(form, "_File", self->path, NULL);
    form_add(form, "_Container", self->kind, "Those that can hold this format");
    form_add(form, "_Zstandard", self->zstd, "The level of supercompression; 0 for none");
    form_add(form, "_Lossy quality", self->lossy, "With 0, WebP is lossless and JPEG takes 95");
    form_add(form, "_Sidecar", self->sidecar, NULL);
    box_add(form, label_new("OPTIONS", "section"));
    box_add(form, options_panel_new(self->owner->model));
    return form;
}

/* ---- Exporting ---------------------------------------------------------------------------- */

static char *describe_result(const export_job *job)
{
    const convert_result *result = &job->result;
    g_autofree char *size = g_format_size_full(result->file_bytes, G_FORMAT_SIZE_IEC_UNITS);
    GString *text = g_string_new("Exported");
    for (uint32_t i = 0; i < result->file_count; i++)
        g_string_append_printf(text, "%s %s", i ? "," : "", path_name(result->files[i]));
    g_string_append_printf(text, ": %s, error %.5f", size, result->error.sampled);
    if (result->error.is_shaded)
        g_string_append_printf(text, ", shaded %.5f", result->error.shaded);
    if (result->error.has_seams)
        g_string_append_printf(text, ", at seams %.5f", result->error.seam);
    for (uint32_t i = 0; i < result->warnings.count; i++)
        g_string_append_printf(text, "\nWarning: %s", result->warnings.text[i]);
    return g_string_free(text, FALSE);
}

static void show_running(export_dialog *self)
{
    gtk_widget_set_sensitive(self->form, !self->job);
    gtk_widget_set_visible(self->progress, self->job != NULL);
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress), 0);
    show_path(self);
}

static gboolean poll_job(gpointer data)
{
    export_dialog *self = data;
    export_job *job = self->job;
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress), job->thousandths / 1000.0);
    if (job->state == EXPORT_RUNNING)
        return G_SOURCE_CONTINUE;
    self->poll_source = 0;
    self->job = NULL;
    if (job->state == EXPORT_DONE) {
        g_autofree char *summary = describe_result(job);
        editor_notify(self->owner, summary);
        if (job->result.advice.engine)
            advice_dialog_show(self->owner, &job->result.advice);
        gtk_window_destroy(self->window);
    } else {
        bool has_failed = job->state == EXPORT_FAILED;
        const char *text = has_failed ? job->error.message : "Cancelled. Nothing was written.";
        g_debug("export ended: %s", text);
        show_running(self);
        show_message(self, text, has_failed ? "problem" : "quiet");
    }
    export_close(job);
    return G_SOURCE_REMOVE;
}

static void start(export_dialog *self)
{
    editor *owner = self->owner;
    const document *map = owner->model->map;
    owner->exported_input = g_intern_string(map->paths[0]);
    owner->exported_path = path_field_get(self->path);
    convert_settings settings = session_settings(owner->model);
    export_fit_container(&settings, chosen_container(self));
    self->job =
        export_start(map->api, &settings, (const char *const *)map->paths, owner->exported_path);
    self->poll_source = g_timeout_add(POLL_MILLISECONDS, poll_job, self);
    gtk_widget_grab_focus(self->cancel);
    show_running(self);
    show_message(self, NULL, NULL);
    g_debug("export started: %s", owner->exported_path);
}

static void copy_command(export_dialog *self)
{
    const char *path = path_field_get(self->path);
    editor_copy_command_line(self->owner, path ? path : editor_export_path(self->owner));
}

/* While it runs, closing cancels the export and leaves the dialog to say so. */
static gboolean cancel_first(export_dialog *self)
{
    if (!self->job)
        return FALSE;
    export_cancel(self->job);
    show_message(self, "Cancelling…", "quiet");
    return TRUE;
}

static void free_dialog(gpointer data)
{
    export_dialog *self = data;
    g_clear_handle_id(&self->poll_source, g_source_remove);
    g_clear_pointer(&self->job, export_close);
    g_free(self);
}

static void add_buttons(export_dialog *self)
{
    GtkWidget *row = dialog_add_buttons(self->window);
    g_signal_connect_swapped(box_add(row, gtk_button_new_with_label("Copy command line")),
                             "clicked", G_CALLBACK(copy_command), self);
    self->cancel = box_add(row, action_button_new("Cancel", "window.close"));
    self->start = box_add(row, gtk_button_new());
    g_signal_connect_swapped(self->start, "clicked", G_CALLBACK(start), self);
    gtk_window_set_default_widget(self->window, self->start);
}

void export_dialog_show(editor *owner)
{
    session *model = owner->model;
    /* An export always encodes, so show what it will make. */
    session_choose_format(model, model->chosen.format);
    export_dialog *self = g_new0(export_dialog, 1);
    self->owner = owner;
    self->window = dialog_new(owner->window, "Export");
    g_object_set_data_full(G_OBJECT(self->window), "state", self, free_dialog);
    g_signal_connect_swapped(self->window, "close-request", G_CALLBACK(cancel_first), self);

    GtkWidget *content = gtk_window_get_child(self->window);
    const char *platform = catalog_platform(model->api, session_settings(model).platform).label;
    host_error ignored;
    const char *engine = table_text(
        model->chosen.engine ? engine_find(model->chosen.engine, &ignored) : NULL, "label");
    g_autofree char *headline =
        g_strconcat(format_title(model->api, model->chosen.format), *engine ? " in " : "", engine,
                    platform ? " for " : NULL, platform, NULL);
    box_add(content, label_new(headline, "headline"));
    self->form = box_add(content, form_new(self));
    self->progress = box_add(content, gtk_progress_bar_new());
    gtk_progress_bar_set_show_text(GTK_PROGRESS_BAR(self->progress), TRUE);
    self->message = box_add(content, paragraph_new(NULL));
    add_buttons(self);

    path_field_set(self->path, editor_export_path(owner));
    g_signal_connect_swapped(path_field_entry(self->path), "changed", G_CALLBACK(show_path), self);
    show_running(self);
    gtk_window_present(self->window);
}
