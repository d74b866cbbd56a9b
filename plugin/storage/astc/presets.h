/* How much each preset searches. */
#ifndef LM_STORAGE_ASTC_PRESETS_H
#define LM_STORAGE_ASTC_PRESETS_H

#include "search/passes.h"
#include "storage/astc/recipes.h"
#include "storage/storage.h"

enum { LISTED_RECIPES = ASTC_LISTED_RECIPES, ALL_RECIPES };

/* What a survey looks at. */
typedef struct astc_scope {
    int recipes; /* so many of each chapter's listed ones, or ALL_RECIPES; 1 skips the estimates */
    /* How many shapes of each kind to estimate, and how many patterns to choose those from. */
    int shapes[SHAPE_COUNT], patterns;
    int trials; /* for each block */
} astc_scope;

/* How hard a trial is solved. */
typedef struct astc_effort {
    int rounds;    /* of endpoints, then weights */
    int slides;    /* further starts for the rounding of a tint */
    int restarts;  /* from jolted endpoints */
    int polishes;  /* sweeps of single steps, by the true error */
    uint32_t seed; /* of the jolts; 0 for a trial that is fresh from a survey */
} astc_effort;

/* A pass either surveys, or solves each block's best trials so far again. Few blocks share a
 * recipe, so copies of a finalist, each jolted another way, fill lanes that would be idle. */
typedef struct astc_pass {
    pass_rule rule;
    astc_scope scope;
    int finalists, copies;
    astc_effort effort;
    float doubt; /* a trial is skipped if it looks this many times worse than the block's best */
} astc_pass;

/* A rough search has one view and judges by it, and needs only the first few patterns of halves. */
enum { ROUGH_PATTERNS = 64 };
bool is_rough_search(const storage_job *job);

pass_table astc_passes(const storage_job *job);
extern const pass_table astc_study_passes;

#endif
