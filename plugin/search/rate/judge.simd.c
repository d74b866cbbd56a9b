#include "search/rate/judge.h"

/* Sums go through 16 slots, so that their order is the same for any number of lanes. */
enum { SLOTS = 16 };

#define FOR_TEXELS(t, aim) for (int t = 0; (t) < (aim)->padded; (t) += LANES)

INLINE void add_to_slots(float slots[SLOTS], int t, vfloat term)
{
    v_store(slots + t % SLOTS, v_load(slots + t % SLOTS) + term);
}

INLINE float sum_of_slots(const float slots[SLOTS])
{
    quad parts[4];
    memcpy(parts, slots, sizeof parts);
    return quad_sum((parts[0] + parts[1]) + (parts[2] + parts[3]));
}

/* Alpha is judged as it is, unless it is the multiplier. */
INLINE int judged_channels(const rate_task *task)
{
    return has_multiplier(task) ? 3 : task->channels;
}

INLINE vfloat shown_of(const display_curve *curve, int c, vfloat light)
{
    if (c == 3 || is_linear_curve(curve))
        return c == 3 ? light : light * curve->n2;
    return display_of_light(curve, v_max(light, v_splat(0)));
}

static void copy_block(const block_aim *aim, const float *from, int stride, float *to)
{
    for (int y = 0; y < aim->height; y++, from += stride, to += aim->width) {
        for (int x = 0; x < aim->width - 4; x += 4)
            memcpy(to + x, from + x, sizeof(quad));
        memcpy(to + aim->width - 4, from + aim->width - 4, sizeof(quad));
    }
}

static void measure_source(block_aim *aim)
{
    float brightest[SLOTS] = {0}, twists[SLOTS] = {0};
    aim->variance = aim->brightness = 0;
    for (int c = 0; c < judged_channels(aim->task); c++) {
        float weights[SLOTS] = {0}, sums[SLOTS] = {0}, squares[SLOTS] = {0};
        FOR_TEXELS(t, aim)
        {
            vfloat weight = v_load(aim->weight[c] + t), shown = v_load(aim->shown[c] + t);
            vfloat apart = shown - aim->shown[c][0];
            const float *below = aim->shown[c] + t + aim->width;
            vfloat twist =
                shown - v_load(aim->shown[c] + t + 1) - v_load(below) + v_load(below + 1);
            add_to_slots(twists, t,
                         weight * twist * twist * v_load(aim->inner_share[0] + t) *
                             v_load(aim->inner_share[1] + t));
            add_to_slots(weights, t, weight);
            add_to_slots(sums, t, weight * apart);
            add_to_slots(squares, t, weight * apart * apart);
            v_store(brightest + t % SLOTS, v_max(v_load(brightest + t % SLOTS), shown));
        }
        float sum = sum_of_slots(sums);
        aim->variance += sum_of_slots(squares) - sum * sum / (sum_of_slots(weights) + 1e-20f);
    }
    aim->roughness = sum_of_slots(twists);
    for (int n = 0; n < SLOTS; n++)
        aim->brightness = brightest[n] > aim->brightness ? brightest[n] : aim->brightness;
}

static void load(const patch *source, int column, int row, block_aim *aim)
{
    const data_metric *metric = aim->task->metric;
    const int at = row * aim->height * source->stride + column * aim->width;
    if (!metric)
        copy_block(aim, source->weight + at, source->stride, aim->coverage);
    for (int c = 0; c < judged_channels(aim->task); c++) {
        copy_block(aim, source->channel[c] + at, source->stride, aim->light[c]);
        if (metric)
            copy_block(aim, metric->weight[c] + at, source->stride, aim->weight[c]);
        if (metric && metric->coupling[0])
            copy_block(aim, metric->coupling[c] + at, source->stride, aim->coupling[c]);
    }
    /* The weights of data hold the slope of the light too, so a small one proves nothing. */
    const bool is_light = !is_linear_curve(&aim->task->curve);
    const float unseen = is_light ? UNSEEN_WEIGHT : 0,
                glaring = GLARING_LIGHT / aim->task->curve.exposure;
    FOR_TEXELS(t, aim)
    {
        vfloat weight = v_load(aim->coverage + t);
        /* A gutter's weight is what it has where the chart's edge touches it; most have less. */
        weight = v_select(v_equal(weight, v_splat(GUTTER_WEIGHT)), weight * 0.25f, weight);
        weight = v_select(v_less(v_splat(unseen), weight), weight, weight * 0x1p-14f);
        if (is_light) /* of a lamp, only the relative error counts */
            weight *= glaring / v_max(v_max3(v_load(aim->light[0] + t), v_load(aim->light[1] + t),
                                             v_load(aim->light[2] + t)),
                                      v_splat(glaring));
        for (int c = 0; c < judged_channels(aim->task); c++) {
            vfloat shown = shown_of(&aim->task->curve, c, v_load(aim->light[c] + t));
            v_store(aim->shown[c] + t, shown);
            if (!metric)
                v_store(aim->weight[c] + t, weight);
        }
    }
    measure_source(aim);
}

