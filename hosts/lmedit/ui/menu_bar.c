#include "model/choices.h"
#include "pipeline/plan.h"
#include "ui/editor.h"

/* Each command is a function of the editor, and of its parameter if it has one. */
typedef struct command {
    const char *name;
    void (*run)(editor *self, GVariant *parameter);
    const char *parameter_type, *accelerator;
} command;

static const char *beside_document(const editor *self)
{
    return self->model->map ? self->model->map->paths[0] : NULL;
}

static void open_paths(void *self, const char *const *paths)
{
    editor_open(self, paths);
}

static void open_files(editor *self, GVariant *none G_GNUC_UNUSED)
{
    choose_files(GTK_WIDGET(self->window), "Open", GTK_FILE_CHOOSER_ACTION_OPEN, true,
                 beside_document(self), open_paths, self);
}

static void read_as(editor *self, GVariant *none G_GNUC_UNUSED)
{
    reading_dialog_show(self, self->model->opened);
}

static void reload(editor *self, GVariant *none G_GNUC_UNUSED)
{
    session_reload(self->model);
}

static void export_chosen(editor *self, GVariant *none G_GNUC_UNUSED)
{
    export_dialog_show(self);
}

static void export_as(editor *self, GVariant *target)
{
    const char *platform, *format;
    g_variant_get(target, "(&s&s)", &platform, &format);
    session_choose_platform(self->model, platform);
    session_choose_format(self->model, format);
    export_dialog_show(self);
}

static void export_download(editor *self, GVariant *none G_GNUC_UNUSED)
{
    session_choose_format(self->model, download_format(self->model->api));
    export_dialog_show(self);
}

static void export_for_engine(editor *self, GVariant *target)
{
    const char *engine, *platform;
    g_variant_get(target, "(&s&s)", &engine, &platform);
    host_error error;
    if (session_choose_engine(self->model, engine, *platform ? platform : NULL, &error))
        export_dialog_show(self);
    else
        show_failure(self->window, "Cannot export for this engine", error.message);
}

static void quit(editor *self, GVariant *none G_GNUC_UNUSED)
{
    gtk_window_close(self->window);
}

static void copy_command(editor *self, GVariant *none G_GNUC_UNUSED)
{
    editor_copy_command_line(self, editor_export_path(self));
}

static void copy_shader(editor *self, GVariant *language)
{
    host_error error;
    char *text = session_shader(self->model, g_variant_get_string(language, NULL), &error);
    if (!text) {
        show_failure(self->window, "Cannot copy the shader", error.message);
        return;
    }
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(self->window)), text);
    editor_notify(self, "Copied the shader");
    free(text);
}

static void zoom_by(editor *self, GVariant *factor)
{
    canvas_zoom(self->picture, self->picture->view.zoom * g_variant_get_double(factor));
}

static void zoom_to_fit(editor *self, GVariant *none G_GNUC_UNUSED)
{
    canvas_fit(self->picture);
}

static void zoom_to_texels(editor *self, GVariant *none G_GNUC_UNUSED)
{
    canvas_zoom(self->picture, 1);
}

static void show_about(editor *self, GVariant *none G_GNUC_UNUSED)
{
    g_autofree char *comments =
        g_strconcat("The lightmap editor of lmcodec\nPlugin ", self->model->api->release, NULL);
    gtk_show_about_dialog(self->window, "program-name", "lmedit", "version", LMCODEC_RELEASE,
                          "comments", comments, "license-type", GTK_LICENSE_MIT_X11, NULL);
}

static const command ALWAYS[] = {
    {"open", open_files, NULL, "<Control>o"},
    {"quit", quit, NULL, "<Control>q"},
    {"about", show_about, NULL, NULL},
};

static const command WITH_DOCUMENT[] = {
    {"read-as", read_as, NULL, "<Control><Shift>o"},
    {"reload", reload, NULL, "F5"},
    {"export", export_chosen, NULL, "<Control>e"},
    {"export-as", export_as, "(ss)", NULL},
    {"export-download", export_download, NULL, NULL},
    {"export-for-engine", export_for_engine, "(ss)", NULL},
    {"copy-command", copy_command, NULL, "<Control><Shift>c"},
    {"copy-shader", copy_shader, "s", NULL},
    {"zoom", zoom_by, "d", NULL},
    {"fit", zoom_to_fit, NULL, "<Control>0"},
    {"actual-size", zoom_to_texels, NULL, NULL},
};

