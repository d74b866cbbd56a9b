#include "mesh/draw.h"

/* Here texel centres lie at whole numbers, so a sampler blends the same four texels all over a unit
 * square: a cell. */

/* A triangle with next to no area is given this width. */
#define HAIRLINE 0x1p-10
/* Less than this share of a cell or a triangle is a rounding error. */
#define LEAST_SHARE 1e-9

/* The integrals of 1, x, y and x y over a part of a cell. */
typedef struct moments {
    double area, x, y, xy;
} moments;

typedef struct drawing {
    const patch *out;
    area cells;
    point corners[3];
    double turn, density;
    const triangle *normals; /* NULL if none are wanted */
} drawing;

static void add_to_texel(const drawing *d, int x, int y, double weight, const double normal[3])
{
    const patch_shape *s = &d->out->shape;
    x = (x < 0 ? 0 : x < s->level_width ? x : s->level_width - 1) - s->x;
    y = (y < 0 ? 0 : y < s->level_height ? y : s->level_height - 1) - s->y;
    if (x < 0 || y < 0 || x >= s->width || y >= s->height || weight < 1e-20)
        return;
    int at = y * d->out->stride + x;
    d->out->weight[at] += (float)weight;
    for (int c = 0; c < 3 && d->normals; c++)
        d->out->channel[c][at] += (float)(weight * normal[c]);
}

static void find_normal(const drawing *d, point at, double normal[3])
{
    const point *p = d->corners;
    for (int k = 0; k < 3; k++) {
        double share = clamped(turn_of(at, p[(k + 1) % 3], p[(k + 2) % 3]) / d->turn, 0, 1);
        for (int c = 0; c < 3; c++)
            normal[c] += share * d->normals->normal[k][c];
    }
}

static void add_to_cell(const drawing *d, int column, int row, moments m)
{
    const double shares[4] = {m.area - m.x - m.y + m.xy, m.x - m.xy, m.y - m.xy, m.xy};
    const double noise = LEAST_SHARE * least(magnitude(d->turn), 1) + 1e-14;
    double normal[3] = {0}, sign = d->turn < 0 ? -1 : 1;
    if (d->normals && m.area * sign > noise)
        find_normal(d, (point){column + m.x / m.area, row + m.y / m.area}, normal);
    for (int tap = 0; tap < 4; tap++)
        if (shares[tap] * sign > noise)
            add_to_texel(d, column + tap % 2, row + tap / 2, shares[tap] * d->density, normal);
}

/* What lies between a cell's left side and a line within the cell, signed by the line's direction.
 * Simpson's rule is exact for these. */
static void add_left_of(moments *m, point a, point b)
{
    double sixth = (b.y - a.y) / 6, x = a.x + b.x, y = a.y + b.y;
    m->area += sixth * 3 * x;
    m->x += sixth / 2 * (a.x * a.x + x * x + b.x * b.x);
    m->y += sixth * (a.x * a.y + x * y + b.x * b.y);
    m->xy += sixth / 2 * (a.x * a.x * a.y + x * x * y / 2 + b.x * b.x * b.y);
}

static void add_whole_width(moments *m, double top, double bottom)
{
    double height = bottom - top, y = height * (top + bottom) / 2;
    *m = (moments){m->area + height, m->x + height / 2, m->y + y, m->xy + y / 2};
}

/* The same for a line that may run on past the cell's left and right sides. */
static void add_line(moments *m, point a, point b)
{
    if (a.x <= 0 && b.x <= 0)
        return;
    if (a.x >= 1 && b.x >= 1) {
        add_whole_width(m, a.y, b.y);
        return;
    }
    point from = {clamped(a.x, 0, 1), a.y}, to = {clamped(b.x, 0, 1), b.y};
    if (from.x != a.x || to.x != b.x) {
        double slope = (b.y - a.y) / (b.x - a.x);
        from.y += (from.x - a.x) * slope;
        to.y += (to.x - b.x) * slope;
    }
    add_left_of(m, from, to);
    if (a.x > 1 || b.x > 1)
        add_whole_width(m, a.x > 1 ? a.y : to.y, a.x > 1 ? from.y : b.y);
}

