#include "analysis/survey.h"

#include "analysis/trial.h"
#include "codec/arguments.h"

typedef struct survey {
    atomic_bool was_fed;
    /* Set once it is clear that coverage=auto need not fall back on covering everything. */
    atomic_bool trusts_coverage;
    histogram covered;
    histogram under_empty_alpha; /* serves only if no alpha turns up */
    cell_sample sample;
} survey;

static bool has_numbers_to_choose(const lm_codec *codec)
{
    return codec->light.settings.automatic != 0;
}

bool open_survey(lm_codec *codec)
{
    survey *s = codec->survey = allocate_aligned(&codec->allocator, sizeof *s);
    if (!s)
        return false;
    atomic_init(&s->was_fed, false);
    atomic_init(&s->trusts_coverage,
                choice_of(&codec->light.settings, OPTION_COVERAGE) != COVERAGE_AUTO);
    clear_histogram(&s->covered);
    clear_histogram(&s->under_empty_alpha);
    s->sample = (cell_sample){0};
    if (!has_numbers_to_choose(codec) || codec->light.encoding->choose || codec->width == 0)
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
    return codec->survey && (has_numbers_to_choose(codec) || !codec->survey->trusts_coverage);
}

bool survey_needs_patch(lm_codec *codec, bool is_alpha)
{
    codec->survey->was_fed = true;
    if (!is_alpha)
        codec->survey->trusts_coverage = true;
    return wants_analysis(codec);
}

void survey_patch(lm_codec *codec, const patch *light, uint32_t layer, bool is_alpha)
{
    survey *s = codec->survey;
    bool is_empty = is_alpha && !KERNEL_FOR(codec->cpu, any_covered)(light);
    if (!is_empty)
        s->trusts_coverage = true;
    if (!has_numbers_to_choose(codec) || (is_empty && s->trusts_coverage))
        return;
    patch_histogram counts;
    KERNEL_FOR(codec->cpu, count_light)(light, is_empty, &counts);
    add_to_histogram(is_empty ? &s->under_empty_alpha : &s->covered, &counts);
    if (s->sample.texels)
        take_cells(&s->sample, light, layer);
}

static lm_status choose_numbers(lm_codec *codec, bool covers_all)
{
    survey *s = codec->survey;
    const histogram *counts = covers_all ? &s->under_empty_alpha : &s->covered;
    settings chosen = codec->light.settings;
    if (codec->light.encoding->choose) {
        light_statistics statistics = summarise(counts);
        codec->light.encoding->choose(&statistics, &chosen);
    } else {
        settle_sample(&s->sample, covers_all);
        lm_status status = choose_by_trial(codec, counts, &s->sample, &chosen);
        if (status != LM_OK)
            return status;
    }
    chosen.automatic = 0;
    codec->light.settings = chosen;
    prepare_light_coder(&codec->light);
    return LM_OK;
}

lm_status finish_analysis(lm_codec *codec, const lm_workers *workers, lm_error *error)
{
    (void)workers;
    if (!codec)
        return refuse_null("codec", error);
    if (codec->is_analysed)
        return fail(error, LM_ERROR_STATE, "analysis is already finished");
    if (codec->cancelled)
        return explain(LM_ERROR_CANCELLED, error);
    bool is_empty = codec->survey->was_fed && !codec->survey->trusts_coverage;
    if (has_numbers_to_choose(codec)) {
        if (!codec->survey->was_fed)
            return fail(error, LM_ERROR_STATE,
                        "%s chooses its range from the image: call analyse_tile first, or give "
                        "the parameters",
                        codec->format_id);
        lm_status status = choose_numbers(codec, is_empty);
        if (status != LM_OK)
            return explain(status, error);
    }
    codec->alpha_is_empty = is_empty;
    codec->is_analysed = true;
    close_survey(codec);
    return LM_OK;
}
