#include "search/rate/line_sums.h"

static void centre_texels(line_aim *aim)
{
    quad weight = quad_of(1e-20f), sum = {0}, variance = {0};
    for (int t = 0; t < aim->texels; t++) {
        weight += aim->weight[t];
        sum += aim->weight[t] * aim->level[t];
    }
    aim->total_weight = weight;
    aim->mean = sum / weight;
    for (int t = 0; t < aim->texels; t++) {
        aim->level[t] -= aim->mean;
        variance += aim->weight[t] * aim->level[t] * aim->level[t];
        aim->mass[t] = quad_sum(aim->weight[t]);
    }
    aim->variance = variance;
    aim->total_mass = quad_sum(weight);
    aim->share = weight / aim->total_mass;
}

static quad unit_axis(const line_aim *aim, quad axis)
{
    float size = quad_sum(axis * axis * aim->share);
    if (!(size > 1e-24f))
        return quad_of(1);
    return axis * ((quad_sum(axis * aim->share) < 0 ? -1 : 1) / __builtin_sqrtf(size));
}

/* Starts from the texel that stands out most, and takes one step of the power method. */
static quad main_axis(const line_aim *aim)
{
    quad farthest = {0}, axis = {0};
    float most = 0;
    for (int t = 0; t < aim->texels; t++) {
        float reach = quad_sum(aim->weight[t] * aim->level[t] * aim->level[t]);
        farthest = reach > most ? aim->level[t] : farthest;
        most = reach > most ? reach : most;
    }
    farthest = unit_axis(aim, farthest) * aim->share / aim->total_mass;
    for (int t = 0; t < aim->texels; t++)
        axis += aim->level[t] * (aim->mass[t] * quad_sum(aim->level[t] * farthest));
    return unit_axis(aim, axis);
}

void settle_line_aim(float slack, line_aim *aim)
{
    centre_texels(aim);
    aim->axis = aim->channels == 1 ? (quad){1} : main_axis(aim);
    const quad projection = aim->axis * aim->share;
    float spread = 0, lowest = 0, highest = 0;
    for (int t = 0; t < aim->texels; t++) {
        float along = aim->along[t] = quad_sum(aim->level[t] * projection);
        float leeway = __builtin_sqrtf(slack / (aim->mass[t] + 1e-20f));
        spread += aim->mass[t] * along * along;
        lowest = along + leeway < lowest ? along + leeway : lowest;
        highest = along - leeway > highest ? along - leeway : highest;
    }
    aim->spread = spread;
    aim->lowest = lowest;
    aim->highest = highest;
}

line_sums sum_line(const line_aim *aim, const float *position)
{
    line_sums s = {.aim = aim};
    for (int t = 0; t < aim->texels; t++) {
        quad weighted = aim->weight[t] * position[t];
        s.position += weighted;
        s.square += weighted * position[t];
        s.product += weighted * aim->level[t];
    }
    return s;
}

static quad nearest_codes(const end_lattice *l, quad level)
{
    return quad_round(quad_clamp(level / l->step - l->offset, l->lowest, l->highest));
}

void round_ends(const ends_wish *wish, const end_lattice *l, quad codes[2])
{
    const line_sums *s = &wish->sums;
    const quad middle = nearest_codes(l, wish->ends.start);
    if (wish->keeps_run) {
        codes[0] = middle;
        codes[1] = nearest_codes(l, (middle + l->offset) * l->step + wish->ends.run);
        return;
    }
    /* The second end makes up for the rounding of the first. */
    const quad pull = s->aim->total_weight * 1e-4f;
    const quad follow = (s->position - s->square) / (s->square + pull);
    quad least = quad_of(__builtin_inff());
    codes[0] = codes[1] = middle;
    for (int n = 0; n < 3; n++) {
        quad first = quad_clamp(middle + (float)(n == 2 ? -1 : n), l->lowest, l->highest);
        quad start = (first + l->offset) * l->step;
        quad last = nearest_codes(l, wish->ends.start + wish->ends.run -
                                         follow * (start - wish->ends.start));
        quad errors = channel_errors(s, (line_ends){start, (last - first) * l->step});
        quad_mask is_better = errors < least;
        least = quad_select(is_better, errors, least);
        codes[0] = quad_select(is_better, first, codes[0]);
        codes[1] = quad_select(is_better, last, codes[1]);
    }
}
