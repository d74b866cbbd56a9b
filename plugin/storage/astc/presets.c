/* Set by measuring error and speed on the maps that docs/encoders-astc.md names. */
#include "storage/astc/presets.h"

#include "storage/astc/codec.h"

/* clang-format off */
/* `rms` is in thousandths, the scale of the printed errors. */
#define SURVEY(rms, recipes, whole, planes, halves, thirds, patterns, trials, rounds, slides, limit) \
    {{.above = (rms) * 1e-3f}, {recipes, {whole, planes, halves, thirds}, patterns, trials}, \
     .effort = {rounds, slides, 0, 0, 0}, .doubt = (limit)}
#define REFINE(rms, count, lanes, slides, restarts, polishes, seed, limit) \
    {{.above = (rms) * 1e-3f}, .finalists = (count), .copies = (lanes), \
     .effort = {1, slides, restarts, polishes, seed}, .doubt = (limit)}

/*         rms    recipes         whole planes halves thirds patterns trials rounds slides limit
 *         rms    finalists copies slides restarts polishes seed limit */
static const astc_pass rough_ldr[] = {
    SURVEY(0.1f,  1,              1,    0,     0,     0,     0,       1,     1,     0,     9),
    SURVEY(26,    4,              1,    0,     1,     0,     64,      1,     1,     0,     1)};

static const astc_pass rough_hdr_4x4[] = {
    SURVEY(0.1f,  1,              1,    0,     0,     0,     0,       1,     1,     0,     9),
    SURVEY(7.5f,  4,              1,    0,     1,     0,     64,      1,     1,     0,     1)};

static const astc_pass rough_hdr_6x6[] = {
    SURVEY(0.1f,  1,              1,    0,     0,     0,     0,       1,     1,     0,     9),
    SURVEY(16,    4,              1,    0,     1,     0,     64,      1,     1,     0,     1)};

static const astc_pass brisk[] = {
    SURVEY(0.05f, LISTED_RECIPES, 1,    1,     0,     0,     0,       2,     1,     0,     3),
    SURVEY(1.5f,  LISTED_RECIPES, 0,    0,     2,     0,     200,     2,     1,     0,     1.5f),
    SURVEY(6,     LISTED_RECIPES, 0,    0,     5,     2,     600,     5,     1,     0,     1.5f),
    REFINE(0.5f,  1,        2,     1,     0,       0,       1,   1.2f)};

static const astc_pass steady_ldr[] = {
    SURVEY(0.05f, LISTED_RECIPES, 1,    1,     0,     0,     0,       4,     1,     0,     3),
    SURVEY(1,     LISTED_RECIPES, 0,    0,     4,     1,     400,     5,     1,     0,     1.5f),
    SURVEY(16,    ALL_RECIPES,    1,    0,     8,     4,     1024,    20,    1,     0,     2),
    REFINE(0.3f,  1,        4,     1,     1,       0,       1,   1.2f)};

static const astc_pass steady_hdr[] = {
    SURVEY(0.05f, LISTED_RECIPES, 1,    0,     0,     0,     0,       4,     1,     0,     3),
    SURVEY(1,     LISTED_RECIPES, 0,    0,     4,     1,     300,     5,     1,     0,     1.5f),
    SURVEY(20,    LISTED_RECIPES, 1,    0,     8,     4,     1024,    20,    1,     0,     2),
    REFINE(0.3f,  1,        4,     0,     1,       0,       1,   1.2f)};

static const astc_pass thorough[] = {
    SURVEY(0.03f, ALL_RECIPES,    1,    1,     0,     0,     0,       6,     1,     1,     3),
    SURVEY(0.5f,  LISTED_RECIPES, 1,    1,     6,     3,     1024,    12,    1,     1,     2),
    SURVEY(15,    ALL_RECIPES,    1,    1,     6,     3,     1024,    16,    1,     1,     2),
    REFINE(15,    6,        2,     1,     3,       1,       1,   2),
    REFINE(0.2f,  2,        2,     1,     3,       1,       2,   1.3f)};

