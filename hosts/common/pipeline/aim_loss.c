#include "pipeline/aim_loss.h"

#include <math.h>
#include <string.h>

#include "system/common.h"

/* The usual quality gives about BC6H's error, and so many points of it halve the step. */
#define USUAL_QUALITY 85
#define USUAL_STEP 0.0064
#define POINTS_A_HALVING 18.0
/* On real maps the step is about this many times the error, which follows this power of it. A
 * rough pass has a little more error than another at the same step. */
#define STEPS_AN_ERROR 2.0
#define ERROR_POWER 0.8
#define ROUGH_EXCESS 1.03
/* The least is lossless. */
#define LEAST_STEP 1e-4
#define GREATEST_STEP 1.0
/* Shares of the limit. The rest is for the rounding of decoded light to half floats. */
#define HIGHEST_SHARE 0.998
/* A search ends this near to its aim. The passes of a large map take long, so less will do. */
#define ROUGH_TOLERANCE 0.1
#define SMALL_MAP_TOLERANCE 0.012
#define LARGE_MAP_TOLERANCE 0.03

enum { ROUGH_ROUNDS = 2, USUAL_ROUNDS = 3, LARGE_MAP_TEXELS = 1024 * 512 };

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

static uint64_t texels_of(const row_source *source)
{
    return (uint64_t)source->width * source->height * source->layers;
}

static bool rehearse(aiming *a, double share, measures *found, host_error *error)
{
    work_stage(a->job, share, 2 * texels_of(a->source));
    if (!texture_writer_rehearse(a->writer, &a->how, error))
        return false;
    meter *gauge = meter_open(a->job, a->measuring, error);
    bool ok = gauge && meter_add_all(gauge, a->source, texture_read_rehearsed, a->writer, error);
    if (ok)
        *found = meter_result(gauge);
    meter_close(gauge);
    return ok;
}

static double possible_step(double step)
{
    return fmin(fmax(step, LEAST_STEP), GREATEST_STEP);
}

static double next_step(double step, double error, double aim)
{
    return possible_step(step * fmin(pow(aim / fmax(error, 1e-12), 1 / ERROR_POWER), 8));
}

/* Sets the step by rough passes, which are not kept. */
static bool guess_step(aiming *a, double aim, host_error *error)
{
    rehearsal_effort effort = a->how.effort;
    a->how.step = possible_step(STEPS_AN_ERROR * aim);
    a->how.effort = EFFORT_ROUGH;
    bool is_near = effort == EFFORT_ROUGH;
    for (int round = 0; round < ROUGH_ROUNDS && !is_near; round++) {
        measures found;
        if (!rehearse(a, 0.1, &found, error))
            return false;
        is_near = fabs(found.display / aim - 1) < ROUGH_TOLERANCE;
        a->how.step = next_step(a->how.step, found.display, ROUGH_EXCESS * aim);
    }
    a->how.effort = effort;
    return true;
}

static bool search(aiming *a, double limit, measures *kept, host_error *error)
{
    double tolerance =
        texels_of(a->source) < LARGE_MAP_TEXELS ? SMALL_MAP_TOLERANCE : LARGE_MAP_TOLERANCE;
    double aim = (HIGHEST_SHARE - tolerance) * limit, kept_step = 0;
    if (!guess_step(a, aim, error))
        return false;
    for (int round = 1;; round++) {
        measures found;
        if (!rehearse(a, 0.5, &found, error))
            return false;
        if (found.display <= HIGHEST_SHARE * limit && a->how.step > kept_step) {
            texture_writer_keep_rehearsal(a->writer);
            kept_step = a->how.step;
            *kept = found;
        }
        if (kept_step > 0 && (kept->display >= (HIGHEST_SHARE - 2 * tolerance) * limit ||
                              round >= USUAL_ROUNDS || kept_step == GREATEST_STEP))
            return true;
        if (a->how.step == LEAST_STEP && kept_step == 0)
            return fail(error, CODE_UNSUPPORTED,
                        "%s: this container cannot reach --max-error %s; without loss it has %s",
                        a->source->name, decimal_of(limit, 6).text,
                        decimal_of(found.display, 3).text);
        /* An error that hardly falls with the step calls for ever bolder ones. */
        if (round >= 2 && kept_step == 0)
            aim *= pow(1 - tolerance, pow(4, round - 2));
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
