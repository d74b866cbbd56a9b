#include "pipeline/aim_loss.h"

#include <math.h>
#include <string.h>

#include "system/common.h"

/* The usual quality gives about BC6H's error, and so many points of it halve the step. */
#define USUAL_QUALITY 85
#define USUAL_STEP 0.012
#define POINTS_A_HALVING 18.0
/* On real maps the step is about this many times the error, which follows this power of it. */
#define STEPS_AN_ERROR 5.5
#define ERROR_POWER 0.85
/* The least is lossless. */
#define LEAST_STEP 1e-4
#define GREATEST_STEP 1.0
/* A search aims at the first share of the limit, and ends above the second. */
#define AIM 0.992
#define CLOSE_ENOUGH 0.975

enum { ROUGH_ROUNDS = 2, USUAL_ROUNDS = 3 };

typedef struct aiming {
    work *job;
    texture_writer *writer;
    row_source *source;
    const meter_request *measuring;
    rehearsal how;
} aiming;

static bool count_texels(void *job, uint64_t texels, host_error *error)
{
    work_count(job, texels);
    return work_run(job, 0, NULL, NULL, error);
}

static bool rehearse(aiming *a, double share, measures *found, host_error *error)
{
    const row_source *source = a->source;
    work_stage(a->job, share, 2 * (uint64_t)source->width * source->height * source->layers);
    if (!texture_writer_rehearse(a->writer, &a->how, error))
        return false;
    meter *gauge = meter_open(a->job, a->measuring, error);
    bool ok = gauge && meter_add_all(gauge, a->source, texture_read_rehearsed, a->writer, error);
    if (ok)
        *found = meter_result(gauge);
    meter_close(gauge);
    return ok;
}

static double next_step(double step, double error, double aim)
{
    double factor = fmin(pow(aim / fmax(error, 1e-12), 1 / ERROR_POWER), 8);
    return fmin(fmax(step * factor, LEAST_STEP), GREATEST_STEP);
}

static bool search(aiming *a, double limit, measures *kept, host_error *error)
{
    rehearsal_effort effort = a->how.effort;
    measures found;
    a->how.step = fmin(fmax(STEPS_AN_ERROR * limit, LEAST_STEP), GREATEST_STEP);
    a->how.effort = EFFORT_ROUGH;
    for (int round = 0; round < ROUGH_ROUNDS && effort != EFFORT_ROUGH; round++) {
        if (!rehearse(a, 0.1, &found, error))
            return false;
        a->how.step = next_step(a->how.step, found.display, limit);
    }
    a->how.effort = effort;
    double kept_step = 0, aim = AIM * limit;
    for (int round = 1;; round++) {
        if (!rehearse(a, 0.5, &found, error))
            return false;
        if (found.display <= limit && a->how.step > kept_step) {
            texture_writer_keep_rehearsal(a->writer);
            kept_step = a->how.step;
            *kept = found;
        }
        if (kept_step > 0 && (kept->display >= CLOSE_ENOUGH * limit || round >= USUAL_ROUNDS ||
                              kept_step == GREATEST_STEP))
            return true;
        if (a->how.step == LEAST_STEP && kept_step == 0)
            return fail(error, CODE_UNSUPPORTED,
                        "%s: this container cannot reach --max-error %g; without loss it has %.3g",
                        a->source->name, limit, found.display);
        /* An error that hardly falls with the step calls for ever bolder ones. */
        if (round >= 2 && kept_step == 0)
            aim *= pow(CLOSE_ENOUGH, (round - 1) * (round - 1));
        a->how.step = next_step(a->how.step, found.display, aim);
    }
}

static rehearsal_effort effort_of(const convert_settings *settings)
{
    const char *quality = settings_option(settings, "quality");
    if (quality && strcmp(quality, "fast") == 0)
        return EFFORT_ROUGH;
    return quality && strcmp(quality, "best") == 0 ? EFFORT_GREAT : EFFORT_USUAL;
}

bool aim_loss(work *job, const convert_settings *settings, texture_writer *writer,
              row_source *source, const meter_request *measuring, measures *kept, host_error *error)
{
    int quality =
        settings->container.lossy_quality ? settings->container.lossy_quality : USUAL_QUALITY;
    aiming a = {job,
                writer,
                source,
                measuring,
                {USUAL_STEP * exp2((USUAL_QUALITY - quality) / POINTS_A_HALVING),
                 effort_of(settings), job->workers, count_texels, job}};
    if (settings->max_error > 0)
        return search(&a, settings->max_error, kept, error);
    if (!rehearse(&a, 1, kept, error))
        return false;
    texture_writer_keep_rehearsal(writer);
    return true;
}
