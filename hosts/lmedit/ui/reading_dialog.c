/* Asks what the input flags of lmconvert say: the layer, the source, the encoding and the rest. */
#include "model/choices.h"
#include "system/common.h"
#include "ui/editor.h"

#define AUTOMATIC "Automatic"
#define LAST_USUAL_UV_SET 7u

typedef struct reading_dialog {
    session *model;
    GtkWindow *window;
    GStrv paths;
    GPtrArray *layers; /* AUTOMATIC first */
    convert_settings settings;
    GtkWidget *layer, *source, *encoding, *premultiplied, *pages, *array, *mask, *normals;
    GtkWidget *mesh, *uv_set, *flips_v;
} reading_dialog;

static void free_dialog(gpointer data)
{
    reading_dialog *self = data;
    g_strfreev(self->paths);
    g_ptr_array_unref(self->layers);
    g_free(self);
}

static const char *unless_automatic(const char *text)
{
    return !*text || g_str_equal(text, AUTOMATIC) ? NULL : g_intern_string(text);
}

/* An array may have a file for each page under one name, and they stay unless this one changes. */
static void take_input(reading_dialog *self, const char *name, GtkWidget *field)
{
    if (g_strcmp0(path_field_get(field), settings_input(&self->settings, name)) != 0)
        choices_set_input(&self->settings, name, path_field_get(field));
}

static void take_mesh(const reading_dialog *self, mesh_options *mesh)
{
    const char *path = path_field_get(self->mesh);
    guint uv_set = gtk_drop_down_get_selected(GTK_DROP_DOWN(self->uv_set));
    mesh->path = path;
    mesh->has_uv_set = uv_set > 0;
    mesh->uv_set = minus_u32(uv_set, 1);
    mesh->flips_v = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->flips_v));
    if (!path)
        *mesh = (mesh_options){0};
}

static void open_again(reading_dialog *self)
{
    convert_settings *settings = &self->settings;
    guint layer = gtk_drop_down_get_selected(GTK_DROP_DOWN(self->layer));
    g_autofree char *encoding =
        gtk_combo_box_text_get_active_text(GTK_COMBO_BOX_TEXT(self->encoding));
    gtk_spin_button_update(GTK_SPIN_BUTTON(self->pages));
    int pages = gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(self->pages));
    settings->layer = layer > 0 ? self->layers->pdata[layer] : NULL;
    settings->source = unless_automatic(choice_text(self->source));
    settings->input_encoding = unless_automatic(g_strstrip(encoding));
    settings->stacked_pages = pages > 1 ? (uint32_t)pages : 0;
    settings->array = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->array));
    settings->premultiplied = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->premultiplied));
    take_input(self, MASK_INPUT, self->mask);
    take_input(self, NORMALS_INPUT, self->normals);
    take_mesh(self, &settings->mesh);
    session_open(self->model, (const char *const *)self->paths, settings);
    gtk_window_destroy(self->window);
}

static GtkWidget *layer_choice_new(reading_dialog *self, const opening *files)
{
    const char *layer = g_intern_string(self->settings.layer);
    self->layers = g_ptr_array_copy(files->layers, NULL, NULL);
    if (layer && !g_ptr_array_find(self->layers, layer, NULL))
        g_ptr_array_add(self->layers, (gpointer)layer);
    if (!layer && !files->map && !self->settings.source && self->layers->len > 1)
        layer = self->layers->pdata[0];
    g_ptr_array_insert(self->layers, 0, AUTOMATIC);
    return choice_new((const char *const *)self->layers->pdata, self->layers->len, layer);
}

static GtkWidget *source_choice_new(const reading_dialog *self)
{
    g_autoptr(GPtrArray) sources = list_sources(self->model->api);
    g_ptr_array_insert(sources, 0, AUTOMATIC);
    return choice_new((const char *const *)sources->pdata, sources->len, self->settings.source);
}

static GtkWidget *encoding_choice_new(const reading_dialog *self)
{
    GtkComboBoxText *choice = GTK_COMBO_BOX_TEXT(gtk_combo_box_text_new_with_entry());
    gtk_combo_box_text_append_text(choice, "linear");
    gtk_combo_box_text_append_text(choice, "srgb");
    g_autoptr(GHashTable) listed = g_hash_table_new(g_str_hash, g_str_equal);
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; self->model->api->format_info(NULL, i, &format, NULL) == LM_OK; i++) {
        if (format.storage->flags & LM_STORAGE_BYTES &&
            g_hash_table_add(listed, (gpointer)format.encoding))
            gtk_combo_box_text_append_text(choice, format.encoding);
    }
    const char *encoding = self->settings.input_encoding;
    g_object_set(gtk_combo_box_get_child(GTK_COMBO_BOX(choice)), "placeholder-text", AUTOMATIC,
                 "text", encoding ? encoding : "", "activates-default", TRUE, NULL);
    return GTK_WIDGET(choice);
}