INLINE void split_of(const transfer *t, const block_samples *stored, int at, vfloat split[4])
{
    for (int c = 0; c < 3; c++)
        split[c] = shade_of_stored(t, v_load(stored->channel[c] + at));
    split[3] = multiplier_of_alpha(t, v_load(stored->channel[3] + at));
}

/* Where the edge of a block on one side starts, and the steps along it and across the block. */
typedef struct edge {
    int first, along, across, length;
} edge;

static edge edge_at(const block_aim *aim, int side)
{
    edge e = side < 2 ? (edge){0, aim->width, aim->width - 1, aim->height}
                      : (edge){0, 1, aim->texels - aim->width, aim->width};
    return side % 2 ? (edge){e.across, e.along, -e.across, e.length} : e;
}

static void meet_neighbours(const block_surroundings *around, block_aim *aim)
{
    for (int side = 0; side < 4; side++) {
        const edge e = edge_at(aim, side);
        /* The blocks to the right and below may yet change. */
        const float share = side % 2 && around->is_inside[side] ? 0.3f : 1;
        for (int n = 0, t = e.first; n < e.length; n++, t += e.along) {
            int theirs = around->is_inside[side] ? t + e.across : t;
            for (int c = 0; c < 4; c++)
                aim->outside[side / 2][c][t] = around->beside[side].channel[c][theirs];
            aim->outer_share[side / 2][t] = share;
        }
    }
    for (int axis = 0; axis < 2; axis++) {
        float(*to)[TEXEL_ROOM] = aim->outside[axis];
        FOR_TEXELS(t, aim)
        {
            vfloat split[4];
            split_of(&aim->task->transfer, &(block_samples){{to[0], to[1], to[2], to[3]}}, t,
                     split);
            vmask is_edge = v_less(v_splat(0), v_load(aim->outer_share[axis] + t));
            for (int c = 0; c < 4; c++)
                v_store(to[c] + t, v_keep(is_edge, split[c]));
        }
    }
}

static void levels_of_light(const block_aim *aim, int c, float *light)
{
    const rate_task *task = aim->task;
    if (task->is_float) {
        task->codec->to_levels(light, aim->padded);
        return;
    }
    const transfer *t = &task->transfer;
    for (int at = 0; at < aim->padded && c < 3; at += LANES)
        v_store(light + at, has_multiplier(task)
                                ? value_of_light(t, v_load(light + at))
                                : invert_curve(t, v_load(light + at) * (1 / t->scale)));
}

/* Curves are flat at black, and a logarithm has no bottom, so both are taken some way up. */
static void model(float tolerance, block_aim *aim)
{
    const display_curve curve = aim->task->curve;
    const float toe = TOE_LIGHT / curve.exposure;
    const float faint = tolerance * toe / shown_of(&curve, 0, v_splat(toe))[0] + 1e-7f;
    const float darkest = aim->task->is_float ? faint * 0.2f : 0;
    for (int c = 0; c < judged_channels(aim->task); c++) {
        float low[TEXEL_ROOM], high[TEXEL_ROOM], rise[TEXEL_ROOM];
        FOR_TEXELS(t, aim)
        {
            vfloat light = v_load(aim->light[c] + t), size = v_abs(light);
            vfloat from = v_max(size, v_splat(faint));
            v_store(aim->level[c] + t,
                    v_select(v_less(size, v_splat(darkest)), v_splat(darkest), light));
            v_store(low + t, from * 0.97f);
            v_store(high + t, from);
            v_store(rise + t, shown_of(&curve, c, from) - shown_of(&curve, c, from * 0.97f));
        }
        levels_of_light(aim, c, aim->level[c]);
        levels_of_light(aim, c, low);
        levels_of_light(aim, c, high);
        FOR_TEXELS(t, aim)
        {
            vfloat run = v_max(v_load(high + t) - v_load(low + t), v_splat(1e-9f));
            vfloat slope = v_max(v_load(rise + t) / run, v_splat(1e-6f));
            vfloat coupling = v_load(aim->coupling[c] + t);
            v_store(aim->stiffness[c] + t,
                    (v_load(aim->weight[c] + t) + coupling * coupling) * slope * slope);
        }
    }
}

/* Halfway between two texels, the product of the blends is off by a quarter of that of the steps.
 */
INLINE vfloat split_error(const transfer *t, const block_aim *aim, const block_samples *stored,
                          int at, const vfloat split[4])
{
    vfloat error = {0};
    for (int n = 0; n < 4; n++) {
        const int axis = n % 2;
        vfloat other[4], steps = {0};
        if (n < 2)
            split_of(t, stored, at + (axis ? aim->width : 1), other);
        for (int c = 0; c < 4; c++)
            other[c] = (n < 2 ? other[c] : v_load(aim->outside[axis][c] + at)) - split[c];
        for (int c = 0; c < 3; c++)
            steps += v_load(aim->stiffness[c] + at) * other[c] * other[c];
        error += steps * other[3] * other[3] *
                 v_load((n < 2 ? aim->inner_share : aim->outer_share)[axis] + at);
    }
    return error * (1 / 16.0f);
}

