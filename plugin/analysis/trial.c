#include "analysis/trial.h"

#include "analysis/trial_error.h"

/* A sample's error is noisy, so a step must gain this much. */
#define LEAST_GAIN 0.05f
/* A narrower range spares the trial's fast preset errors that sweeps remove for less. Such storages
 * so seldom gain by a threshold that the fast preset tries none. */
#define LEAST_GAIN_BEFORE_SWEEPS 0.15f
/* Clipped light costs more than it shows: bloom and reflections lose it too. */
#define CLIPPING_WEIGHT 2

typedef struct trial_budget {
    int share; /* one texel in this many joins the sample */
    uint64_t fewest_texels, most_texels;
    int first_step, last_step; /* the steps of the search, which halve */
} trial_budget;

static const trial_budget budgets[QUALITY_COUNT] = {
    [QUALITY_FAST] = {128, 1024, 16384, 4, 4},
    [QUALITY_DEFAULT] = {16, 4096, 65536, 4, 2},
    [QUALITY_BEST] = {4, 16384, 131072, 4, 1},
};

/* The search walks a grid. Scale falls from the map's brightest in quarters of an octave. */
enum { SCALE, THRESHOLD, AXES };
enum { SCALE_STEPS = 160, THRESHOLD_STEPS = 13, MOST_TRIALS = 32 };
static const float thresholds[THRESHOLD_STEPS] = {0,     0.005f, 0.01f, 0.02f, 0.04f, 0.06f, 0.1f,
                                                  0.15f, 0.2f,   0.25f, 0.3f,  0.4f,  0.5f};

typedef struct grid_point {
    int at[AXES];
    double error;
} grid_point;

typedef struct search {
    lm_codec *codec;
    const cell_sample *sample;
    const lm_workers *workers;
    light_coder coder;
    const histogram *counts;
    float brightest, least_range;
    grid_point tried[MOST_TRIALS], best;
    bool has_sweeps;
    int trial_count;
    lm_status status;
} search;

static const trial_budget *budget_of(const lm_codec *codec)
{
    return &budgets[choice_of(&codec->set.light.settings, OPTION_QUALITY)];
}

uint64_t trial_texels(const lm_codec *codec)
{
    const trial_budget *budget = budget_of(codec);
    uint64_t texels =
        (uint64_t)codec->width * codec->height * codec->layers / (uint64_t)budget->share;
    return texels < budget->fewest_texels ? budget->fewest_texels
           : texels > budget->most_texels ? budget->most_texels
                                          : texels;
}

/* Up to three digits, so that the number reads well in a shader. */
static float rounded_up(float value)
{
    double unit = 1e-9;
    while (value / unit > 1000)
        unit *= 10;
    return (float)((double)(int)(value / unit + 0.9999) * unit);
}

static float scale_at(const search *s, int step)
{
    const lm_option_info *option = option_info(OPTION_SCALE);
    float scale = rounded_up(s->brightest * exact_exp2(-0.25f * (float)step));
    scale = scale < (float)option->maximum ? scale : (float)option->maximum;
    return scale > 2 * (float)option->minimum ? scale : 2 * (float)option->minimum;
}

static void apply_point(const search *s, const grid_point *point, settings *to)
{
    if (is_automatic(to, OPTION_SCALE))
        to->value[OPTION_SCALE] = scale_at(s, point->at[SCALE]);
    if (is_automatic(to, OPTION_THRESHOLD))
        to->value[OPTION_THRESHOLD] = thresholds[point->at[THRESHOLD]];
}

/* Clipped texels are too rare for a sample, so the histogram accounts for them. */
static double clipping_at(const search *s, float scale)
{
    return CLIPPING_WEIGHT *
           clipping_error(s->counts, &s->coder.planes[0].curve, s->brightest, scale);
}

