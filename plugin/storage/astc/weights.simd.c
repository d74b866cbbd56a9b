/* The weights that suit given endpoints. */
#include "storage/astc/search.h"

/* Holds a point that no texel cares about at the middle weight. */
#define IDLE_STIFFNESS 1e-9f
/* While the endpoints may still move, a point may lie this far outside the weights' range. */
#define LEEWAY 24.0f
#define OVER_RELAXATION 1.15f

typedef struct astc_point grid_point;

typedef struct weight_levels {
    const float *values;
    int count;
} weight_levels;

static weight_levels levels_of(const astc_search *s, const astc_recipe *recipe)
{
    return (weight_levels){s->plan->weights[recipe->weight_range],
                           astc_levels(recipe->weight_range)};
}

INLINE vfloat level_at(const float *values, int count, vint rank)
{
    if (count <= 8)
        return look_up_8(values, rank);
    if (count <= 16)
        return look_up_16(values, rank);
    return v_select(i_less(rank, i_splat(16)), look_up_16(values, rank & 15),
                    look_up_16(values + 16, rank & 15));
}

/* The levels are a little uneven, so both neighbours are looked at. */
INLINE vfloat nearest_level(weight_levels levels, vfloat weight)
{
    vint rank =
        v_to_int(v_clamp(weight * ((float)(levels.count - 1) / 64), 0, (float)(levels.count - 2)));
    vfloat below = level_at(levels.values, levels.count - 1, rank);
    vfloat above = level_at(levels.values + 1, levels.count - 1, rank);
    return v_select(v_less(weight + weight, below + above), below, above);
}

INLINE void project_texels(const astc_search *s, const astc_lines *lines, int regions, int channels)
{
    const astc_lanes *lanes = s->lanes;
    astc_grid_system *restrict system = s->system;
    for (int texel = 0, texels = s->texels; texel < texels; texel++) {
        vfloat stiffness = v_splat(IDLE_STIFFNESS), pull = v_splat(32 * IDLE_STIFFNESS);
        UNROLL
        for (int c = 0; c < channels; c++) {
            vfloat step = at_texel(lanes, regions, texel, lines->step[c]);
            vfloat lever = lanes->stiffness[texel][c] * step;
            stiffness += lever * step;
            pull +=
                lever * (lanes->aim[texel][c] - at_texel(lanes, regions, texel, lines->dark[c]));
        }
        system->stiffness[texel] = stiffness;
        system->pull[texel] = pull;
    }
}

static void project_plane(const astc_search *s, const astc_solution *solution, int plane)
{
    const astc_lanes *lanes = s->lanes;
    astc_lines lines;
    set_lines(lanes, solution->regions, &lines);
    for (int c = 0; c < 4 && lanes->planes == 2; c++)
        lines.step[c][0] = v_select(plane ? lanes->is_second[c] : mask_not(lanes->is_second[c]),
                                    lines.step[c][0], v_splat(0));
    if (lanes->channels == 4)
        project_texels(s, &lines, lanes->regions, 4);
    else if (lanes->regions == 1)
        project_texels(s, &lines, 1, 3);
    else if (lanes->regions == 2)
        project_texels(s, &lines, 2, 3);
    else
        project_texels(s, &lines, 3, 3);
}

INLINE vfloat load_point(grid_point *point, float share, vfloat stiffness, vfloat pull)
{
    vfloat lever = stiffness * share;
    point->own += lever * share;
    point->pull += pull * share;
    return lever;
}

INLINE vfloat total_coupling(const grid_point *p, int width)
{
    return (p->own + p->east) + (p->south_west + p->south) + (p->south_east + p[-1].east) +
           (p[1 - width].south_west + p[-width].south) + p[-1 - width].south_east;
}

/* Sums the texels' errors into the grid's normal equations, and guesses each point as the mean of
 * its texels. Returns the first point. */
static grid_point *load_grid(const astc_search *s, const astc_grid *grid)
{
    astc_grid_system *system = s->system;
    int width = grid->size.width;
    grid_point *points = system->points + GRID_MARGIN;
    for (int n = 0; n < grid->points; n++)
        points[n].own = points[n].pull = points[n].east = points[n].south_west = points[n].south =
            points[n].south_east = v_splat(0);
    for (int texel = 0, texels = s->texels; texel < texels; texel++) {
        astc_infill infill = grid->texels[texel];
        const float *share = infill.shares;
        vfloat stiffness = system->stiffness[texel], pull = system->pull[texel];
        grid_point *p = points + infill.first, *below = p + width;
        vfloat lever = load_point(p, share[0], stiffness, pull);
        if (share[1] + share[3] > 0) {
            vfloat right = load_point(p + 1, share[1], stiffness, pull);
            p->east += lever * share[1];
            if (share[2] + share[3] > 0) {
                below->east += load_point(below + 1, share[3], stiffness, pull) * share[2];
                p->south_east += lever * share[3];
                p[1].south_west += right * share[2];
                p[1].south += right * share[3];
            }
        }
        if (share[2] + share[3] > 0) {
            (void)load_point(below, share[2], stiffness, pull);
            p->south += lever * share[2];
        }
    }
    for (grid_point *p = points; p < points + grid->points; p++) {
        vfloat total = total_coupling(p, width), inverse = 1.0f / (total * p->own);
        p->inverse = total * inverse;
        p->value = p->pull * p->own * inverse;
    }
    return points;
}

