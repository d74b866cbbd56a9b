/* Runs an RGBM storage's passes over a patch, and tells each block of its neighbours. */
#include "search/split.h"

#include <assert.h>

typedef struct split_field {
    const split_rules *rules;
    patch values; /* with the guide in channel 3, and the source's weights */
    patch chosen; /* the blended forms and m that the blocks hold, once a sweep has begun */
} split_field;

INLINE void find_values(const transfer *t, split_rules rules, patch source, patch values)
{
    FOR_PATCH (at, &source, LANES) {
        vfloat peak = {0};
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat value = value_of_light(t, v_load(source.channel[c] + at));
            v_store(values.channel[c] + at, value);
            peak = v_max(peak, value);
        }
        v_store(values.channel[3] + at, v_clamp(peak * rules.headroom, rules.least_guide, 1));
    }
}

INLINE void load_target(const transfer *coding, const split_field *field, const batch *b,
                        block_target *target)
{
    const transfer t = *coding;
    const display_curve curve = field->rules->curve;
    const float unit = field->rules->unit;
    const patch *values = &field->values;
    vfloat value[3][BLOCK_TEXELS], brightest = {0};
    load_texels(b, values->weight, values->stride, target->coverage);
    load_texels(b, values->channel[3], values->stride, target->guide);
    for (int c = 0; c < 3; c++) {
        load_texels(b, values->channel[c], values->stride, value[c]);
        for (int i = 0; i < BLOCK_TEXELS; i++)
            brightest = v_max(brightest, value[c][i]);
    }
    vfloat darkest = v_min(darkest_weighed_value(&t, &curve), brightest * 0.3f + 1e-4f);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        /* Corners would be glad of some light in a black texel beside a chart, but it would leak.
         */
        vmask is_black = v_less_equal(value[0][i] + value[1][i] + value[2][i], brightest * 0.1f);
        if (field->rules->is_magnified)
            target->coverage[i] = v_select(is_black, target->coverage[i] * 40, target->coverage[i]);
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat slope =
                rough_slope_by_value(&t, &curve, v_max(value[c][i], darkest)) * (1 / unit);
            target->value[i][c] = value[c][i] * unit;
            target->weight[i][c] = slope * slope * target->coverage[i];
        }
    }
}

/* A block and the ring of texels around it. */
enum { RING_SIDE = 6 };
typedef vfloat ring_plane[RING_SIDE][RING_SIDE];

static void load_ring(const batch *b, const float *plane, int stride, ring_plane out)
{
    for (ptrdiff_t y = 0; y < RING_SIDE; y++) {
        gather_quads(plane + (y - 1) * stride - 1, b->source_offsets, out[y]);
        gather_quads(plane + (y - 1) * stride + 1, b->source_offsets, out[y] + 2);
    }
}

/* Each corner's sum of the four texels around it. */
INLINE void sum_corners(ring_plane plane, vfloat sums[BLOCK_CORNERS])
{
    UNROLL
    for (int x = 0; x < 5; x++) {
        vfloat above = plane[0][x] + plane[0][x + 1];
        UNROLL
        for (int y = 0; y < 5; y++) {
            vfloat below = plane[y + 1][x] + plane[y + 1][x + 1];
            sums[5 * y + x] = above + below;
            above = below;
        }
    }
}

/* Whether the texels before and past each block, along x and along y, lie in another cell. */
static void find_cell_edges(const block_visit *visit, vmask is_foreign[2][RING_SIDE])
{
    vint place[2] = {{0}};
    for (int lane = 0; lane < visit->batch.count; lane++) {
        place[0][lane] = visit->numbers[lane] % visit->run->blocks->columns;
        place[1][lane] = visit->numbers[lane] / visit->run->blocks->columns;
    }
    const int last[2] = {visit->run->blocks->columns - 1, visit->run->blocks->rows - 1};
    const int last_in_cell[2] = {CELL_WIDTH / 4 - 1, CELL_HEIGHT / 4 - 1};
    memset(is_foreign, 0, 2 * sizeof *is_foreign);
    for (int axis = 0; axis < 2; axis++) {
        is_foreign[axis][0] = i_equal(place[axis] & last_in_cell[axis], i_splat(0));
        is_foreign[axis][RING_SIDE - 1] =
            i_equal(place[axis] & last_in_cell[axis], i_splat(last_in_cell[axis])) |
            i_equal(place[axis], i_splat(last[axis]));
    }
}

