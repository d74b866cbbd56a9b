/* A widget for each option that the plugin describes, and for the texture's own. */
#include "model/choices.h"
#include "ui/editor.h"

typedef struct options_panel {
    session *model;
    GtkWidget *layouts, *form, *problem, *mips, *pad, *flip;
    /* The widget that is making a change must be left alone while the session announces it. */
    GtkWidget *in_use;
    bool is_updating;
} options_panel;

static const lm_option_info *option_of(gpointer field)
{
    return g_object_get_data(field, "option");
}

static void set_option(options_panel *self, const lm_option_info *option, const char *value)
{
    bool is_default = !value || !*value || g_str_equal(value, option->default_value);
    if (!self->is_updating)
        session_choose_option(self->model, option->key, is_default ? NULL : value);
}

static void choose_value(GtkWidget *choice, GParamSpec *property, options_panel *self)
{
    (void)property;
    set_option(self, option_of(choice), choice_text(choice));
}

static void type_value(GtkWidget *entry, options_panel *self)
{
    const lm_option_info *option = option_of(entry);
    g_autofree char *value = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(entry))));
    if (option->type == LM_VALUE_NUMBER)
        g_strdelimit(value, ",", '.');
    bool is_wrong = *value && !option_accepts(option, value);
    g_autofree char *problem =
        g_strdup_printf("%s takes a number from %g to %g. Until then it is %s.", option->label,
                        option->minimum, option->maximum, option->default_value);
    label_show(self->problem, is_wrong ? problem : NULL);
    widget_set_style(entry, "error", is_wrong);
    self->in_use = entry;
    set_option(self, option, is_wrong ? NULL : value);
    self->in_use = NULL;
}

static GtkWidget *field_new(options_panel *self, const lm_option_info *option)
{
    GtkWidget *field;
    if (option->type == LM_VALUE_CHOICE) {
        field = choice_new(option->choices, option->choice_count, NULL);
        g_signal_connect(field, "notify::selected", G_CALLBACK(choose_value), self);
    } else {
        field = g_object_new(GTK_TYPE_ENTRY, "placeholder-text", option->default_value,
                             "width-chars", 6, "max-width-chars", 6, NULL);
        g_signal_connect(field, "changed", G_CALLBACK(type_value), self);
    }
    g_object_set_data_full(G_OBJECT(field), "option", g_memdup2(option, sizeof *option), g_free);
    return field;
}

static void choose_layout(GtkWidget *choice, GParamSpec *property, options_panel *self)
{
    (void)property;
    self->in_use = choice;
    session_choose_layout(self->model, choice_text(choice));
    self->in_use = NULL;
}

static void add_layouts(options_panel *self)
{
    const convert_settings *chosen = &self->model->chosen;
    g_autoptr(GPtrArray) layouts = list_layouts(self->model->api, chosen->source);
    box_clear(self->layouts);
    gtk_widget_set_visible(self->layouts, layouts->len > 1);
    GtkWidget *choice =
        choice_new((const char *const *)layouts->pdata, layouts->len, chosen->layout);
    g_signal_connect(choice, "notify::selected", G_CALLBACK(choose_layout), self);
    form_add(self->layouts, "Layout", choice, "What the textures of the set store");
}

static void add_fields(options_panel *self)
{
    box_clear(self->form);
    label_show(self->problem, NULL);
    g_autoptr(GArray) options = choices_describe_options(self->model->api, &self->model->chosen);
    for (guint i = 0; i < options->len; i++) {
        const lm_option_info *option = &g_array_index(options, lm_option_info, i);
        form_add(self->form, option->label, field_new(self, option), option->help);
    }
}

static void show_values(options_panel *self)
{
    convert_settings settings = session_settings(self->model);
    for (GtkWidget *row = gtk_widget_get_first_child(self->form); row;
         row = gtk_widget_get_next_sibling(row)) {
        GtkWidget *field = gtk_widget_get_last_child(row);
        const char *value = settings_option(&settings, option_of(field)->key);
        if (GTK_IS_DROP_DOWN(field))
            choice_select(field, value ? value : option_of(field)->default_value);
        else if (field != self->in_use)
            gtk_editable_set_text(GTK_EDITABLE(field), value ? value : "");
    }
    gtk_check_button_set_active(GTK_CHECK_BUTTON(self->mips), self->model->chosen.levels > 1);
    gtk_widget_set_visible(self->mips, !format_is_download(self->model->api, settings.format));
    gtk_check_button_set_active(GTK_CHECK_BUTTON(self->pad), settings.pad);
    gtk_check_button_set_active(GTK_CHECK_BUTTON(self->flip), settings.flip);
}

static void follow(void *data, unsigned changes)
{
    options_panel *self = data;
    if (!self->model->map || !(changes & (CHANGED_FORMAT | CHANGED_OPTIONS)))
        return;
    self->is_updating = true;
    if (changes & CHANGED_FORMAT && !self->in_use)
        add_layouts(self);
    if (changes & CHANGED_FORMAT)
        add_fields(self);
    show_values(self);
    self->is_updating = false;
}

static void choose_texture(options_panel *self)
{
    if (self->is_updating)
        return;
    convert_settings settings = self->model->chosen;
    bool has_mips = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->mips));
    if (has_mips != (settings.levels > 1))
        settings.levels = has_mips ? ALL_LEVELS : 0;
    settings.pad = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->pad));
    settings.flip = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->flip));
    session_choose_texture(self->model, &settings);
}

static GtkWidget *add_switch(options_panel *self, GtkWidget *row, const char *label,
                             const char *help)
{
    GtkWidget *button = box_add(row, gtk_check_button_new_with_mnemonic(label));
    gtk_widget_set_tooltip_text(button, help);
    g_signal_connect_swapped(button, "toggled", G_CALLBACK(choose_texture), self);
    return button;
}

GtkWidget *options_panel_new(session *model)
{
    options_panel *self = g_new0(options_panel, 1);
    self->model = model;
    GtkWidget *panel = box_new(GTK_ORIENTATION_VERTICAL, 4, NULL);
    self->layouts = box_add(panel, box_new(GTK_ORIENTATION_VERTICAL, 0, NULL));
    box_add(panel, loss_panel_new(model));
    self->form = box_add(panel, box_new(GTK_ORIENTATION_VERTICAL, 4, NULL));
    self->problem = box_add(panel, paragraph_new("problem"));
    GtkWidget *row = box_add(panel, box_new(GTK_ORIENTATION_HORIZONTAL, 12, NULL));
    self->mips = add_switch(self, row, "_Mipmaps", "Filtered in linear light and by coverage");
    self->pad =
        add_switch(self, row, "P_ad", "Extend the edges to a size that the format and WebGL take");
    self->flip = add_switch(self, row, "Fl_ip", "Reverse the rows, for engines whose V points up");
    widget_follow(panel, model, follow, self);
    return panel;
}