INLINE vfloat neighbours_pull(const grid_point *p, int width)
{
    const grid_point *above = p - width, *below = p + width;
    return ((p->south_west * below[-1].value + p->south * below->value) +
            (p->south_east * below[1].value + p->east * p[1].value)) +
           ((above[1].south_west * above[1].value + above->south * above->value) +
            (above[-1].south_east * above[-1].value + p[-1].east * p[-1].value));
}

/* Every other point in turn, so that the processor need not wait for the last one's result. */
#define FOR_POINTS(p, points, grid)      \
    for (int odd_ = 0; odd_ < 2; odd_++) \
        for (grid_point *p = (points) + odd_; p < (points) + (grid)->points; p += 2)

/* A sweep of successive over-relaxation. */
static void relax_grid(const astc_grid *grid, grid_point *points, float leeway)
{
    const int width = grid->size.width;
    FOR_POINTS(p, points, grid)
    {
        vfloat ideal = (p->pull - neighbours_pull(p, width)) * p->inverse;
        p->value = v_clamp(p->value + OVER_RELAXATION * (ideal - p->value), -leeway, 64 + leeway);
    }
}

/* Each point makes up for the rounding of those before it. */
static void round_grid(const astc_grid *grid, grid_point *points, weight_levels levels)
{
    const int width = grid->size.width;
    FOR_POINTS(p, points, grid)
    p->value = nearest_level(levels, (p->pull - neighbours_pull(p, width)) * p->inverse);
}

vfloat KERNEL(least_grid_error)(const astc_search *s, const astc_grid *grid)
{
    grid_point *points = load_grid(s, grid);
    relax_grid(grid, points, LEEWAY);
    vfloat error = {0};
    for (const grid_point *p = points; p < points + grid->points; p++) {
        const grid_point *below = p + grid->size.width;
        vfloat coupled = (p->south_west * below[-1].value + p->south * below->value) +
                         (p->south_east * below[1].value + p->east * p[1].value);
        error += p->value * (p->own * p->value + 2.0f * (coupled - p->pull));
    }
    return error;
}

/* A coarse grid spans more or less than its texels do. This makes it fill the weights' range, but
 * for points that matter too little; the next fit moves the endpoints to match. */
static void stretch_grid(const astc_grid *grid, grid_point *points, weight_levels levels)
{
    vfloat mean = {0}, low = v_splat(32), high = v_splat(32);
    for (int n = 0; n < grid->points; n++)
        mean += points[n].own;
    vfloat slack =
        v_sqrt(mean * (1.0f / (float)grid->points)) * (0.25f * 64 / (float)(levels.count - 1));
    for (int n = 0; n < grid->points; n++) {
        vfloat give = slack * rough_inverse_root(points[n].own);
        low = v_min(low, points[n].value + give);
        high = v_max(high, points[n].value - give);
    }
    vfloat gain = 64.0f / v_max(high - low, v_splat(8));
    for (grid_point *p = points; p < points + grid->points; p++) {
        p->value = (p->value - low) * gain;
        p->pull = (p->pull - low * total_coupling(p, grid->size.width)) * gain;
    }
}

static void fit_grid(const astc_search *s, const astc_recipe *recipe, astc_start start, vfloat *out)
{
    const astc_grid *grid = grid_of(s, recipe);
    grid_point *points = load_grid(s, grid);
    if (start == START_FROM_GRID) {
        for (int n = 0; n < grid->points; n++)
            points[n].value = out[n];
    } else {
        for (int sweep = 0; sweep < 2; sweep++)
            relax_grid(grid, points, start == START_STRETCHED ? LEEWAY : 0);
    }
    if (start == START_STRETCHED) {
        stretch_grid(grid, points, levels_of(s, recipe));
        relax_grid(grid, points, 0);
    }
    round_grid(grid, points, levels_of(s, recipe));
    for (int n = 0; n < grid->points; n++)
        out[n] = points[n].value;
}