/* Sums one part of the ring's splits. `guided` is what the guide makes of it, and is spoilt. */
static void sum_outside(const split_field *field, const block_visit *visit,
                        vmask is_foreign[2][RING_SIDE], int part, ring_plane guided,
                        block_target *target)
{
    if (visit->run->pass->neighbours == CHOSEN_NEIGHBOURS) {
        ring_plane chosen;
        load_ring(&visit->batch, field->chosen.channel[part], field->chosen.stride, chosen);
        for (int y = 0; y < RING_SIDE; y++)
            for (int x = 0; x < RING_SIDE; x += y % (RING_SIDE - 1) ? RING_SIDE - 1 : 1)
                guided[y][x] =
                    v_select(is_foreign[0][x] | is_foreign[1][y], guided[y][x], chosen[y][x]);
    }
    for (int i = 0; i < BLOCK_TEXELS; i++)
        guided[1 + i / 4][1 + i % 4] = v_splat(0);
    vfloat sums[BLOCK_CORNERS];
    sum_corners(guided, sums);
    for (int n = 0; n < BLOCK_CORNERS; n++)
        target->outside[n][part] = sums[n];
}

INLINE void load_corners(const transfer *t, const split_field *field, const block_visit *visit,
                         block_target *target)
{
    const split_rules rules = *field->rules;
    const patch *values = &field->values;
    const bool is_srgb = t->curve == CURVE_SRGB;
    vmask is_foreign[2][RING_SIDE];
    ring_plane ring, squares, per_guide;
    vfloat weights[BLOCK_CORNERS], sums[BLOCK_CORNERS], square_sums[BLOCK_CORNERS];
    find_cell_edges(visit, is_foreign);
    load_ring(&visit->batch, values->weight, values->stride, ring);
    sum_corners(ring, weights);
    load_ring(&visit->batch, values->channel[3], values->stride, ring);
    for (int y = 0; y < RING_SIDE; y++)
        for (int x = 0; x < RING_SIDE; x++)
            per_guide[y][x] =
                x % (RING_SIDE - 1) && y % (RING_SIDE - 1) ? v_splat(0) : rules.unit / ring[y][x];
    sum_outside(field, visit, is_foreign, 3, ring, target);

    /* Where m can reach 0, black is taken to have a bright shade. A block then gives its own black
     * no m at such an edge, and so no light appears between the two, whatever lies there. */
    const float tint = 1e-4f / rules.headroom;
    const vfloat per_darkest = 0.25f / darkest_weighed_value(t, &rules.curve);
    const float share = 0.25f * corner_share(rules.is_magnified);
    for (int c = 0; c < 3; c++) {
        load_ring(&visit->batch, values->channel[c], values->stride, ring);
        sum_corners(ring, sums);
        for (int i = 0; i < BLOCK_TEXELS; i++)
            target->shown[i][c] = display_of_value(t, &rules.curve, ring[1 + i / 4][1 + i % 4]);
        for (int y = 0; y < RING_SIDE; y++)
            for (int x = 0; x < RING_SIDE; x++) {
                squares[y][x] = ring[y][x] * ring[y][x];
                ring[y][x] = blended_form(is_srgb, (ring[y][x] + tint) * per_guide[y][x]);
            }
        sum_corners(squares, square_sums);
        for (int n = 0; n < BLOCK_CORNERS; n++) {
            /* For texel centres, faint light between black texels is not worth any error. */
            vfloat lit = v_min(sums[n] * per_darkest, v_splat(1));
            vfloat weight = rules.is_magnified ? weights[n] : weights[n] * lit * lit;
            aim_corner(t, &rules.curve, rules.unit, sums[n], square_sums[n], weight * share, c,
                       &target->corners[n]);
        }
        sum_outside(field, visit, is_foreign, c, ring, target);
    }
}

