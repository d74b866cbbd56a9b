#include "analysis/survey.h"

#include <limits.h>

#include "analysis/trial.h"
#include "base/refusals.h"
#include "base/sized.h"
#include "mesh/surface.h"

/* A glance takes at least so many texels, and at least one row in so many. */
static const struct {
    uint64_t texels;
    int widest_period;
} glances[QUALITY_COUNT] = {{4096, 33}, {32768, 5}, {32768, 5}};

/* The uncovered texels join in if alpha turns out not to be coverage. */
typedef struct split_histogram {
    histogram covered, uncovered;
} split_histogram;

typedef struct survey {
    atomic_bool was_fed, saw_alpha, saw_coverage;
    split_histogram whole, glanced;
    _Atomic uint64_t clues[CLUE_COUNT];
    cell_sample sample;
} survey;

static bool has_range_to_choose(const lm_codec *codec)
{
    return (codec->set.light.settings.automatic & ~TAKES(EXPOSURE)) != 0;
}

static bool judges_alpha(const lm_codec *codec, bool is_alpha)
{
    return is_alpha && choice_of(&codec->set.light.settings, OPTION_COVERAGE) == COVERAGE_AUTO;
}

bool open_survey(lm_codec *codec)
{
    survey *s = codec->survey = allocate_aligned(&codec->allocator, sizeof *s);
    if (!s)
        return false;
    memset(s, 0, sizeof *s);
    histogram *all[] = {&s->whole.covered, &s->whole.uncovered, &s->glanced.covered,
                        &s->glanced.uncovered};
    for (size_t n = 0; n < COUNT_OF(all); n++)
        clear_histogram(all[n]);
    if (!has_range_to_choose(codec) || codec->set.light.encoding->choose || codec->width == 0)
        return true;
    return open_sample(&s->sample, codec, trial_texels(codec));
}

void close_survey(lm_codec *codec)
{
    if (codec->survey)
        release_aligned(&codec->allocator, codec->survey->sample.texels);
    release_aligned(&codec->allocator, codec->survey);
    codec->survey = NULL;
}

bool wants_analysis(const lm_codec *codec)
{
    const survey *s = codec->survey;
    return s && (codec->surface || codec->set.light.settings.automatic ||
                 judges_alpha(codec, !s->was_fed || s->saw_alpha));
}

bool has_begun_analysis(const lm_codec *codec)
{
    return !codec->survey || codec->survey->was_fed;
}

bool survey_needs_patch(lm_codec *codec, bool is_alpha)
{
    survey *s = codec->survey;
    *(is_alpha ? &s->saw_alpha : &s->saw_coverage) = true;
    s->was_fed = true;
    return codec->surface || has_range_to_choose(codec) ||
           (judges_alpha(codec, is_alpha) && !s->saw_coverage);
}

static void add_counts(split_histogram *to, const patch_histogram *counts)
{
    add_to_histogram(&to->covered, counts, false);
    add_to_histogram(&to->uncovered, counts, true);
}

void survey_patch(lm_codec *codec, const patch *light, uint32_t layer)
{
    survey *s = codec->survey;
    if (!s->saw_coverage && KERNEL_FOR(codec->cpu, any_covered)(light))
        s->saw_coverage = true;
    if (!has_range_to_choose(codec))
        return;
    patch_histogram counts = EMPTY_PATCH_HISTOGRAM;
    KERNEL_FOR(codec->cpu, count_light)(light, &counts);
    add_counts(&s->whole, &counts);
    if (s->sample.texels)
        take_cells(&s->sample, light, layer);
}

int next_glanced_row(const lm_codec *codec, int y, bool is_alpha)
{
    if (!is_automatic(&codec->set.light.settings, OPTION_EXPOSURE) &&
        !judges_alpha(codec, is_alpha))
        return INT_MAX;
    /* An odd period keeps out of step with an atlas's grid. A low map keeps several rows. */
    int preset = choice_of(&codec->set.light.settings, OPTION_QUALITY),
        widest = glances[preset].widest_period;
    uint64_t sparsest = (uint64_t)codec->width * codec->height / glances[preset].texels;
    sparsest = sparsest < codec->height / 8 ? sparsest : codec->height / 8;
    int period = (int)sparsest < widest ? (int)sparsest | 1 : widest;
    return y + (period + period / 2 - y % period) % period;
}