static void spread_plane(const astc_search *s, const astc_grid *grid, const vfloat *points,
                         vfloat *restrict weights)
{
    if (grid->is_full) {
        for (int texel = 0, texels = s->texels; texel < texels; texel++)
            weights[texel] = points[texel];
        return;
    }
    for (int texel = 0, texels = s->texels; texel < texels; texel++) {
        const float *share = grid->texels[texel].shares;
        const vfloat *p = points + grid->texels[texel].first;
        int right = share[1] + share[3] > 0, below = share[2] + share[3] > 0 ? grid->size.width : 0;
        vfloat sum = (p[0] * share[0] + p[right] * share[1]) +
                     (p[below] * share[2] + p[below + right] * share[3]);
        weights[texel] = i_to_float(v_to_int(sum + 0.5f));
    }
}

void KERNEL(spread_weights)(const astc_search *s, const astc_grid *grid, const vfloat *points)
{
    for (int plane = 0; plane < s->lanes->planes; plane++)
        spread_plane(s, grid, points + plane * grid->points, s->lanes->weights[plane]);
}

void KERNEL(find_weights)(const astc_search *s, const astc_recipe *recipe, astc_start start,
                          astc_solution *solution)
{
    const astc_grid_system *system = s->system;
    weight_levels levels = levels_of(s, recipe);
    for (int plane = 0; plane < recipe->planes; plane++) {
        vfloat *restrict points = solution->grid + plane * grid_of(s, recipe)->points;
        project_plane(s, solution, plane);
        if (!grid_of(s, recipe)->is_full)
            fit_grid(s, recipe, start, points);
        else
            for (int texel = 0, texels = s->texels; texel < texels; texel++)
                points[texel] =
                    nearest_level(levels, system->pull[texel] / system->stiffness[texel]);
    }
    KERNEL(spread_weights)(s, grid_of(s, recipe), solution->grid);
}

/* Points of one parity in x and in y share no texel, so one decoding tries a step of them all. */
typedef struct point_class {
    int plane, every_x, every_y, x, y;
} point_class;

static bool is_in_class(const astc_grid *grid, const point_class *set, int point)
{
    return point % grid->size.width % set->every_x == set->x &&
           point / grid->size.width % set->every_y == set->y;
}

static void step_class(const astc_search *s, const astc_recipe *recipe, const point_class *set,
                       astc_solution *solution)
{
    const astc_grid *grid = grid_of(s, recipe);
    weight_levels levels = levels_of(s, recipe);
    grid_point *trials = s->system->points + GRID_MARGIN;
    vfloat *errors = s->system->pull, *points = solution->grid + set->plane * grid->points;
    bool moves[GRID_ROOM] = {0};
    for (int n = 0; n < grid->points; n++) {
        moves[n] = is_in_class(grid, set, n);
        trials[n].value = points[n];
        trials[n].inverse = v_round(points[n] * ((float)(levels.count - 1) / 64)); /* its rank */
        trials[n].own = v_splat(NO_FIT);
    }
    static const float steps[] = {0, -1, 1};
    for (int step = 0; step < 3; step++) {
        for (int n = 0; n < grid->points; n++)
            if (moves[n]) {
                vfloat rank =
                    v_clamp(trials[n].inverse + steps[step], 0, (float)(levels.count - 1));
                points[n] = level_at(levels.values, levels.count, v_to_int(rank));
                trials[n].pull = v_splat(0);
            }
        KERNEL(spread_weights)(s, grid, solution->grid);
        (void)KERNEL(judge_astc)(s, solution->regions, errors);
        for (int texel = 0; texel < s->texels; texel++)
            for (int k = 0; k < 4; k++) {
                int n = grid->texels[texel].first + k / 2 * grid->size.width + k % 2;
                if (grid->texels[texel].shares[k] > 0 && moves[n])
                    trials[n].pull += errors[texel];
            }
        for (int n = 0; n < grid->points; n++)
            if (moves[n]) {
                trials[n].value =
                    v_select(v_less(trials[n].pull, trials[n].own), points[n], trials[n].value);
                trials[n].own = v_min(trials[n].own, trials[n].pull);
            }
    }
    for (int n = 0; n < grid->points; n++)
        points[n] = trials[n].value;
}

void KERNEL(polish_weights)(const astc_search *s, const astc_recipe *recipe,
                            astc_solution *solution)
{
    astc_size grid = grid_of(s, recipe)->size, block = s->plan->size;
    point_class set = {0, grid.width < block.width ? 2 : 1, grid.height < block.height ? 2 : 1, 0,
                       0};
    for (; set.plane < recipe->planes; set.plane++)
        for (set.y = 0; set.y < set.every_y; set.y++)
            for (set.x = 0; set.x < set.every_x; set.x++)
                step_class(s, recipe, &set, solution);
    KERNEL(spread_weights)(s, grid_of(s, recipe), solution->grid);
}