static const astc_pass exhaustive[] = {
    SURVEY(0.02f, LISTED_RECIPES, 1,    1,     6,     3,     1024,    16,    1,     1,     3),
    SURVEY(0.2f,  ALL_RECIPES,    1,    1,     12,    6,     1024,    24,    1,     1,     2),
    REFINE(0.1f,  5,        3,     1,     1,       0,       1,   1.5f),
    REFINE(0.1f,  1,        8,     2,     7,       1,       2,   1.2f)};

/* The survey knows nothing of BC6H, so UASTC leans on trials. */
static const astc_pass uastc_fast[] = {
    SURVEY(0.05f, LISTED_RECIPES, 1,    0,     3,     0,     27,      8,     1,     0,     3),
    REFINE(0.3f,  2,        2,     0,     1,       0,       1,   1.5f)};

static const astc_pass uastc_default[] = {
    SURVEY(0.02f, ALL_RECIPES,    1,    0,     0,     0,     0,       8,     1,     1,     3),
    SURVEY(0.3f,  ALL_RECIPES,    0,    0,     8,     0,     27,      16,    1,     1,     2),
    REFINE(0.1f,  4,        2,     0,     3,       0,       1,   1.6f),
    REFINE(0.1f,  1,        2,     1,     7,       0,       2,   1.2f)};

static const astc_pass uastc_best[] = {
    SURVEY(0.02f, ALL_RECIPES,    1,    0,     0,     0,     0,       10,    2,     1,     5),
    SURVEY(0.1f,  ALL_RECIPES,    0,    0,     16,    0,     27,      40,    2,     1,     3),
    REFINE(0.1f,  10,       2,     1,     7,       0,       1,   2),
    REFINE(0.1f,  2,        4,     1,     15,      1,       2,   1.3f)};

static const astc_pass study[] = {
    SURVEY(0,     ALL_RECIPES,    1,    1,     4,     2,     600,     40,    1,     0,     1e30f)};
/* clang-format on */

const pass_table astc_study_passes = PASS_TABLE(study);

/* The most used formats, in the two most used sizes, have presets that are quicker than the rest.
 */
static bool has_quick_presets(const storage_job *job)
{
    const transfer *t = &job->transfer;
    astc_size size = size_of_blocks(job);
    return size.width == size.height && (size.width == 4 || size.width == 6) &&
           t->alpha == ALPHA_UNUSED && decoding_of_bytes(job) == DECODE_HALF &&
           !is_linear_curve(&job->curve) && !is_uastc(job) && (holds_floats(job) || t->gamma == 2);
}

bool is_rough_search(const storage_job *job)
{
    return job->quality == QUALITY_FAST && has_quick_presets(job);
}

pass_table astc_passes(const storage_job *job)
{
    /* Each for the fast and the default preset: LDR and then HDR, at 4x4 and then 6x6. */
    static const pass_table quick[2][2][2] = {
        {{PASS_TABLE(rough_ldr), PASS_TABLE(brisk)},
         {PASS_TABLE(rough_ldr), PASS_TABLE(steady_ldr)}},
        {{PASS_TABLE(rough_hdr_4x4), PASS_TABLE(brisk)},
         {PASS_TABLE(rough_hdr_6x6), PASS_TABLE(steady_hdr)}}};
    static const pass_table others[2] = {PASS_TABLE(brisk), PASS_TABLE(thorough)};
    static const pass_table uastc[QUALITY_COUNT] = {
        PASS_TABLE(uastc_fast), PASS_TABLE(uastc_default), PASS_TABLE(uastc_best)};
    if (is_uastc(job))
        return uastc[job->quality];
    if (job->quality == QUALITY_BEST)
        return (pass_table)PASS_TABLE(exhaustive);
    if (has_quick_presets(job))
        return quick[holds_floats(job)][size_of_blocks(job).width == 6][job->quality];
    return others[job->quality];
}
