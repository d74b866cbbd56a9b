#include <math.h>

#include "model/choices.h"
#include "ui/editor.h"

#define ANY_PLATFORM "Any"

enum { PANEL_WIDTH = 398 };

typedef enum column {
    COLUMN_FORMAT,
    COLUMN_BITS,
    COLUMN_SIZE,
    COLUMN_DISK,
    COLUMN_ERROR,
    COLUMN_SEAM,
    COLUMN_COUNT
} column;

static const struct {
    const char *title, *help;
    int width;
} COLUMNS[COLUMN_COUNT] = {
    {"Format", "In the plugin's order", -1},
    {"Bits", "Bits a texel in GPU memory", 34},
    {"GPU", "The size in GPU memory, without mips", 62},
    {"Disk", "The size on disk, without mips: of a KTX2 with Zstandard, or of the AVIF", 68},
    {"Error", "The error after tone mapping, as lmconvert prints it. Lower is better.", 62},
    {"Seam", "The error between the two sides of the mesh's seams", 62},
};

typedef struct table_row {
    guint index; /* in the comparison */
    comparison_row shown;
    GtkWidget *cells[COLUMN_COUNT], *bar;
} table_row;

typedef struct format_table {
    session *model;
    GtkWidget *platform, *stored, *list, *scroller, *remaining, *headings[COLUMN_COUNT];
    column order;
    bool is_updating;
} format_table;

static table_row *row_of(gpointer widget)
{
    return g_object_get_data(widget, "row");
}

static table_row *row_at(const format_table *self, int place)
{
    GtkListBoxRow *widget = gtk_list_box_get_row_at_index(GTK_LIST_BOX(self->list), place);
    return widget ? row_of(widget) : NULL;
}

static bool has_error(const comparison_row *row)
{
    return row->state == ROW_ESTIMATED || row->state == ROW_MEASURED;
}

static bool is_on_gpu(const comparison_row *row)
{
    return row->state != ROW_REFUSED && row->zstd_level > 0;
}

/* ---- Rows --------------------------------------------------------------------------------- */

