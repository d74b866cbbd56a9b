#include "pipeline/auto/trials.h"

#include "pipeline/conversion.h"
#include "pipeline/encode.h"
#include "source/surface_rows.h"

/* What the first round and all the rounds may cost, in encodings of the whole map. */
#define FIRST_BUDGET 0.75
#define WHOLE_BUDGET 1.25
#define TRIAL_SHARE 0.01

/* Patches a side. With fewer, a rare bright or busy place decides by luck. */
enum { FEWEST_ACROSS = 4, MOST_ACROSS = 32 };

static double texels_of_mosaic(uint32_t across)
{
    return (double)across * across * (double)PATCH_SIDE * (double)PATCH_SIDE;
}

static double texels_of_map(const trials *all)
{
    return (double)all->source->width * all->source->height * all->source->layers;
}

/* A mosaic is judged as the whole map is: at its exposure, and by its kind of alpha. */
static bool follow_whole_map(trials *all, host_error *error)
{
    const lm_plugin_v1 *api = all->job->api;
    codec_description whole;
    lm_codec *reference =
        open_analysed_reference(all->job, &all->settings, all->source, TRIAL_SHARE, error);
    bool ok = reference && codec_describe(api, reference, &whole, error);
    if (ok && codec_takes_option(api, reference, "exposure")) {
        all->exposure = decimal_of(whole.info.exposure, 9);
        ok = settings_add_option(&all->settings, "exposure", all->exposure.text, error);
    }
    all->settings.pad = false;
    if (ok && all->settings.surface) {
        all->source = all->on_surface =
            rows_on_surface(api, all->settings.surface, reference, all->source, error);
        return all->on_surface != NULL;
    }
    api->close(reference, NULL);
    return ok &&
           (!whole.info.findings || settings_add_option(&all->settings, "coverage", "none", error));
}

bool trials_begin(trials *all, work *job, const convert_settings *asked, row_source *source,
                  uint32_t expected, host_error *error)
{
    *all = (trials){job, source, .settings = *asked};
    all->settings.levels = 0;
    all->settings.measure = MEASURE_TEXELS;
    if (min_u32(source->width, source->height) < PATCH_SIDE ||
        texels_of_map(all) < 2 * texels_of_mosaic(FEWEST_ACROSS))
        return true;
    uint32_t across = FEWEST_ACROSS;
    while (2 * across < MOST_ACROSS &&
           expected * texels_of_mosaic(2 * across) <= FIRST_BUDGET * texels_of_map(all))
        across *= 2;
    return follow_whole_map(all, error) && mosaic_of(all->source, across, &all->sample, error);
}

void trials_end(trials *all)
{
    free(all->sample.patches);
    rows_close(all->on_surface);
}

bool trials_are_exact(const trials *all)
{
    return !all->sample.patches;
}

bool trials_can_grow(const trials *all, uint32_t count)
{
    uint32_t across = 2 * all->sample.across;
    return !trials_are_exact(all) && across <= MOST_ACROSS &&
           (double)all->spent + count * texels_of_mosaic(across) <=
               WHOLE_BUDGET * texels_of_map(all);
}

bool trials_grow(trials *all, host_error *error)
{
    free(all->sample.patches);
    return mosaic_of(all->source, 2 * all->sample.across, &all->sample, error);
}

static bool run_trial(work *job, const trials *all, candidate *entry, conversion_request request,
                      host_error *error)
{
    convert_settings settings = settings_with_format(&all->settings, entry->id);
    request.settings = &settings;
    request.share = TRIAL_SHARE;
    convert_result result;
    if (!run_conversion(job, &request, &result, error))
        return false;
    entry->estimate = result.error;
    convert_result_free(&result);
    return true;
}

typedef struct trial_round {
    const trials *all;
    candidate *const *entries;
} trial_round;

/* A mosaic is too small to share out, so each trial has a thread to itself. */
static bool try_on_mosaic(void *user, uint32_t item, uint32_t worker, host_error *error)
{
    (void)worker;
    const trial_round *round = user;
    candidate *entry = round->entries[item];
    mosaic view = mosaic_trimmed(&round->all->sample, entry->step_x, entry->step_y);
    work alone;
    if (!work_begin(&alone, round->all->job->api, (work_options){.threads = 1}, error))
        return false;
    bool ok = run_trial(&alone, round->all, entry,
                        (conversion_request){.source = &view.base,
                                             .patch_size = {view.patch_width, view.patch_height}},
                        error);
    work_end(&alone);
    return ok;
}

bool trials_run(trials *all, candidate *const *entries, uint32_t count, host_error *error)
{
    if (!trials_are_exact(all)) {
        all->spent += count * (uint64_t)texels_of_mosaic(all->sample.across);
        work_stage(all->job, TRIAL_SHARE * count, 0);
        return work_run(all->job, count, try_on_mosaic, &(trial_round){all, entries}, error);
    }
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++)
        ok = run_trial(all->job, all, entries[i], (conversion_request){.source = all->source},
                       error);
    return ok;
}
