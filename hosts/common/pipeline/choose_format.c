/* --format auto. Each format that could serve is tried on a mosaic of the map, and those that come
 * close to winning are then measured on the whole of it. */
#include <math.h>
#include <string.h>

#include "common.h"
#include "pipeline/conversion.h"
#include "pipeline/shape.h"
#include "source/mosaic.h"

#define DEFAULT_MAX_BPP 8.0
/* How far a mosaic may flatter one format over another, and all of them alike. */
#define RIVAL_SLACK 1.15
#define LIMIT_SLACK 1.5
/* Within one encoding: a format this much smaller than another never beats it, and error falls no
 * faster than this power of the size. They spare most of the trials of ASTC's many sizes. */
#define OUTSIZED 0.85
#define STEEPEST_GAIN 2.5
#define TRIAL_SHARE 0.01

enum { MAX_CANDIDATES = 256, MAX_RIVALS = 3 };

typedef struct candidate {
    const char *id, *encoding;
    double bits;
    uint32_t tile_width, tile_height;
    double estimate; /* negative until it is tried; infinite if it is passed over */
    double error;    /* on the whole map; negative until it is measured */
} candidate;

typedef struct contest {
    work *job;
    convert_settings settings;   /* of a trial */
    row_source *source, *mosaic; /* a small map has no mosaic */
    candidate candidates[MAX_CANDIDATES];
    uint32_t count;
    host_error refusal; /* of the first format that was refused */
} contest;

/* ---- Who takes part ----------------------------------------------------------------------- */

/* It must take the map's size and the user's options, and suit the output and its engine. */
static bool is_possible(contest *c, const char *format, codec_description *codec)
{
    const lm_plugin_v1 *api = c->job->api;
    const row_source *source = c->source;
    convert_settings settings = c->settings;
    settings.format = format;
    settings.levels = c->job->settings->levels;
    conversion_plan plan;
    texture_shape shape = {source->width, source->height, .layers = source->layers};
    warning_list ignored = {0};
    host_error cause;
    lm_codec *encoder =
        plan_conversion(api, &settings, NULL, &plan, &cause) &&
                choose_shape(api, &plan, source->name, &shape, &ignored, &cause)
            ? settings_open_encoder(api, &plan.settings, shape.width, shape.height, 1, &cause)
            : NULL;
    bool ok = encoder && codec_describe(api, encoder, codec, &cause) &&
              container_holds_codec(&settings.container, codec);
    if (!encoder && c->refusal.code == CODE_OK)
        c->refusal = cause;
    api->close(encoder, NULL);
    return ok;
}

/* A loader widens an image file's texels to whatever the GPU samples. */
static bool is_widely_sampled(const contest *c, const lm_format_info *format)
{
    return (format->flags & LM_FORMAT_FILTERABLE) &&
           (!(format->flags & LM_FORMAT_RARE) ||
            !container_holds_arrays(c->settings.container.kind));
}

static const char *platform_of(const contest *c)
{
    if (c->settings.platform)
        return c->settings.platform;
    host_error ignored;
    const cJSON *engine = c->settings.engine ? engine_find(c->settings.engine, &ignored) : NULL;
    lm_platform_info first = ABI_STRUCT(lm_platform_info);
    c->job->api->platform_info(0, &first, NULL);
    return table_member(engine, "platform") ? table_text(engine, "platform") : first.id;
}

/* Keeps them sorted by size, and otherwise in the plugin's order. */
static void enter(contest *c, const char *encoding, const lm_codec_info *info)
{
    uint32_t at = c->count++;
    for (; at > 0 && c->candidates[at - 1].bits > info->bits_per_texel; at--)
        c->candidates[at] = c->candidates[at - 1];
    c->candidates[at] = (candidate){
        info->format, encoding, info->bits_per_texel, info->tile_width, info->tile_height, -1, -1};
}

static bool gather(contest *c, host_error *error)
{
    const convert_settings *asked = c->job->settings;
    const char *platform = platform_of(c);
    bool is_unlimited = asked->max_bpp == 0 && asked->max_error == 0;
    double smallest = INFINITY;
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0;
         i < MAX_CANDIDATES && c->job->api->format_info(platform, i, &format, NULL) == LM_OK; i++) {
        codec_description codec;
        if (!is_widely_sampled(c, &format) || !is_possible(c, format.id, &codec))
            continue;
        smallest = fmin(smallest, codec.info.bits_per_texel);
        /* Users type the sizes that are listed, which are rounded. */
        if (asked->max_bpp > 0 ? codec.info.bits_per_texel < asked->max_bpp + 0.005
                               : !is_unlimited || format.bits_per_texel <= DEFAULT_MAX_BPP)
            enter(c, format.encoding, &codec.info);
    }
    if (c->count > 0)
        return true;
    if (isinf(smallest))
        return fail(error, c->refusal.code ? c->refusal.code : CODE_UNSUPPORTED,
                    "%s: no format of %s suits this size, these options and this container%s%s",
                    c->source->name, platform, c->refusal.code ? ": " : "", c->refusal.message);
    return fail(error, CODE_UNSUPPORTED,
                "%s: no format of %s is so small here; --max-bpp %.3g "
                "would work",
                c->source->name, platform, smallest);
}

/* ---- Trials ------------------------------------------------------------------------------- */