static GtkWidget *row_new(guint index, const char *format, const char *tiers, bool has_seams)
{
    table_row *row = g_new0(table_row, 1);
    row->index = index;
    GtkWidget *cells = box_new(GTK_ORIENTATION_HORIZONTAL, 0, "numbers");
    row->cells[COLUMN_FORMAT] = box_add(cells, label_new(format, NULL));
    g_object_set(box_add(cells, label_new(tiers, "tier")), "hexpand", TRUE, "ellipsize",
                 PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
    for (column c = COLUMN_BITS; c < COLUMN_COUNT; c++) {
        row->cells[c] = box_add(cells, label_new(NULL, c >= COLUMN_ERROR ? NULL : "quiet"));
        g_object_set(row->cells[c], "xalign", 1.0, "width-request", COLUMNS[c].width, NULL);
    }
    gtk_widget_set_visible(row->cells[COLUMN_SEAM], has_seams);
    gtk_widget_set_visible(row->cells[COLUMN_BITS], !has_seams);
    GtkWidget *lines = box_new(GTK_ORIENTATION_VERTICAL, 2, NULL);
    box_add(lines, cells);
    row->bar = box_add(lines, gtk_progress_bar_new());
    GtkWidget *widget = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", lines, NULL);
    g_object_set_data_full(G_OBJECT(widget), "row", row, g_free);
    return widget;
}

static char *format_bytes(uint64_t bytes)
{
    double kib = (double)bytes / 1024;
    if (kib < 1)
        return g_strdup_printf("%u B", (unsigned)bytes);
    return kib < 1000 ? g_strdup_printf("%.3g KiB", kib) : g_strdup_printf("%.3g MiB", kib / 1024);
}

static char *describe_row(const comparison_row *row, const lm_plugin_v1 *api)
{
    GString *text =
        g_string_new(row->state == ROW_REFUSED ? row->refusal : format_help(api, row->format));
    if (has_error(row))
        g_string_append_printf(text, "\nError when magnified %.5f, at texel centres %.5f",
                               row->sampled, row->display);
    if (row->shaded > 0)
        g_string_append_printf(text, ", when shaded %.5f", row->shaded);
    if (row->disk_bytes && row->zstd_level)
        g_string_append_printf(text, "\nOn disk with Zstandard at level %d", row->zstd_level);
    return g_string_free(text, FALSE);
}

/* Takes over `text`, which is NULL while there is no figure. */
static void show_cell(const table_row *row, column which, char *text)
{
    const char *absent = row->shown.state != ROW_REFUSED && which >= COLUMN_DISK ? "…"
                         : which == COLUMN_ERROR                                 ? "n/a"
                                                                                 : "";
    gtk_label_set_text(GTK_LABEL(row->cells[which]), text ? text : absent);
    g_free(text);
}

static void show_row(table_row *row, comparison_row now, const lm_plugin_v1 *api)
{
    row->shown = now;
    bool is_estimate = now.state == ROW_ESTIMATED, is_sampled = is_on_gpu(&now);
    g_autofree char *disk = format_bytes(now.disk_bytes);
    show_cell(row, COLUMN_BITS, is_sampled ? g_strdup_printf("%.3g", now.bits_per_texel) : NULL);
    show_cell(row, COLUMN_SIZE, is_sampled ? format_bytes(now.texture_bytes) : NULL);
    show_cell(row, COLUMN_DISK,
              has_error(&now) && now.disk_bytes ? g_strconcat(is_estimate ? "≈" : "", disk, NULL)
                                                : NULL);
    show_cell(row, COLUMN_ERROR,
              has_error(&now) ? g_strdup_printf(is_estimate ? "≈%.4f" : "%.5f", now.sampled)
                              : NULL);
    show_cell(row, COLUMN_SEAM,
              now.state == ROW_MEASURED ? g_strdup_printf("%.5f", now.seam) : NULL);
    widget_set_style(row->cells[COLUMN_FORMAT], "quiet", now.state == ROW_REFUSED);
    g_autofree char *tip = describe_row(&now, api);
    g_autofree char *valid = g_utf8_make_valid(tip, -1);
    gtk_widget_set_tooltip_text(gtk_widget_get_parent(row->bar), valid);
}

static double sort_key(const table_row *row, column order)
{
    if (order == COLUMN_FORMAT)
        return 0;
    if (order == COLUMN_ERROR)
        return has_error(&row->shown) ? row->shown.sampled : INFINITY;
    if (order == COLUMN_DISK)
        return row->shown.disk_bytes ? (double)row->shown.disk_bytes : INFINITY;
    if (order == COLUMN_SEAM)
        return row->shown.state == ROW_MEASURED ? row->shown.seam : INFINITY;
    return is_on_gpu(&row->shown) ? row->shown.bits_per_texel : INFINITY;
}

static int compare_rows(GtkListBoxRow *first, GtkListBoxRow *second, gpointer data)
{
    const table_row *a = row_of(first), *b = row_of(second);
    column order = ((format_table *)data)->order;
    if (order != COLUMN_FORMAT && sort_key(a, order) == sort_key(b, order))
        order = COLUMN_ERROR;
    double key_a = sort_key(a, order), key_b = sort_key(b, order);
    return key_a != key_b ? (key_a > key_b) - (key_a < key_b) : (int)a->index - (int)b->index;
}

static void show_numbers(format_table *self)
{
    comparison *table = self->model->table;
    bool has_changed = false;
    double worst = 1e-9;
    table_row *row;
    for (int i = 0; (row = row_at(self, i)); i++) {
        comparison_row now = comparison_row_at(table, row->index);
        if (!row->shown.format || now.state != row->shown.state ||
            now.sampled != row->shown.sampled || now.texture_bytes != row->shown.texture_bytes ||
            now.disk_bytes != row->shown.disk_bytes) {
            show_row(row, now, self->model->api);
            has_changed = true;
        }
        worst = MAX(worst, now.sampled);
    }
    if (!has_changed)
        return;
    for (int i = 0; (row = row_at(self, i)); i++)
        gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(row->bar), row->shown.sampled / worst);
    if (self->order != COLUMN_FORMAT)
        gtk_list_box_invalidate_sort(GTK_LIST_BOX(self->list));
    guint remaining = comparison_remaining(table);
    g_autofree char *text = remaining ? g_strdup_printf("Measuring, %u to go", remaining)
                                      : g_strdup_printf("%u formats", comparison_count(table));
    label_show(self->remaining, text);
    g_debug("table: %s", text);
}