static void draw_row(const drawing *d, int row)
{
    point lines[3][2];
    int count = 0;
    double left = 1e9, right = -1e9;
    for (int k = 0; k < 3; k++) {
        point a = d->corners[k], b = d->corners[(k + 1) % 3];
        double from = clamped(a.y, row, row + 1), to = clamped(b.y, row, row + 1);
        if (from == to)
            continue;
        double slope = (b.x - a.x) / (b.y - a.y);
        point *line = lines[count++];
        line[0] = (point){a.x + (from - a.y) * slope, from - row};
        line[1] = (point){b.x + (to - b.y) * slope, to - row};
        left = least(left, least(line[0].x, line[1].x));
        right = most(right, most(line[0].x, line[1].x));
    }
    int end = d->cells.x + d->cells.width, last = whole_within(right, d->cells.x - 1, end - 1);
    for (int column = whole_within(left, d->cells.x, end); column <= last; column++) {
        moments m = {0};
        for (int n = 0; n < count; n++)
            add_line(&m, (point){lines[n][0].x - column, lines[n][0].y},
                     (point){lines[n][1].x - column, lines[n][1].y});
        add_to_cell(d, column, row, m);
    }
}

/* Its surface is still seen, all of it from one line or point of the map. */
static void widen_if_flat(point corners[3])
{
    if (magnitude(turn_of(corners[0], corners[1], corners[2])) >= HAIRLINE * HAIRLINE)
        return;
    int first = 0;
    double longest = 0;
    for (int k = 0; k < 3; k++) {
        double length = distance(corners[k], corners[(k + 1) % 3]);
        first = length > longest ? k : first;
        longest = most(length, longest);
    }
    point a = corners[first], *b = &corners[(first + 1) % 3];
    if (longest < HAIRLINE)
        *b = (point){a.x + (longest = HAIRLINE), a.y};
    point middle = between(a, *b, distance(a, corners[(first + 2) % 3]) / longest);
    corners[(first + 2) % 3] = (point){middle.x - (b->y - a.y) * HAIRLINE / longest,
                                       middle.y + (b->x - a.x) * HAIRLINE / longest};
}

/* A long triangle's box meets many patches that the triangle misses. */
static bool misses_cells(const drawing *d)
{
    const area *c = &d->cells;
    bool misses = false;
    for (int k = 0; k < 3; k++) {
        point a = d->corners[k], b = d->corners[(k + 1) % 3];
        point innermost = {(b.y - a.y) * d->turn < 0 ? c->x + c->width + 1 : c->x - 1,
                           (b.x - a.x) * d->turn > 0 ? c->y + c->height + 1 : c->y - 1};
        misses |= turn_of(a, b, innermost) * d->turn < 0;
    }
    return misses;
}

static void draw_triangle(drawing *d, double weight)
{
    const point *p = d->corners;
    widen_if_flat(d->corners);
    d->turn = turn_of(p[0], p[1], p[2]);
    d->density = 2 * weight / d->turn;
    int end = d->cells.y + d->cells.height;
    int first = whole_within(least(least(p[0].y, p[1].y), p[2].y), d->cells.y, end);
    int last = whole_within(most(most(p[0].y, p[1].y), p[2].y), d->cells.y - 1, end - 1);
    if (last - first > 2 && misses_cells(d))
        return;
    for (int row = first; row <= last; row++)
        draw_row(d, row);
}

static void normalise_normals(const patch *out)
{
    FOR_PATCH (at, out, 1) {
        double squares = 0;
        for (int c = 0; c < 3; c++)
            squares += (double)out->channel[c][at] * out->channel[c][at];
        double scale = squares > 0 ? 1 / __builtin_sqrt(squares) : 0;
        for (int c = 0; c < 3; c++) {
            double part = out->channel[c][at] * scale;
            out->channel[c][at] = magnitude(part) < 1e-9 ? 0 : (float)part;
        }
    }
}

bool draw_surface(const atlas *a, uint32_t page, bool has_normals, const patch *out)
{
    const patch_shape *s = &out->shape;
    FOR_PATCH (at, out, 1) {
        out->weight[at] = 0;
        for (int c = 0; c < 3 && has_normals; c++)
            out->channel[c][at] = 0;
    }
    point scale = {(double)s->level_width / a->size.width,
                   (double)s->level_height / a->size.height};
    drawing d = {.out = out, .cells = {s->x - 1, s->y - 1, s->width + 1, s->height + 1}};
    atlas_search search =
        search_atlas(a, page, (point){(s->x - 1) / scale.x, (s->y - 1) / scale.y},
                     (point){(s->x + s->width + 1) / scale.x, (s->y + s->height + 1) / scale.y});
    const laid_triangle *t;
    for (uint32_t n = 0; (t = next_triangle(&search)); n++) {
        if (is_cancelled_at(a->cancelled, n))
            return false;
        for (int k = 0; k < 3; k++)
            d.corners[k] = (point){t->at[k][0] * scale.x - 0.5, t->at[k][1] * scale.y - 0.5};
        d.normals = has_normals ? &a->mesh->triangles.items[t->index] : NULL;
        draw_triangle(&d, t->weight * scale.x * scale.y);
    }
    if (has_normals)
        normalise_normals(out);
    return true;
}
