#include "analysis/alpha.h"
#include "simd/vector_math.h"

enum { AROUND = 9, MIDDLE = 4 };
/* The places in the middle's row and column. */
static const int beside[4] = {1, 3, 5, 7};

typedef struct surroundings {
    vfloat light[AROUND], alpha[AROUND];
} surroundings;

INLINE vmask is_positive(vfloat x)
{
    return v_less(v_splat(0), x);
}

INLINE void tally(vint counts[CLUE_COUNT], alpha_clue clue, vmask lanes)
{
    counts[clue] = i_select(lanes, counts[clue] + 1, counts[clue]);
}

INLINE void tally_borders(const surroundings *s, vmask is_gutter, vmask lit,
                          vint counts[CLUE_COUNT])
{
    vfloat own = s->light[MIDDLE], low = v_splat(4 * LARGEST_HALF), high = v_splat(0);
    for (int n = 0; n < AROUND; n++) {
        low = v_select(is_positive(s->alpha[n]), v_min(low, s->light[n]), low);
        high = v_select(is_positive(s->alpha[n]), v_max(high, s->light[n]), high);
    }
    tally(counts, CLUE_GUTTER, is_gutter);
    tally(counts, CLUE_GUTTER_OUTSIDE,
          is_gutter & (v_less(own, low * 0.999f) | v_less(high * 1.001f, own)));
    for (int n = 0; n < 4; n++) {
        int from = beside[n], to = AROUND - 1 - from;
        vfloat slope = own - s->light[from];
        vmask crosses = lit & is_positive(v_min(s->alpha[from], s->alpha[MIDDLE])) &
                        mask_not(is_positive(s->alpha[to])) &
                        is_positive(v_min(s->light[to], v_abs(slope)));
        tally(counts, CLUE_CROSSING, crosses);
        tally(counts, CLUE_CONTINUED,
              crosses & v_less(v_abs(s->light[to] - own - slope), 0.5f * v_abs(slope)));
    }
}

INLINE void tally_texels(const surroundings *s, vmask lanes, vint counts[CLUE_COUNT])
{
    vfloat own = s->light[MIDDLE], alpha = s->alpha[MIDDLE];
    vfloat low = s->light[0], high = low, least_alpha = alpha, most_alpha = alpha;
    vmask lit = lanes & is_positive(own), varied = lit;
    UNROLL
    for (int n = 0; n < AROUND; n++) {
        if (n == MIDDLE)
            continue;
        low = v_min(low, s->light[n]);
        high = v_max(high, s->light[n]);
        least_alpha = v_min(least_alpha, s->alpha[n]);
        most_alpha = v_max(most_alpha, s->alpha[n]);
        if (n % 2)
            varied &= mask_not(v_equal(own, s->light[n]));
    }
    vmask peak = v_less(own, low) | v_less(high, own), shown = lit & is_positive(least_alpha);
    vmask hidden = lit & mask_not(is_positive(most_alpha));
    tally(counts, CLUE_EMPTY, lanes & mask_not(is_positive(alpha)));
    tally(counts, CLUE_LIT, lit);
    tally(counts, CLUE_FAINT, shown & v_less(alpha, v_splat(0.25f)));
    tally(counts, CLUE_PARTIAL, shown & v_less(alpha, v_splat(0.98f)));
    tally(counts, CLUE_SOFT,
          shown & v_less(most_alpha, v_min(least_alpha + 0.25f, v_splat(0.98f))));
    tally(counts, CLUE_SHOWN, shown);
    tally(counts, CLUE_SHOWN_VARIED, shown & varied);
    tally(counts, CLUE_SHOWN_PEAK, shown & peak);
    tally(counts, CLUE_HIDDEN, hidden);
    tally(counts, CLUE_HIDDEN_VARIED, hidden & varied);
    tally(counts, CLUE_HIDDEN_PEAK, hidden & peak);
    vmask at_border = lit & mask_not(shown | hidden);
    if (mask_any(at_border))
        tally_borders(s, at_border & mask_not(is_positive(alpha)), lit, counts);
}

void KERNEL(count_alpha_clues)(const patch *light, uint32_t counts[CLUE_COUNT])
{
    vint by_lane[CLUE_COUNT] = {0};
    for (int y = 0; y < light->shape.height; y++)
        for (int x = 0; x < light->shape.width; x += LANES) {
            surroundings s;
            UNROLL
            for (int n = 0; n < AROUND; n++) {
                int at = (y + n / 3 - 1) * light->stride + x + n % 3 - 1;
                s.light[n] = v_load(light->channel[0] + at) + v_load(light->channel[1] + at) +
                             v_load(light->channel[2] + at);
                s.alpha[n] = v_load(light->channel[3] + at);
            }
            tally_texels(&s, first_lanes(light->shape.width - x), by_lane);
        }
    for (int clue = 0; clue < CLUE_COUNT; clue++)
        for (int lane = 0; lane < LANES; lane++)
            counts[clue] += (uint32_t)by_lane[clue][lane];
}