static void list_rows(format_table *self)
{
    GtkListBox *list = GTK_LIST_BOX(self->list);
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, 0));)
        gtk_list_box_remove(list, GTK_WIDGET(row));
    lm_platform_info platform = catalog_platform(self->model->api, self->model->chosen.platform);
    choice_select(self->platform, platform.id ? platform.label : ANY_PLATFORM);
    const placed_mesh *mesh = document_mesh(self->model->map);
    bool has_seams = mesh && mesh->info.seams > 0;
    /* The seams' column takes the place of one that the size makes up for. */
    gtk_widget_set_visible(self->headings[COLUMN_SEAM], has_seams);
    gtk_widget_set_visible(self->headings[COLUMN_BITS], !has_seams);
    gtk_widget_set_size_request(
        gtk_widget_get_parent(self->scroller),
        PANEL_WIDTH + (has_seams ? COLUMNS[COLUMN_SEAM].width - COLUMNS[COLUMN_BITS].width : 0),
        -1);
    for (guint i = 0; i < comparison_count(self->model->table); i++) {
        const char *format = comparison_row_at(self->model->table, i).format;
        gtk_list_box_append(list, row_new(i, format_title(self->model->api, format),
                                          tiers_of_format(&platform, format), has_seams));
    }
}

/* New rows have no place until the window has been laid out again. */
static gboolean scroll_to_chosen(GtkWidget *scroller, GdkFrameClock *clock, gpointer data)
{
    (void)clock;
    format_table *self = data;
    GtkWidget *row = GTK_WIDGET(gtk_list_box_get_selected_row(GTK_LIST_BOX(self->list)));
    graphene_rect_t place;
    if (row && gtk_widget_get_height(row) == 0)
        return G_SOURCE_CONTINUE;
    if (row && gtk_widget_compute_bounds(row, self->list, &place))
        gtk_adjustment_clamp_page(
            gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(scroller)),
            place.origin.y - 3 * place.size.height, place.origin.y + 4 * place.size.height);
    return G_SOURCE_REMOVE;
}

static void select_chosen(format_table *self)
{
    GtkListBox *list = GTK_LIST_BOX(self->list);
    bool is_stored = session_shows_stored(self->model);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(self->stored), is_stored);
    gtk_widget_set_visible(self->stored, document_has_blocks(self->model->map));
    GtkListBoxRow *chosen = NULL;
    table_row *row;
    for (int i = 0; !is_stored && (row = row_at(self, i)); i++) {
        if (g_str_equal(row->shown.format, self->model->chosen.format))
            chosen = gtk_list_box_get_row_at_index(list, i);
    }
    if (chosen == gtk_list_box_get_selected_row(list))
        return;
    gtk_list_box_select_row(list, chosen);
    gtk_widget_add_tick_callback(self->scroller, scroll_to_chosen, self, NULL);
}

static void follow(void *data, unsigned changes)
{
    format_table *self = data;
    if (!self->model->map)
        return;
    self->is_updating = true;
    if (changes & CHANGED_PLATFORM)
        list_rows(self);
    show_numbers(self);
    if (changes & CHANGED_PREVIEW)
        select_chosen(self);
    self->is_updating = false;
}

/* ---- Input -------------------------------------------------------------------------------- */

static void choose_row(format_table *self, GtkListBoxRow *row)
{
    if (row && !self->is_updating)
        session_choose_format(self->model, row_of(row)->shown.format);
}

