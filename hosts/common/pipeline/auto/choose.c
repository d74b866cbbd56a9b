/* --format auto. Estimates pick the format, which is then encoded once. A limit on the error is
 * checked on the whole map before the file is written. */
#include <math.h>
#include <string.h>

#include "pipeline/auto/trials.h"
#include "pipeline/conversion.h"

/* How far a mosaic may flatter one format over another. */
#define RIVAL_SLACK 1.25
/* How far it may wrong them all: at first, and once one has been measured on the whole map. */
#define BLIND_SLACK 1.3
#define CORRECTED_SLACK 1.08
/* Within one encoding: a format this much smaller than another never beats it, and error falls no
 * faster than this power of the size. They spare most of the trials of ASTC's many sizes. */
#define OUTSIZED 0.85
#define STEEPEST_GAIN 2.5
/* Of the progress bar, for a conversion that may yet be turned down. */
#define ATTEMPT_SHARE 0.9

enum { TRIALS_FOR_A_LIMIT = 16 };

typedef struct contest {
    const conversion_request *request;
    candidate_list candidates;
    trials tried;
    double limit;             /* of `display` */
    double correction, slack; /* of the estimates of it */
} contest;

typedef struct field {
    candidate *each[MAX_CANDIDATES];
    uint32_t count;
} field;

typedef double yardstick(const candidate *entry);

static double by_sampled(const candidate *entry)
{
    return entry->estimate.sampled;
}

static double by_display(const candidate *entry)
{
    return entry->estimate.display;
}

/* Best first; equals keep their order. */
static void rank(field *runners, yardstick *error_of)
{
    for (uint32_t i = 1; i < runners->count; i++) {
        candidate *entry = runners->each[i];
        uint32_t at = i;
        for (; at > 0 && error_of(runners->each[at - 1]) > error_of(entry); at--)
            runners->each[at] = runners->each[at - 1];
        runners->each[at] = entry;
    }
}

/* Writes nothing if the error is above the limit, and then sets result->is_over_limit. */
static bool convert_with(contest *c, work *job, const candidate *entry, convert_result *result,
                         host_error *error)
{
    convert_settings settings = settings_with_format(c->request->settings, entry->id);
    conversion_request request = *c->request;
    request.settings = &settings;
    request.max_error = c->limit;
    request.share = c->limit > 0 ? ATTEMPT_SHARE : 1;
    return run_conversion(job, &request, result, error);
}

/* ---- The lowest error --------------------------------------------------------------------- */

static field largest_of_each_encoding(candidate_list *all)
{
    field runners = {0};
    for (candidate *entry = all->each; entry < all->each + all->count; entry++) {
        bool is_outsized = false;
        for (const candidate *larger = entry; larger < all->each + all->count; larger++)
            is_outsized |= strcmp(larger->encoding, entry->encoding) == 0 &&
                           entry->bits < OUTSIZED * larger->bits;
        if (!is_outsized)
            runners.each[runners.count++] = entry;
    }
    return runners;
}

/* Those that come close to the leader meet again on a larger mosaic, while time allows. */
static const candidate *find_best(trials *tried, field runners, yardstick *error_of,
                                  host_error *error)
{
    while (runners.count > 1) {
        if (!trials_run(tried, runners.each, runners.count, error))
            return NULL;
        rank(&runners, error_of);
        while (error_of(runners.each[runners.count - 1]) >
                   RIVAL_SLACK * error_of(runners.each[0]) ||
               (runners.count > 1 && !trials_can_grow(tried, runners.count)))
            runners.count--;
        if (runners.count > 1 && !trials_grow(tried, error))
            return NULL;
    }
    return runners.each[0];
}

static bool convert_to_best(contest *c, work *job, convert_result *result, host_error *error)
{
    field runners = largest_of_each_encoding(&c->candidates);
    if (runners.count > 1 && !trials_begin(&c->tried, job, c->request->settings, c->request->source,
                                           runners.count, error))
        return false;
    const candidate *best = find_best(&c->tried, runners, by_sampled, error);
    return best && convert_with(c, job, best, result, error);
}

/* ---- The smallest within a limit ---------------------------------------------------------- */

static bool may_pass(const contest *c, double estimate)
{
    return estimate * c->correction <= c->limit * c->slack;
}

/* The lowest error that the smaller formats of its encoding leave room for. */
static double best_hope(const contest *c, const candidate *entry)
{
    double error = INFINITY, bits = 0;
    for (const candidate *smaller = c->candidates.each; smaller->bits < entry->bits; smaller++) {
        if (strcmp(smaller->encoding, entry->encoding) == 0 && smaller->estimate.depth) {
            error = fmin(error, smaller->estimate.display);
            bits = smaller->bits;
        }
    }
    return bits > 0 ? error * pow(bits / entry->bits, STEEPEST_GAIN) : 0;
}

/* A failure teaches how far the estimates are off. */
static bool attempt(contest *c, work *job, const candidate *entry, convert_result *result,
                    host_error *error)
{
    if (!convert_with(c, job, entry, result, error))
        return false;
    if (result->is_over_limit && entry->estimate.display > 0) {
        c->correction = result->error.display / entry->estimate.display;
        c->slack = CORRECTED_SLACK;
    }
    return true;
}

/* Leaves result->is_over_limit set unless one of these has been written. */
static bool attempt_one_size(contest *c, work *job, field *runners, convert_result *result,
                             host_error *error)
{
    if (!trials_run(&c->tried, runners->each, runners->count, error))
        return false;
    rank(runners, by_sampled);
    for (uint32_t i = 0; i < runners->count && result->is_over_limit; i++) {
        if (may_pass(c, runners->each[i]->estimate.display) &&
            !attempt(c, job, runners->each[i], result, error))
            return false;
    }
    return true;
}

static bool convert_within_limit(contest *c, work *job, convert_result *result, host_error *error)
{
    if (!trials_begin(&c->tried, job, c->request->settings, c->request->source, TRIALS_FOR_A_LIMIT,
                      error))
        return false;
    c->correction = 1;
    c->slack = trials_are_exact(&c->tried) ? 1 : BLIND_SLACK;
    *result = (convert_result){.is_over_limit = true};
    candidate *next = c->candidates.each, *end = next + c->candidates.count;
    while (next < end && result->is_over_limit) {
        field runners = {0};
        for (double bits = next->bits; next < end && next->bits == bits; next++) {
            if (may_pass(c, best_hope(c, next)))
                runners.each[runners.count++] = next;
        }
        if (!attempt_one_size(c, job, &runners, result, error))
            return false;
    }
    if (!result->is_over_limit)
        return true;
    const candidate *nearest =
        find_best(&c->tried, largest_of_each_encoding(&c->candidates), by_display, error);
    if (!nearest || !convert_with(c, job, nearest, result, error))
        return false;
    return !result->is_over_limit ||
           fail(error, CODE_UNSUPPORTED,
                "%s: no format reaches --max-error %g; the nearest is %s, with %.3g at %.3g bits a "
                "texel",
                c->request->source->name, c->limit, nearest->id, result->error.display,
                nearest->bits);
}

bool run_automatic_conversion(work *job, const conversion_request *request, convert_result *result,
                              host_error *error)
{
    contest *c = allocate_zeroed(1, sizeof *c, error);
    if (!c)
        return false;
    c->request = request;
    c->limit = request->settings->max_error;
    bool ok =
        find_candidates(job->api, request->settings, request->source, &c->candidates, error) &&
        (c->limit > 0 ? convert_within_limit : convert_to_best)(c, job, result, error);
    trials_end(&c->tried);
    free(c);
    return ok;
}