/* Shows the blocks of a list, or all if it is NULL, to their neighbours. */
static void publish(const split_search *search, const split_field *field,
                    const block_window *blocks, const int *list, int count)
{
    const bool is_srgb = search->rules.transfer.curve == CURVE_SRGB;
    for (int first = 0; first < count; first += LANES) {
        batch b = batch_at(&field->chosen, blocks, list, first, count);
        split_texels texels;
        search->unpack(search->state, &b, &texels);
        store_texels(&b, field->chosen.channel[3], field->chosen.stride, texels.m);
        for (int c = 0; c < 3; c++) {
            vfloat forms[BLOCK_TEXELS];
            for (int i = 0; i < BLOCK_TEXELS; i++)
                forms[i] = blended_form(is_srgb, texels.shade[i][c]);
            store_texels(&b, field->chosen.channel[c], field->chosen.stride, forms);
        }
    }
}

/* A block's error changes with what is assumed of its neighbours, and with what they choose. */
static void judge_again(const split_search *search, block_visit *visit)
{
    split_texels texels;
    search->unpack(search->state, &visit->batch, &texels);
    visit->error = KERNEL(split_error)(search->target, &texels);
    for (int lane = 0; lane < visit->batch.count; lane++)
        score_of(visit, lane)->error = visit->error[lane];
}

/* Not inlined, so that its large frame is gone before the storage's own. */
static __attribute__((noinline)) void prepare_visit(const split_search *search,
                                                    const split_field *field, block_visit *visit)
{
    WITH_TRANSFER(search->rules.transfer, load_target, field, &visit->batch, search->target);
    if (visit->run->pass->neighbours != NO_NEIGHBOURS)
        WITH_TRANSFER(search->rules.transfer, load_corners, field, visit, search->target);
    if (visit->run->number > 0)
        judge_again(search, visit);
}

static void run_pass(const split_search *search, const split_field *field, const pass_run *run)
{
    search->target->rules = &search->rules;
    for (int first = 0; first < run->count; first += LANES) {
        block_visit visit = visit_blocks(run, &field->values, first);
        if (run->number == 0 && search->start) {
            search->start(search->state, &field->values, &visit);
            continue;
        }
        prepare_visit(search, field, &visit);
        search->improve(search->state, &visit);
    }
}

lm_status KERNEL(search_splits)(const split_search *search, const patch *source,
                                const block_window *blocks, const atomic_bool *cancelled,
                                workspace *space)
{
    assert(source->shape.margin >= 1);
    split_field field = {.rules = &search->rules};
    if (!take_patch(space, &source->shape, &field.values) ||
        !take_patch(space, &source->shape, &field.chosen))
        return LM_ERROR_MEMORY;
    WITH_TRANSFER(search->rules.transfer, find_values, search->rules, *source, field.values);
    field.values.weight = source->weight;
    bool is_published = false;
    pass_run run = start_passes(blocks, search->passes, cancelled, space);
    while (next_pass(&run)) {
        bool sweeps = run.pass->neighbours == CHOSEN_NEIGHBOURS;
        assert(run.number > 0 ? run.pass->neighbours != NO_NEIGHBOURS : !sweeps);
        assert(!sweeps ||
               (source->shape.x % CELL_WIDTH == 0 && source->shape.y % CELL_HEIGHT == 0));
        if (sweeps && !is_published)
            publish(search, &field, blocks, NULL, block_count(blocks));
        run_pass(search, &field, &run);
        if (sweeps)
            publish(search, &field, blocks, run.list, run.count);
        is_published = sweeps;
    }
    return run.status;
}
