#include "mesh/fill.h"

/* Light passes through at most so many black charts in a row. */
enum { MOST_STEPS = 16 };
/* Light may jump at a crease, so it counts only where no seam does. */
#define CREASE_TRUST 0x1p-10f

static const taps *own_taps(const seam_points *p, const rim_point *rim)
{
    return &p->points.items[rim->point].sides[rim->side];
}

typedef struct chart_shares {
    float all, black;
} chart_shares;

static void mark_holes(const seam_points *p, const vfloat *light, float exposure,
                       const float *weights, chart_shares *charts, bool *is_hole)
{
    for (int is_marking = 0; is_marking < 2; is_marking++)
        for (const rim_point *rim = p->rims.items; rim != p->rims.items + p->rims.count; rim++) {
            const taps *t = own_taps(p, rim);
            chart_shares *chart = &charts[rim->chart];
            for (int n = 0; n < 4; n++) {
                uint32_t texel = t->texels[n];
                /* A texel that mostly shows a larger chart is that chart's shadow. */
                bool is_missed =
                    is_black(light[texel][0] + light[texel][1] + light[texel][2], exposure) &&
                    weights[texel] < p->tiny_charts.items[rim->chart].weight + 0.5f;
                if (is_marking) {
                    is_hole[texel] |= is_missed && chart->black > chart->all / 4;
                } else {
                    chart->all += shares_of(t)[n];
                    chart->black += is_missed ? shares_of(t)[n] : 0;
                }
            }
        }
}

bool find_holes(const seam_points *p, const vfloat *light, float exposure, const float *weights,
                bool *is_hole)
{
    chart_shares *charts =
        allocate_filled(p->texels.allocator, p->tiny_charts.count, sizeof *charts, 0);
    if (!charts)
        return false;
    if (p->rims.count)
        mark_holes(p, light, exposure, weights, charts, is_hole);
    release_aligned(p->texels.allocator, charts);
    return true;
}

typedef struct mean {
    vfloat sum;
    float weight;
} mean;

typedef struct chart_fill {
    mean light;
    bool has_holes;
    int step; /* in which it was filled, from 1; 0 if it was not */
} chart_fill;

typedef struct filler {
    const seam_points *points;
    const bool *is_hole;
    vfloat *values;
    chart_fill *charts;
    mean *texels;
} filler;

static void add_to_mean(mean *m, vfloat value, float weight)
{
    m->sum += value * weight;
    m->weight += weight;
}

/* The light across a rim, if the chart there had any before `step`. Its weight is 0 if not. */
static mean light_across(const filler *f, const rim_point *rim, int step)
{
    const seam_point *at = &f->points->points.items[rim->point];
    const chart_fill *other = rim->neighbour == NO_INDEX ? NULL : &f->charts[rim->neighbour];
    float weight = at->weight * (rim->kind == RIM_SEAM ? 1 : CREASE_TRUST);
    if (rim->kind == RIM_OPEN ||
        (other && other->has_holes && !(other->step && other->step < step)))
        return (mean){0};
    return (mean){other && other->has_holes ? other->light.sum / other->light.weight
                                            : blend_taps(&at->sides[!rim->side], f->values),
                  weight};
}

/* Returns how many charts it filled. */
static uint32_t take_step(const filler *f, int step)
{
    uint32_t filled = 0;
    for (uint32_t n = 0; n < f->points->rims.count; n++) {
        const rim_point *rim = &f->points->rims.items[n];
        chart_fill *chart = &f->charts[rim->chart];
        if (!chart->has_holes || (chart->step && chart->step < step))
            continue;
        mean across = light_across(f, rim, step);
        if (across.weight == 0)
            continue;
        add_to_mean(&chart->light, across.sum, across.weight);
        filled += chart->step == 0;
        chart->step = step;
    }
    return filled;
}

/* Each hole takes the light across the nearest rims, or else its chart's mean. */
static void write_holes(const filler *f)
{
    const seam_points *p = f->points;
    for (uint32_t n = 0; n < p->rims.count; n++) {
        const rim_point *rim = &p->rims.items[n];
        const chart_fill *chart = &f->charts[rim->chart];
        if (!chart->step)
            continue;
        mean across = light_across(f, rim, MOST_STEPS + 1);
        if (across.weight == 0)
            across = (mean){chart->light.sum / chart->light.weight, 0x1p-40f};
        const taps *t = own_taps(p, rim);
        for (int tap = 0; tap < 4; tap++)
            add_to_mean(&f->texels[t->texels[tap]], across.sum,
                        across.weight * (shares_of(t)[tap] + 0x1p-6f));
    }
    for (uint32_t n = 0; n < p->texels.count; n++)
        if (f->is_hole[n] && f->texels[n].weight > 0)
            f->values[n] = f->texels[n].sum / f->texels[n].weight;
}

/* Returns how many charts it filled. */
static uint32_t fill_charts(const filler *f)
{
    const seam_points *p = f->points;
    for (uint32_t n = 0; n < p->rims.count; n++)
        for (int tap = 0; tap < 4; tap++)
            f->charts[p->rims.items[n].chart].has_holes |=
                f->is_hole[own_taps(p, &p->rims.items[n])->texels[tap]];
    uint32_t filled = 0, more = 1;
    for (int step = 1; step <= MOST_STEPS && more; step++)
        filled += more = take_step(f, step);
    write_holes(f);
    return filled;
}

bool fill_holes(const seam_points *p, const bool *is_hole, vfloat *values, uint32_t *filled_charts)
{
    const lm_allocator *allocator = p->texels.allocator;
    filler f = {p, is_hole, values,
                allocate_filled(allocator, p->tiny_charts.count, sizeof *f.charts, 0),
                allocate_filled(allocator, p->texels.count, sizeof *f.texels, 0)};
    bool has_memory = f.charts && f.texels;
    if (has_memory)
        *filled_charts = fill_charts(&f);
    release_aligned(allocator, f.charts);
    release_aligned(allocator, f.texels);
    return has_memory;
}