static void set_accelerator(GtkApplication *application, const char *action, const char *key,
                            const char *other_key)
{
    gtk_application_set_accels_for_action(application, action,
                                          (const char *[]){key, other_key, NULL});
}

static void add_commands(editor *self, GtkApplication *application, const command *list,
                         size_t count)
{
    for (const command *each = list; each < list + count; each++) {
        g_autoptr(GSimpleAction) action = g_simple_action_new(
            each->name, each->parameter_type ? G_VARIANT_TYPE(each->parameter_type) : NULL);
        g_signal_connect_swapped(action, "activate", G_CALLBACK(each->run), self);
        g_action_map_add_action(G_ACTION_MAP(self->window), G_ACTION(action));
        g_autofree char *name = g_strconcat("win.", each->name, NULL);
        if (each->accelerator)
            set_accelerator(application, name, each->accelerator, NULL);
    }
}

/* ---- Menus -------------------------------------------------------------------------------- */

/* The parent owns what these two return. */
static GMenu *add_submenu(GMenu *parent, const char *label)
{
    g_autoptr(GMenu) menu = g_menu_new();
    g_menu_append_submenu(parent, label, G_MENU_MODEL(menu));
    return menu;
}

static GMenu *add_section(GMenu *parent)
{
    g_autoptr(GMenu) menu = g_menu_new();
    g_menu_append_section(parent, NULL, G_MENU_MODEL(menu));
    return menu;
}

static void add_formats(GMenu *menu, const lm_plugin_v1 *api, const lm_platform_info *platform)
{
    GMenu *of_tiers = add_section(menu), *others = add_section(menu);
    g_autoptr(GPtrArray) formats = list_formats(api, platform->id);
    for (guint i = 0; i < formats->len; i++) {
        const char *format = formats->pdata[i], *tiers = tiers_of_format(platform, format);
        g_autofree char *label =
            tiers ? g_strdup_printf("%s (%s)", format, tiers) : g_strdup(format_title(api, format));
        g_autoptr(GMenuItem) item = g_menu_item_new(label, NULL);
        g_menu_item_set_action_and_target(item, "win.export-as", "(ss)", platform->id, format);
        g_menu_append_item(tiers ? of_tiers : others, item);
    }
}

/* Leaves out a platform on which the engine draws nothing of ours. */
static void add_engine_item(GMenu *menu, const lm_plugin_v1 *api, const char *engine,
                            const char *platform, const char *label)
{
    conversion_plan plan;
    host_error ignored;
    if (!plan_conversion(api, &(convert_settings){.engine = engine, .platform = platform}, NULL,
                         &plan, &ignored))
        return;
    g_autofree char *text = g_strdup_printf("%s (%s)", label, plan.settings.format);
    g_autoptr(GMenuItem) item = g_menu_item_new(text, NULL);
    g_menu_item_set_action_and_target(item, "win.export-for-engine", "(ss)", engine,
                                      platform ? platform : "");
    g_menu_append_item(menu, item);
}

static void add_engines(GMenu *menu, const lm_plugin_v1 *api)
{
    for (const cJSON *engine = engine_at(0); engine; engine = engine->next) {
        GMenu *own = add_submenu(menu, table_text(engine, "label"));
        const char *id = table_text(engine, "id");
        add_engine_item(add_section(own), api, id, NULL, "Default");
        GMenu *platforms = add_section(own);
        lm_platform_info platform = ABI_STRUCT(lm_platform_info);
        for (uint32_t i = 0; api->platform_info(i, &platform, NULL) == LM_OK; i++)
            add_engine_item(platforms, api, id, platform.id, platform.label);
    }
}