INLINE float error_under(const transfer *t, const block_aim *aim, const block_samples *stored)
{
    const display_curve curve = aim->task->curve;
    const bool is_float = aim->task->is_float;
    const int channels = judged_channels(aim->task);
    float slots[SLOTS] = {0};
    FOR_TEXELS(at, aim)
    {
        vfloat split[4] = {0}, error = {0}, coupled = {0};
        if (t->alpha == ALPHA_MULTIPLIER) {
            split_of(t, stored, at, split);
            error = split_error(t, aim, stored, at, split);
        }
        for (int c = 0; c < channels; c++) {
            vfloat shown = v_load(stored->channel[c] + at);
            if (t->alpha == ALPHA_MULTIPLIER)
                shown = display_of_value(t, &curve, split[c] * split[3]);
            else
                shown = shown_of(&curve, c,
                                 is_float || c == 3 ? shown : apply_curve(t, shown) * t->scale);
            vfloat miss = shown - v_load(aim->shown[c] + at);
            error += v_load(aim->weight[c] + at) * miss * miss;
            coupled += v_load(aim->coupling[c] + at) * miss;
        }
        add_to_slots(slots, at, error + coupled * coupled);
    }
    return sum_of_slots(slots);
}

static float true_error(const block_aim *aim, const block_samples *stored)
{
    return WITH_TRANSFER(aim->task->transfer, error_under, aim, stored);
}

/* The alpha that suits the stored shades, and the colour that suits the stored m. A part that holds
 * both keeps one m for the whole block. Returns the error that alpha cannot mend. */
static float aim_split(const block_aim *aim, const block_part *part, const block_samples *stored,
                       float level[4][TEXEL_ROOM], float weight[4][TEXEL_ROOM])
{
    const transfer t = aim->task->transfer;
    float alpha = 0, residues[SLOTS] = {0};
    for (int n = 0; n < aim->texels && part->channels == 4; n++)
        if (aim->coverage[n] > UNSEEN_WEIGHT && stored->channel[3][n] > alpha)
            alpha = stored->channel[3][n];
    FOR_TEXELS(at, aim)
    {
        vfloat split[4], square = v_splat(1e-20f), cross = {0};
        split_of(&t, stored, at, split);
        vfloat m = part->channels == 4 ? multiplier_of_alpha(&t, v_splat(alpha)) : split[3];
        m = v_max(m, v_splat(1e-3f));
        for (int c = 0; c < 3; c++) {
            vfloat value = v_load(aim->level[c] + at), stiffness = v_load(aim->stiffness[c] + at);
            vfloat shade = v_clamp(value / m, 0, 1.25f);
            v_store(level[c] + at, part->channels == 1 ? shade : stored_of_shade(&t, shade));
            v_store(weight[c] + at, stiffness * m * m);
            shade = part->channels == 4 ? shade : split[c];
            square += stiffness * shade * shade;
            cross += stiffness * shade * value;
        }
        m = part->channels == 4 ? m : v_clamp(cross / square, 0, 1.25f);
        for (int c = 0; c < 3 && part->channels == 1; c++) {
            vfloat miss = split[c] * m - v_load(aim->level[c] + at);
            add_to_slots(residues, at, v_load(aim->stiffness[c] + at) * miss * miss);
        }
        v_store(level[3] + at, alpha_of_multiplier(&t, m));
        v_store(weight[3] + at, square * ((1 - t.threshold) * (1 - t.threshold)));
    }
    return sum_of_slots(residues);
}

static void aim_part(const block_aim *aim, const block_part *part, const block_samples *stored,
                     line_aim *line)
{
    static const float nothing[TEXEL_ROOM];
    float split_level[4][TEXEL_ROOM], split_weight[4][TEXEL_ROOM];
    const bool is_split = has_multiplier(aim->task);
    line->residue = is_split ? aim_split(aim, part, stored, split_level, split_weight) : 0;
    const float *level[4] = {nothing, nothing, nothing, nothing},
                *weight[4] = {nothing, nothing, nothing, nothing};
    for (int n = 0, c = part->first_channel; n < part->channels; n++, c++) {
        level[n] = is_split ? split_level[c] : aim->level[c];
        weight[n] = is_split ? split_weight[c] : aim->stiffness[c];
    }
    /* Products of weights must not be subnormal, which only some systems flush to 0. */
    const quad least =
        quad_select((quad){0, 1, 2, 3} < (float)part->channels, quad_of(1e-12f), quad_of(0));
    line->texels = aim->texels;
    line->channels = part->channels;
    for (int t = 0; t < aim->texels; t++) {
        line->level[t] = (quad){level[0][t], level[1][t], level[2][t], level[3][t]};
        line->weight[t] = (quad){weight[0][t], weight[1][t], weight[2][t], weight[3][t]} + least;
    }
}

const judge_kernels KERNEL(rate_judge) = {load, meet_neighbours, model, true_error, aim_part};