/* The display measure alone would clip a map that is all far brighter than its exposures. */
static bool is_scale_allowed(const search *s, int step)
{
    return step == 0 || (step > 0 && step < SCALE_STEPS && scale_at(s, step) >= s->least_range);
}

/* True if the point is the new best. */
static bool try_point(search *s, grid_point point)
{
    if (s->status != LM_OK || s->trial_count == MOST_TRIALS ||
        !is_scale_allowed(s, point.at[SCALE]) || point.at[THRESHOLD] < 0 ||
        point.at[THRESHOLD] >= THRESHOLD_STEPS)
        return false;
    for (int n = 0; n < s->trial_count; n++)
        if (memcmp(s->tried[n].at, point.at, sizeof point.at) == 0)
            return false;
    apply_point(s, &point, &s->coder.settings);
    prepare_light_coder(&s->coder);
    double clipping = clipping_at(s, s->coder.settings.value[OPTION_SCALE]);
    if (s->trial_count > 0 && clipping >= s->best.error)
        return false;
    s->status = trial_error(s->codec, s->sample, &s->coder, s->workers, &point.error);
    point.error = point.error * (double)s->sample->period + clipping;
    s->tried[s->trial_count++] = point;
    float gain = s->has_sweeps ? LEAST_GAIN_BEFORE_SWEEPS : LEAST_GAIN;
    bool is_better = s->trial_count == 1 || point.error < (1 - gain) * s->best.error;
    if (is_better)
        s->best = point;
    return is_better;
}

static void walk(search *s, int axis, int step)
{
    for (int direction = 1; direction >= -1; direction -= 2) {
        grid_point next;
        do {
            next = s->best;
            next.at[axis] += direction * step;
        } while (try_point(s, next));
    }
}

/* The error is all but flat among scales that are far too large, so the walk starts below them:
 * a tone map leaves next to nothing of the light above this. */
static int first_scale_step(const search *s)
{
    const float saturated_light = 64 / s->coder.settings.value[OPTION_EXPOSURE];
    int step = 0;
    while (choice_of(&s->coder.settings, OPTION_METRIC) != METRIC_RMSE &&
           scale_at(s, step) > saturated_light && is_scale_allowed(s, step + 4))
        step += 4;
    return step;
}

static void search_grid(search *s)
{
    const trial_budget *budget = budget_of(s->codec);
    const storage_job *job = &s->coder.planes[0];
    s->has_sweeps = job->storage->codec->with_multiplier.sweeps_cells && job->is_magnified &&
                    job->method == METHOD_JOINT;
    s->coder.settings.value[OPTION_QUALITY] = QUALITY_FAST;
    s->coder.settings.value[OPTION_RDO] = 0;
    s->coder.settings.value[OPTION_HIGHLIGHTS] = HIGHLIGHTS_CLAMP;
    s->best.at[SCALE] = first_scale_step(s);
    (void)try_point(s, s->best);
    for (int step = budget->first_step; step >= budget->last_step; step /= 2) {
        if (is_automatic(&s->coder.settings, OPTION_THRESHOLD) &&
            !(s->has_sweeps && budget == &budgets[QUALITY_FAST]))
            walk(s, THRESHOLD, step);
        if (is_automatic(&s->coder.settings, OPTION_SCALE))
            walk(s, SCALE, step);
    }
}

lm_status choose_by_trial(lm_codec *codec, const histogram *counts, const cell_sample *sample,
                          const lm_workers *workers, settings *chosen)
{
    search s = {.codec = codec,
                .sample = sample,
                .workers = workers,
                .coder = codec->set.light,
                .counts = counts};
    s.coder.settings = *chosen;
    light_statistics statistics = summarise(counts);
    float brightest = statistics.bulk_brightest;
    s.least_range = statistics.least_range;
    s.brightest = brightest > 0 ? brightest : 1;
    if (brightest > 0 && sample->count > 0)
        search_grid(&s);
    apply_point(&s, &s.best, chosen);
    return s.status;
}