void glance_at_row(const lm_codec *codec, const patch *row, bool is_alpha, glance *into)
{
    KERNEL_FOR(codec->cpu, count_light)(row, &into->light);
    if (judges_alpha(codec, is_alpha))
        KERNEL_FOR(codec->cpu, count_alpha_clues)(row, into->clues);
}

void add_glance(lm_codec *codec, const glance *seen)
{
    survey *s = codec->survey;
    add_counts(&s->glanced, &seen->light);
    for (int clue = 0; clue < CLUE_COUNT; clue++)
        s->clues[clue] += seen->clues[clue];
}

static uint32_t findings_of(const survey *s)
{
    uint64_t clues[CLUE_COUNT];
    for (int clue = 0; clue < CLUE_COUNT; clue++)
        clues[clue] = s->clues[clue];
    return judge_alpha(clues, summarise(&s->glanced.covered).brightest,
                       summarise(&s->glanced.uncovered).least_range);
}

static void join(const split_histogram *parts, bool covers_all, histogram *out)
{
    clear_histogram(out);
    merge_histogram(out, &parts->covered);
    if (covers_all)
        merge_histogram(out, &parts->uncovered);
}

static lm_status choose_numbers(lm_codec *codec, bool covers_all, const lm_workers *workers)
{
    survey *s = codec->survey;
    light_coder chosen = codec->set.light;
    histogram counts;
    if (is_automatic(&chosen.settings, OPTION_EXPOSURE)) {
        join(&s->glanced, covers_all, &counts);
        chosen.settings.value[OPTION_EXPOSURE] = choose_exposure(&counts);
    }
    join(&s->whole, covers_all, &counts);
    if (has_range_to_choose(codec) && chosen.encoding->choose) {
        light_statistics statistics = summarise(&counts);
        chosen.encoding->choose(&statistics, &chosen.settings);
    } else if (has_range_to_choose(codec)) {
        settle_sample(&s->sample, covers_all);
        lm_status status = choose_by_trial(codec, &counts, &s->sample, workers, &chosen.settings);
        if (status != LM_OK)
            return status;
    }
    chosen.settings.automatic = 0;
    prepare_light_coder(&chosen);
    lm_status status = codec->surface ? finish_surface(codec, &chosen) : LM_OK;
    if (status != LM_OK)
        return status;
    codec->set.light.settings = chosen.settings;
    prepare_light_coder(&codec->set.light);
    return LM_OK;
}

lm_status finish_analysis(lm_codec *codec, const lm_workers *workers, lm_error *error)
{
    lm_workers ours = {0};
    if (!codec)
        return refuse_null("codec", error);
    if (workers && !(read_struct(&ours, sizeof ours, workers) && ours.run))
        return fail(error, LM_ERROR_ARGUMENT, "workers need struct_size and `run`");
    if (codec->is_analysed)
        return fail(error, LM_ERROR_STATE, "analysis is already finished");
    if (codec->cancelled)
        return explain(LM_ERROR_CANCELLED, error);
    const survey *s = codec->survey;
    if (has_range_to_choose(codec) && !s->was_fed)
        return fail(error, LM_ERROR_STATE,
                    "%s chooses its range from the image: call analyse_tile first, or give "
                    "the parameters",
                    codec->format_id);
    if (codec->surface && codec->surface->stitching &&
        !has_all_seam_texels(codec->surface->stitching))
        return fail(error, LM_ERROR_STATE,
                    "stitching needs the light along the seams: call analyse_tile on all of "
                    "level 0 first, or set seams=keep");
    bool is_empty = judges_alpha(codec, s->saw_alpha) && !s->saw_coverage;
    uint32_t findings = is_empty ? 0 : findings_of(s);
    lm_status status = choose_numbers(codec, is_empty || findings, &ours);
    if (status != LM_OK)
        return explain(status, error);
    codec->findings = findings;
    codec->ignores_alpha = is_empty || findings;
    codec->is_analysed = true;
    close_survey(codec);
    return LM_OK;
}
