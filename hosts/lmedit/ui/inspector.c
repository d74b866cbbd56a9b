/* The right-hand panel: the chosen format, its options, and what they do to this map. */
#include "model/choices.h"
#include "ui/editor.h"

typedef struct inspector {
    session *model;
    GtkWidget *title, *help, *failure, *options, *parameters, *warnings, *shading;
} inspector;

static char *describe_parameters(const lm_plugin_v1 *api, const preview *shown)
{
    GString *text = g_string_new(NULL);
    lm_parameter each = ABI_STRUCT(lm_parameter);
    for (uint32_t i = 0;
         api->parameter_info(preview_facts_of(shown)->codec, i, &each, NULL) == LM_OK; i++) {
        if (g_strv_contains((const char *[]){"version", "format", "encoding", "layout", "platform",
                                             "source", NULL},
                            each.key))
            continue;
        g_string_append_printf(text, "%s%s\u00a0", text->len ? ", " : "", each.key);
        if (each.type == LM_VALUE_NUMBER)
            g_string_append_printf(text, "%.4g", each.number);
        else
            g_string_append(text, each.choice);
    }
    return g_string_free(text, FALSE);
}

static char *describe_warnings(preview *shown)
{
    GString *text = g_string_new(NULL);
    warning_list warnings = preview_warnings(shown);
    for (uint32_t i = 0; i < warnings.count; i++)
        g_string_append_printf(text, "%c%s.\n", g_ascii_toupper(warnings.text[i][0]),
                               warnings.text[i] + 1);
    if (!(preview_facts_of(shown)->description.info.flags & LM_FORMAT_FILTERABLE))
        g_string_append(text, "A GPU cannot filter this format: magnify it to see why.\n");
    return g_strchomp(g_string_free(text, FALSE));
}

static void show_format(inspector *self)
{
    const session *model = self->model;
    const preview_facts *facts = preview_facts_of(model->preview);
    const char *format = facts->is_stored && facts->description.info.format
                             ? facts->description.info.format
                             : model->chosen.format;
    label_show(self->title, format_title(model->api, format));
    label_show(self->help, format_help(model->api, format));
    gtk_widget_set_visible(self->options, !facts->is_stored);
    gtk_widget_set_visible(self->shading, facts->description.info.output_count > 1);
}

static void follow(void *data, unsigned changes)
{
    inspector *self = data;
    preview *shown = self->model->preview;
    if (!shown)
        return;
    if (changes & CHANGED_PREVIEW)
        show_format(self);
    preview_state state = preview_state_of(shown);
    label_show(self->failure, state == PREVIEW_FAILED ? preview_failure(shown) : NULL);
    /* The old lines stay meanwhile, so that the panel does not jump. */
    if (state == PREVIEW_ANALYSING)
        return;
    g_autofree char *parameters =
        state == PREVIEW_FAILED ? NULL : describe_parameters(self->model->api, shown);
    g_autofree char *warnings = state == PREVIEW_DONE ? describe_warnings(shown) : NULL;
    label_show(self->parameters, parameters);
    label_show(self->warnings, warnings);
}

static GtkWidget *add_section(GtkWidget *column, const char *title, GtkWidget *content)
{
    GtkWidget *section = box_add(column, box_new(GTK_ORIENTATION_VERTICAL, 6, NULL));
    box_add(section, label_new(title, "section"));
    box_add(section, content);
    return section;
}

static GtkWidget *buttons_new(void)
{
    GtkWidget *column = box_new(GTK_ORIENTATION_VERTICAL, 6, "panel");
    GtkWidget *row = box_add(column, box_new(GTK_ORIENTATION_HORIZONTAL, 6, NULL));
    gtk_widget_set_hexpand(box_add(row, action_button_new("Copy command line", "win.copy-command")),
                           TRUE);
    g_autoptr(GMenuModel) languages = shader_menu_new();
    box_add(row, g_object_new(GTK_TYPE_MENU_BUTTON, "label", "Copy shader", "menu-model", languages,
                              "direction", GTK_ARROW_UP, NULL));
    gtk_widget_add_css_class(box_add(column, action_button_new("Export…", "win.export")),
                             "suggested-action");
    return column;
}

GtkWidget *inspector_new(editor *owner)
{
    inspector *self = g_new0(inspector, 1);
    self->model = owner->model;
    GtkWidget *column = box_new(GTK_ORIENTATION_VERTICAL, 6, "panel");
    self->title = box_add(column, label_new(NULL, "headline"));
    self->help = box_add(column, paragraph_new("quiet"));
    self->failure = box_add(column, paragraph_new("problem"));
    self->options = add_section(column, "OPTIONS", options_panel_new(self->model));
    box_add(column, mesh_panel_new(owner));
    self->shading = add_section(column, "NORMAL", normal_ball_new(owner->picture));
    GtkWidget *range = add_section(column, "RANGE", histogram_view_new(self->model));
    self->parameters = box_add(range, paragraph_new("quiet"));
    self->warnings = box_add(range, paragraph_new("caution"));

    GtkWidget *panel = box_new(GTK_ORIENTATION_VERTICAL, 0, NULL);
    g_object_set(panel, "width-request", 318, "hexpand", FALSE, NULL);
    box_add(panel, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", column, "vexpand", TRUE,
                                "hscrollbar-policy", GTK_POLICY_NEVER, NULL));
    box_add(panel, buttons_new());
    widget_follow(panel, self->model, follow, self);
    return panel;
}
