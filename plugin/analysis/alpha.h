/* Tells a baker's coverage from alpha that is something else, such as a shadow mask or occlusion.
 *
 * Coverage is soft only at the edges of charts, and what a baker puts under alpha 0 is made from
 * the light beside it: copies and means, with no noise, slope or peak of their own. */
#ifndef LM_ANALYSIS_ALPHA_H
#define LM_ANALYSIS_ALPHA_H

#include "base/patch.h"
#include "simd/dispatch.h"

/* Kinds of lit texel, by the 3x3 texels around them. Hidden ones have alpha 0 in all nine, and
 * shown ones in none. */
typedef enum alpha_clue {
    CLUE_EMPTY, /* alpha 0, lit or not */
    CLUE_LIT,
    CLUE_PARTIAL, /* shown, and its own alpha is below 1 */
    CLUE_SOFT,    /* and alpha is all but level there */
    CLUE_FAINT,   /* shown, and its own alpha is below a quarter */
    CLUE_SHOWN,
    CLUE_SHOWN_VARIED, /* it differs from the four beside it */
    CLUE_SHOWN_PEAK,   /* it is the brightest or the darkest of the nine */
    CLUE_HIDDEN,
    CLUE_HIDDEN_VARIED,
    CLUE_HIDDEN_PEAK,
    CLUE_GUTTER,         /* alpha 0 beside a covered texel */
    CLUE_GUTTER_OUTSIDE, /* and outside the range of the covered ones */
    CLUE_CROSSING,       /* light slopes towards alpha 0, a texel away */
    CLUE_CONTINUED,      /* and keeps its slope there */
    CLUE_COUNT
} alpha_clue;

/* Adds the patch's texels to `counts`. Channel 3 is alpha, and a margin of 1 is valid. */
typedef void count_clues_fn(const patch *light, uint32_t counts[CLUE_COUNT]);
DECLARE_KERNEL(count_clues_fn, count_alpha_clues);

/* LM_FOUND_, or 0 for coverage. `bright_uncovered` is the light that one lit texel in a hundred
 * exceeds, among those with alpha 0. */
uint32_t judge_alpha(const uint64_t counts[CLUE_COUNT], float brightest_covered,
                     float bright_uncovered);

#endif