static void choose_stored(format_table *self, GtkToggleButton *button)
{
    if (self->is_updating)
        return;
    if (gtk_toggle_button_get_active(button))
        session_show_stored(self->model);
    else
        session_choose_format(self->model, self->model->chosen.format);
}

static void choose_platform(format_table *self)
{
    guint place = gtk_drop_down_get_selected(GTK_DROP_DOWN(self->platform));
    lm_platform_info platform = ABI_STRUCT(lm_platform_info);
    if (place > 0)
        self->model->api->platform_info(place - 1, &platform, NULL);
    if (!self->is_updating)
        session_choose_platform(self->model, platform.id);
}

static void choose_order(format_table *self, GtkWidget *button)
{
    self->order = GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(button), "column"));
    gtk_list_box_invalidate_sort(GTK_LIST_BOX(self->list));
}

static GtkWidget *platform_choice_new(format_table *self)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new();
    g_ptr_array_add(labels, ANY_PLATFORM);
    lm_platform_info platform = ABI_STRUCT(lm_platform_info);
    for (uint32_t i = 0; self->model->api->platform_info(i, &platform, NULL) == LM_OK; i++)
        g_ptr_array_add(labels, (gpointer)platform.label);
    GtkWidget *choice = choice_new((const char *const *)labels->pdata, labels->len, NULL);
    g_signal_connect_swapped(choice, "notify::selected", G_CALLBACK(choose_platform), self);
    return choice;
}

static GtkWidget *header_new(format_table *self)
{
    GtkWidget *header = box_new(GTK_ORIENTATION_HORIZONTAL, 0, "formats-header");
    for (column c = 0; c < COLUMN_COUNT; c++) {
        GtkWidget *title = label_new(COLUMNS[c].title, NULL);
        gtk_label_set_xalign(GTK_LABEL(title), c != COLUMN_FORMAT);
        GtkWidget *button = g_object_new(
            GTK_TYPE_TOGGLE_BUTTON, "child", title, "has-frame", FALSE, "hexpand",
            c == COLUMN_FORMAT, "active", c == COLUMN_FORMAT, "width-request", COLUMNS[c].width,
            "tooltip-text", COLUMNS[c].help, "group", gtk_widget_get_first_child(header), NULL);
        self->headings[c] = button;
        g_object_set_data(G_OBJECT(button), "column", GUINT_TO_POINTER(c));
        g_signal_connect_swapped(box_add(header, button), "clicked", G_CALLBACK(choose_order),
                                 self);
    }
    return header;
}

GtkWidget *format_table_new(session *model)
{
    format_table *self = g_new0(format_table, 1);
    self->model = model;
    GtkWidget *panel = box_new(GTK_ORIENTATION_VERTICAL, 0, NULL);
    g_object_set(panel, "width-request", PANEL_WIDTH, "hexpand", FALSE, NULL);
    GtkWidget *top = box_add(panel, box_new(GTK_ORIENTATION_VERTICAL, 6, "bar"));
    self->platform = platform_choice_new(self);
    form_add(top, "_Platform", self->platform, "Lists the formats that its GPUs sample");
    self->stored = box_add(top, gtk_toggle_button_new_with_label("Show the file as it is stored"));
    g_signal_connect_swapped(self->stored, "toggled", G_CALLBACK(choose_stored), self);

    box_add(panel, header_new(self));
    self->list = gtk_list_box_new();
    gtk_widget_add_css_class(self->list, "formats");
    gtk_list_box_set_sort_func(GTK_LIST_BOX(self->list), compare_rows, self, NULL);
    g_signal_connect_swapped(self->list, "row-selected", G_CALLBACK(choose_row), self);
    self->scroller =
        box_add(panel, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self->list, "vexpand", TRUE,
                                    "hscrollbar-policy", GTK_POLICY_NEVER, NULL));
    self->remaining = box_add(box_add(panel, box_new(GTK_ORIENTATION_HORIZONTAL, 0, "status")),
                              label_new(NULL, "quiet"));
    widget_follow(panel, model, follow, self);
    return panel;
}
