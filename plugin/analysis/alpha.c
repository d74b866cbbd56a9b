#include "analysis/alpha.h"

/* Fewer texels of a kind say nothing. */
enum { FEWEST = 8 };

static double share(const uint64_t counts[CLUE_COUNT], alpha_clue part, alpha_clue whole)
{
    return counts[part] >= FEWEST ? (double)counts[part] / (double)counts[whole] : 0;
}

/* The comments give the most that the Witness and Unity maps of docs/performance.md reach. */
uint32_t judge_alpha(const uint64_t counts[CLUE_COUNT], float brightest_covered,
                     float bright_uncovered)
{
    /* Alpha that marks the space between charts, and is mild on them, is a weight that harms no
     * light. */
    bool is_weight = counts[CLUE_EMPTY] >= FEWEST && share(counts, CLUE_FAINT, CLUE_LIT) == 0;
    double soft = is_weight ? 0 : share(counts, CLUE_SOFT, CLUE_LIT); /* 0.002 */
    /* Two ninths of random numbers are peaks, and those say nothing of a bake. */
    const double random_peaks = 0.15, usual_peaks = share(counts, CLUE_SHOWN_PEAK, CLUE_SHOWN);
    bool is_all_partial =
        !is_weight && usual_peaks < random_peaks && share(counts, CLUE_PARTIAL, CLUE_LIT) > 0.85;
    if (soft > 0.1 || is_all_partial)
        return LM_FOUND_ALPHA_IGNORED;

    double peaks = share(counts, CLUE_HIDDEN_PEAK, CLUE_HIDDEN);
    double outside = share(counts, CLUE_GUTTER_OUTSIDE, CLUE_GUTTER);
    /* Memory that the baker never wrote. */
    if (peaks > random_peaks && peaks > 4 * usual_peaks && outside > 0.5)
        return 0;
    bool has_own_noise = peaks > 0.002 && peaks > 0.25 * usual_peaks;   /* 0.06 */
    bool goes_on = share(counts, CLUE_CONTINUED, CLUE_CROSSING) > 0.33; /* 0.16 */
    bool has_own_lamp =
        bright_uncovered > 2 * brightest_covered && counts[CLUE_GUTTER] >= FEWEST && outside < 0.5;
    if (has_own_noise || goes_on || has_own_lamp)
        return LM_FOUND_ALPHA_IGNORED;

    /* Other light than that beside it: the far side of a shadow's edge, or a blurred fill. */
    double varied = share(counts, CLUE_HIDDEN_VARIED, CLUE_HIDDEN);
    bool differs = varied > 0.5 * share(counts, CLUE_SHOWN_VARIED, CLUE_SHOWN) /* 0.29 */ &&
                   outside > 0.55 /* 0.42 */;
    return differs || soft > 0.02 ? LM_FOUND_ALPHA_DOUBTFUL : 0;
}
