/* The map's histogram, with the range that the encoding can store. */
#include <math.h>

#include "ui/drawing.h"
#include "ui/editor.h"

enum { HEIGHT = 104, AXIS_HEIGHT = 18, COLOUR_BARS = 0x7fb0f5, COLOUR_CLIPPED = 0xf0623a };

typedef struct histogram_view {
    session *model;
    GtkWidget *area;
    float max_light; /* 0 while it is not known */
} histogram_view;

typedef struct plot {
    double lowest, highest; /* stops */
    double width, height;
} plot;

static double x_of(const plot *box, double stop)
{
    return (stop - box->lowest) / (box->highest - box->lowest) * box->width;
}

static plot plot_for(const histogram *light, float max_light, int width)
{
    const double least_stops = 8, reach = 4;
    double top = light->lit ? log2f(light->brightest) : 0;
    /* A limit far above the light, as that of half floats, would squeeze the bars. */
    if (max_light > 0 && log2f(max_light) < top + reach)
        top = MAX(top, log2f(max_light));
    double lowest = MIN(histogram_stop_at(light, 0.002), top - least_stops);
    return (plot){lowest - 0.5, top + 1, width, HEIGHT - AXIS_HEIGHT};
}

static void draw_bars(cairo_t *cr, const plot *box, const histogram *light, double limit_x)
{
    uint64_t tallest = 1;
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++)
        tallest = MAX(tallest, light->bins[bin]);
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++) {
        if (light->bins[bin] == 0)
            continue;
        double left =
            x_of(box, (double)HISTOGRAM_LOWEST_STOP + (double)bin / (double)BINS_PER_STOP);
        double right =
            x_of(box, (double)HISTOGRAM_LOWEST_STOP + (bin + 1.0) / (double)BINS_PER_STOP);
        /* The root keeps the few brightest texels in sight. */
        double bar = 1 + (box->height - 22) * sqrt((double)light->bins[bin] / (double)tallest);
        draw_colour(cr, left >= limit_x ? COLOUR_CLIPPED : COLOUR_BARS, 1);
        cairo_rectangle(cr, round(left), box->height - bar, round(right) - round(left), bar);
        cairo_fill(cr);
    }
}

static void draw_axis(cairo_t *cr, GtkWidget *area, const plot *box)
{
    const double margin = 14, stops_per_decade = G_LN10 / G_LN2;
    int every = box->highest - box->lowest > 18 ? 2 : 1;
    for (int decade = -8; decade <= 4; decade += every) {
        double x = round(x_of(box, decade * stops_per_decade));
        if (x < margin || x > box->width - margin)
            continue;
        g_autofree char *text = g_strdup_printf("%g", pow(10, decade));
        draw_colour(cr, COLOUR_QUIET, 1);
        draw_text(cr, area, text, x, box->height + 3, 0.5);
        draw_colour(cr, COLOUR_WHITE, 0.08);
        cairo_rectangle(cr, x, 0, 1, box->height);
        cairo_fill(cr);
    }
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    (void)height;
    const histogram_view *self = data;
    if (!self->model->map)
        return;
    const histogram *light = &self->model->map->light;
    plot box = plot_for(light, self->max_light, width);
    double limit_x = self->max_light > 0 ? round(x_of(&box, log2f(self->max_light))) : INFINITY;
    draw_rounded(cr, 0, 0, width, box.height, 4);
    draw_colour(cr, COLOUR_BACKDROP, 1);
    cairo_fill(cr);
    draw_axis(cr, GTK_WIDGET(area), &box);
    draw_bars(cr, &box, light, limit_x);
    if (self->max_light <= 0)
        return;
    limit_x = CLAMP(limit_x, 0, width);
    draw_colour(cr, COLOUR_CLIPPED, 0.16);
    cairo_rectangle(cr, limit_x, 0, width - limit_x, box.height);
    cairo_fill(cr);
    draw_colour(cr, COLOUR_CLIPPED, 1);
    cairo_rectangle(cr, limit_x, 0, 1, box.height);
    cairo_fill(cr);
    g_autofree char *text = g_strdup_printf("stores up to %.5g", (double)self->max_light);
    bool is_left = limit_x > width / 2.0;
    draw_colour(cr, COLOUR_WHITE, 0.9);
    draw_text(cr, GTK_WIDGET(area), text, limit_x + (is_left ? -6 : 6), 3, is_left);
}

static void follow(void *data, unsigned changes)
{
    histogram_view *self = data;
    const preview *shown = self->model->preview;
    lm_codec_info info = ABI_STRUCT(lm_codec_info);
    if (shown && preview_is_analysed(shown))
        self->model->api->codec_info(preview_facts_of(shown)->codec, &info, NULL);
    if (info.max_light != self->max_light || changes & CHANGED_DOCUMENT)
        gtk_widget_queue_draw(self->area);
    self->max_light = info.max_light;
}

GtkWidget *histogram_view_new(session *model)
{
    histogram_view *self = g_new0(histogram_view, 1);
    self->model = model;
    self->area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", HEIGHT, "tooltip-text",
                              "The brightest channel of each covered texel, in linear light", NULL);
    gtk_widget_add_css_class(self->area, "chart");
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->area), draw, self, NULL);
    widget_follow(self->area, model, follow, self);
    return self->area;
}