static void add_file_menu(GMenu *menu, const lm_plugin_v1 *api)
{
    GMenu *section = add_section(menu);
    g_menu_append(section, "_Open…", "win.open");
    g_menu_append(section, "Read _As…", "win.read-as");
    g_menu_append(section, "_Reload", "win.reload");
    section = add_section(menu);
    GMenu *platforms = add_submenu(section, "_Export");
    lm_platform_info platform = ABI_STRUCT(lm_platform_info);
    for (uint32_t i = 0; api->platform_info(i, &platform, NULL) == LM_OK; i++)
        add_formats(add_submenu(platforms, platform.label), api, &platform);
    add_engines(add_submenu(section, "Export for E_ngine"), api);
    g_menu_append(section, "Export This _Format…", "win.export");
    if (download_format(api))
        g_menu_append(section, "Export as A_VIF…", "win.export-download");
    g_menu_append(add_section(menu), "_Quit", "win.quit");
}

GMenuModel *shader_menu_new(void)
{
    GMenu *menu = g_menu_new();
    g_menu_append(menu, "_GLSL", "win.copy-shader::glsl");
    g_menu_append(menu, "GLSL _ES", "win.copy-shader::glsl-es");
    g_menu_append(menu, "_HLSL", "win.copy-shader::hlsl");
    return G_MENU_MODEL(menu);
}

static void add_edit_menu(GMenu *menu)
{
    g_autoptr(GMenuModel) languages = shader_menu_new();
    g_menu_append(menu, "Copy _command line", "win.copy-command");
    g_menu_append_submenu(menu, "Copy _shader", languages);
}

static void add_view_menu(GMenu *menu)
{
    g_menu_append(menu, "Zoom _In", "win.zoom(2.0)");
    g_menu_append(menu, "Zoom _Out", "win.zoom(0.5)");
    g_menu_append(menu, "_Fit", "win.fit");
    g_menu_append(menu, "_Actual Size", "win.actual-size");
}

static void add_mesh_menu(GMenu *menu)
{
    GMenu *section = add_section(menu);
    g_menu_append(section, "_Open Mesh…", "win.open-mesh");
    g_menu_append(section, "_Close Mesh", "win.close-mesh");
    section = add_section(menu);
    g_menu_append(section, "Show C_harts", "win.show-charts");
    g_menu_append(section, "Show _Seams", "win.show-seams");
}

typedef struct enabler {
    editor *owner;
} enabler;

static void follow(void *data, unsigned changes)
{
    const editor *self = ((enabler *)data)->owner;
    for (size_t i = 0; changes & CHANGED_DOCUMENT && i < COUNT_OF(WITH_DOCUMENT); i++) {
        GAction *action =
            g_action_map_lookup_action(G_ACTION_MAP(self->window), WITH_DOCUMENT[i].name);
        g_simple_action_set_enabled(G_SIMPLE_ACTION(action), self->model->map != NULL);
    }
}

GtkWidget *menu_bar_new(editor *self)
{
    GtkApplication *application = gtk_window_get_application(self->window);
    add_commands(self, application, ALWAYS, COUNT_OF(ALWAYS));
    add_commands(self, application, WITH_DOCUMENT, COUNT_OF(WITH_DOCUMENT));
    set_accelerator(application, "win.zoom(2.0)", "<Control>plus", "<Control>equal");
    set_accelerator(application, "win.zoom(0.5)", "<Control>minus", NULL);
    set_accelerator(application, "win.copy-shader::glsl", "<Control><Shift>g", NULL);
    set_accelerator(application, "win.copy-shader::hlsl", "<Control><Shift>h", NULL);

    g_autoptr(GMenu) menus = g_menu_new();
    add_file_menu(add_submenu(menus, "_File"), self->model->api);
    add_edit_menu(add_submenu(menus, "_Edit"));
    add_view_menu(add_submenu(menus, "_View"));
    add_mesh_menu(add_submenu(menus, "Me_sh"));
    g_menu_append(add_submenu(menus, "_Help"), "_About lmedit", "win.about");
    GtkWidget *bar = gtk_popover_menu_bar_new_from_model(G_MENU_MODEL(menus));
    widget_follow(bar, self->model, follow, g_memdup2(&(enabler){self}, sizeof(enabler)));
    return bar;
}