static bool run_trial(contest *c, const candidate *entry, row_source *source, double *display,
                      host_error *error)
{
    convert_settings settings = c->settings;
    settings.format = entry->id;
    settings.pad &= source == c->source;
    conversion_request request = {&settings, source, .share = TRIAL_SHARE};
    convert_result result;
    if (!run_conversion(c->job, &request, &result, error))
        return false;
    *display = result.error.display;
    convert_result_free(&result);
    return true;
}

static bool measure(contest *c, candidate *entry, host_error *error)
{
    return entry->error >= 0 || run_trial(c, entry, c->source, &entry->error, error);
}

static bool estimate(contest *c, candidate *entry, host_error *error)
{
    if (c->mosaic) {
        mosaic_fit_blocks(c->mosaic, entry->tile_width, entry->tile_height);
        return run_trial(c, entry, c->mosaic, &entry->estimate, error);
    }
    bool ok = measure(c, entry, error);
    entry->estimate = entry->error;
    return ok;
}

static candidate *next_rival(candidate *first, const candidate *end, double limit)
{
    candidate *rival = NULL;
    for (candidate *each = first; each < end; each++) {
        if (each->error < 0 && each->estimate <= limit &&
            (!rival || each->estimate < rival->estimate))
            rival = each;
    }
    return rival;
}

/* The best of these on the whole map; NULL if no estimate is within `limit`. A clear winner is
 * measured only if there is a limit to prove. */
static bool find_best(contest *c, candidate *first, candidate *end, double limit, candidate **best,
                      host_error *error)
{
    *best = first;
    for (candidate *each = first; each < end; each++) {
        if (each->estimate < 0 && !estimate(c, each, error))
            return false;
        if (each->estimate < (*best)->estimate)
            *best = each;
    }
    double close = fmin(limit, (*best)->estimate * RIVAL_SLACK);
    uint32_t rivals = 0;
    for (const candidate *each = first; each < end; each++)
        rivals += each->estimate <= close;
    if (rivals == 0)
        *best = NULL;
    if (rivals == 0 || (rivals == 1 && isinf(limit)))
        return true;
    for (uint32_t i = 0; i < MAX_RIVALS && next_rival(first, end, close); i++) {
        candidate *rival = next_rival(first, end, close);
        if (!measure(c, rival, error))
            return false;
        if (rival->error < (*best)->error)
            *best = rival;
    }
    return true;
}

static bool is_outsized(const contest *c, const candidate *entry)
{
    for (const candidate *larger = entry; larger < c->candidates + c->count; larger++) {
        if (strcmp(larger->encoding, entry->encoding) == 0 && entry->bits < OUTSIZED * larger->bits)
            return true;
    }
    return false;
}

static candidate *best_of_all(contest *c, host_error *error)
{
    candidate *end = c->candidates + c->count, *best;
    for (candidate *each = c->candidates; each < end; each++) {
        if (each->estimate < 0 || isinf(each->estimate))
            each->estimate = is_outsized(c, each) ? INFINITY : -1;
    }
    return find_best(c, c->candidates, end, INFINITY, &best, error) ? best : NULL;
}

/* The lowest error that the smaller formats of its encoding leave room for. */
static double best_hope(const contest *c, const candidate *entry)
{
    double error = INFINITY, bits = 0;
    for (const candidate *tried = c->candidates; tried->bits < entry->bits; tried++) {
        if (strcmp(tried->encoding, entry->encoding) == 0 && !isinf(tried->estimate)) {
            error = fmin(error, tried->estimate);
            bits = tried->bits;
        }
    }
    return bits > 0 ? error * pow(bits / entry->bits, STEEPEST_GAIN) : 0;
}

static const candidate *refuse_limit(contest *c, host_error *error)
{
    candidate *best = best_of_all(c, error);
    if (!best || !measure(c, best, error))
        return NULL;
    if (best->error <= c->job->settings->max_error)
        return best;
    fail(error, CODE_UNSUPPORTED,
         "%s: no format reaches --max-error %g; the nearest is %s, with "
         "%.3g at %.3g bits a texel",
         c->source->name, c->job->settings->max_error, best->id, best->error, best->bits);
    return NULL;
}

/* Tries one size after another, from the smallest up. */
static const candidate *smallest_within_limit(contest *c, host_error *error)
{
    double limit = c->job->settings->max_error;
    candidate *all_end = c->candidates + c->count;
    for (candidate *first = c->candidates, *end = first; first < all_end; first = end) {
        for (; end < all_end && end->bits == first->bits; end++) {
            if (best_hope(c, end) > limit * LIMIT_SLACK)
                end->estimate = INFINITY;
        }
        candidate *best;
        if (!find_best(c, first, end, limit * LIMIT_SLACK, &best, error))
            return NULL;
        if (best && best->error <= limit)
            return best;
    }
    return refuse_limit(c, error);
}

const char *choose_format(work *job, row_source *source, host_error *error)
{
    contest *c = allocate_zeroed(1, sizeof *c, error);
    if (!c)
        return NULL;
    *c = (contest){job, *job->settings, .source = source};
    c->settings.max_bpp = c->settings.max_error = 0;
    c->settings.levels = 0;
    c->settings.measure = MEASURE_TEXELS;
    bool ok = gather(c, error);
    if (ok && mosaic_is_worthwhile(source)) {
        c->mosaic = mosaic_of(source, error);
        ok = c->mosaic != NULL;
    }
    const candidate *winner = NULL;
    if (ok)
        winner = c->job->settings->max_error > 0 ? smallest_within_limit(c, error)
                                                 : best_of_all(c, error);
    const char *format = winner ? winner->id : NULL;
    rows_close(c->mosaic);
    free(c);
    return format;
}