static GtkWidget *input_field_new(const reading_dialog *self, const char *title, const char *name)
{
    GtkWidget *field = path_field_new(title, GTK_FILE_CHOOSER_ACTION_OPEN);
    path_field_set(field, settings_input(&self->settings, name));
    return field;
}

static GtkWidget *uv_set_choice_new(const mesh_options *mesh)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(labels, g_strdup(AUTOMATIC));
    for (uint32_t set = 0; set <= MAX(mesh->uv_set, LAST_USUAL_UV_SET); set++)
        g_ptr_array_add(labels, g_strdup_printf("%u", set));
    return choice_new((const char *const *)labels->pdata, labels->len,
                      labels->pdata[mesh->has_uv_set ? mesh->uv_set + 1 : 0]);
}

static void add_mesh_fields(reading_dialog *self, GtkWidget *form)
{
    const mesh_options *mesh = &self->settings.mesh;
    self->mesh = path_field_new("Mesh", GTK_FILE_CHOOSER_ACTION_OPEN);
    path_field_set(self->mesh, mesh->path);
    self->uv_set = uv_set_choice_new(mesh);
    self->flips_v = g_object_new(GTK_TYPE_CHECK_BUTTON, "label", "The mesh's V runs the other way",
                                 "active", mesh->flips_v, NULL);
    form_add(form, "Mesh _file", self->mesh, "The glTF, GLB or OBJ that the map lights");
    form_add(form, "_UV set", self->uv_set, "The lightmap's. Automatic is 1, and of an OBJ 0");
    form_add(form, "Flip _V", self->flips_v, NULL);
}

static GtkWidget *form_new(reading_dialog *self, const opening *files)
{
    self->layer = layer_choice_new(self, files);
    self->source = source_choice_new(self);
    self->encoding = encoding_choice_new(self);
    self->pages = gtk_spin_button_new_with_range(1, LM_MAX_LAYERS, 1);
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(self->pages), self->settings.stacked_pages);
    self->array = g_object_new(GTK_TYPE_CHECK_BUTTON, "label", "Each file is a page", "active",
                               self->settings.array, NULL);
    self->premultiplied =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "label", "Colour is multiplied by alpha", "active",
                     self->settings.premultiplied, NULL);
    self->mask = input_field_new(self, "Coverage Mask", MASK_INPUT);
    self->normals = input_field_new(self, "Surface Normals", NORMALS_INPUT);

    GtkWidget *form = box_new(GTK_ORIENTATION_VERTICAL, 4, NULL);
    GtkWidget *row = form_add(form, "_Layer", self->layer, "The colour layer of an EXR");
    gtk_widget_set_visible(row, self->layers->len > 2 || self->settings.layer);
    form_add(form, "It _holds", self->source, "Plain light, or the inputs of a directional set");
    form_add(form, "_Encoding", self->encoding,
             "How another tool packed the light, such as rgbm:scale=16,threshold=0,gamma=1");
    form_add(form, "_Stacked pages", self->pages, "Cuts a vertical stack into an array");
    form_add(form, "_Array", self->array, NULL);
    form_add(form, "_Mask", self->mask, "An image of the coverage, in place of alpha");
    form_add(form, "_Normals", self->normals, "The surface normals of a set in world space");
    form_add(form, "_Premultiplied", self->premultiplied, NULL);
    add_mesh_fields(self, form);
    return form;
}

void reading_dialog_show(editor *owner, const opening *files)
{
    reading_dialog *self = g_new0(reading_dialog, 1);
    self->model = owner->model;
    self->paths = g_strdupv(files->map ? files->map->paths : files->paths);
    self->settings = files->map ? files->map->settings : files->settings;
    self->window = dialog_new(owner->window, "Read As");
    g_object_set_data_full(G_OBJECT(self->window), "state", self, free_dialog);

    GtkWidget *content = gtk_window_get_child(self->window);
    g_autofree char *name = g_filename_display_basename(self->paths[0]);
    label_show(box_add(content, paragraph_new("headline")), name);
    label_show(box_add(content, paragraph_new("caution")),
               files->map ? NULL : files->error.message);
    box_add(content, form_new(self, files));
    GtkWidget *row = dialog_add_buttons(self->window);
    box_add(row, action_button_new("Cancel", "window.close"));
    GtkWidget *open = box_add(row, gtk_button_new_with_mnemonic("_Open"));
    gtk_widget_add_css_class(open, "suggested-action");
    g_signal_connect_swapped(open, "clicked", G_CALLBACK(open_again), self);
    gtk_window_set_default_widget(self->window, open);
    gtk_window_present(self->window);
}
