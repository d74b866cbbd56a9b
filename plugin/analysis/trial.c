#include "analysis/trial.h"

#include "analysis/trial_error.h"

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
enum { SCALE_STEPS = 160, THRESHOLD_STEPS = 13, FIRST_THRESHOLD = 4, MOST_TRIALS = 32 };
static const float thresholds[THRESHOLD_STEPS] = {0.02f, 0.03f, 0.04f, 0.06f, 0.08f, 0.11f, 0.15f,
                                                  0.2f,  0.25f, 0.32f, 0.4f,  0.5f,  0.6f};

typedef struct grid_point {
    int at[AXES];
    double error;
} grid_point;

typedef struct search {
    trial_set set;
    light_coder coder;
    const histogram *counts;
    float brightest;
    double period;
    grid_point tried[MOST_TRIALS], best;
    int trial_count;
    lm_status status;
} search;

static const trial_budget *budget_of(const lm_codec *codec)
{
    return &budgets[choice_of(&codec->light.settings, OPTION_QUALITY)];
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
    display_curve curve = curve_of_metric(&s->coder.settings);
    return clipping_error(s->counts, &curve, s->brightest, scale);
}

/* True if the point is the new best. */
static bool try_point(search *s, grid_point point)
{
    if (s->status != LM_OK || s->trial_count == MOST_TRIALS || point.at[SCALE] < 0 ||
        point.at[SCALE] >= SCALE_STEPS || point.at[THRESHOLD] < 0 ||
        point.at[THRESHOLD] >= THRESHOLD_STEPS)
        return false;
    for (int n = 0; n < s->trial_count; n++)
        if (memcmp(s->tried[n].at, point.at, sizeof point.at) == 0)
            return false;
    apply_point(s, &point, &s->coder.settings);
    double clipping = clipping_at(s, s->coder.settings.value[OPTION_SCALE]);
    if (s->trial_count > 0 && clipping >= s->best.error)
        return false;
    prepare_light_coder(&s->coder);
    s->status = trial_error(&s->set, &s->coder, &point.error);
    point.error = point.error * s->period + clipping;
    s->tried[s->trial_count++] = point;
    bool is_better = s->trial_count == 1 || point.error < s->best.error;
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

/* The lowest scale that clips far less than any block format errs: the walk starts there, since
 * the error is all but flat among scales that are far too large. */
static int first_scale_step(const search *s, const cell_sample *sample)
{
    const double harmless_error = 1e-8;
    double texels = s->period * sample->count * sample->cell.width * sample->cell.height;
    int step = 0;
    while (choice_of(&s->coder.settings, OPTION_METRIC) == METRIC_DISPLAY &&
           step + 4 < SCALE_STEPS && scale_at(s, step + 4) >= 16 &&
           clipping_at(s, scale_at(s, step + 4)) < harmless_error * texels)
        step += 4;
    return step;
}

lm_status choose_by_trial(const lm_codec *codec, const histogram *counts, const cell_sample *sample,
                          settings *chosen)
{
    search s = {.coder = codec->light, .counts = counts, .period = (double)sample->period};
    s.brightest = summarise(counts).bulk_brightest;
    s.best.at[THRESHOLD] = FIRST_THRESHOLD;
    if (s.brightest == 0)
        s.brightest = 1;
    else if (sample->count > 0) {
        s.coder.settings.value[OPTION_QUALITY] = QUALITY_FAST;
        s.coder.settings.value[OPTION_HIGHLIGHTS] = HIGHLIGHTS_CLAMP;
        s.status = open_trial_set(&s.set, codec, sample) ? LM_OK : LM_ERROR_MEMORY;
        s.best.at[SCALE] = first_scale_step(&s, sample);
        (void)try_point(&s, s.best);
        for (int step = budget_of(codec)->first_step; step >= budget_of(codec)->last_step;
             step /= 2) {
            if (is_automatic(chosen, OPTION_SCALE))
                walk(&s, SCALE, step);
            if (is_automatic(chosen, OPTION_THRESHOLD))
                walk(&s, THRESHOLD, step);
        }
        close_trial_set(&s.set);
    }
    apply_point(&s, &s.best, chosen);
    return s.status;
}
