/* --format auto. Each format that could serve is tried on a mosaic of the map, and those that come
 * close to winning are then measured on the whole of it. */
#include <math.h>
#include <string.h>

#include "pipeline/conversion.h"
#include "pipeline/encode.h"
#include "pipeline/shape.h"
#include "source/mosaic.h"
#include "system/common.h"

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

/* Formats are ranked by `sampled`, and --max-error limits `display`. */
typedef enum yardstick { SAMPLED, DISPLAY } yardstick;

typedef struct candidate {
    const char *id, *encoding;
    double bits;
    uint32_t tile_width, tile_height;
    /* Indexed by yardstick. Both are negative until they are known. */
    double estimate[2]; /* on the mosaic; infinite if the format is passed over */
    double error[2];    /* on the whole map */
} candidate;

typedef struct contest {
    work *job;
    const convert_settings *asked;
    convert_settings settings; /* of a trial */
    convert_settings of_mosaic;
    decimal exposure;            /* of the whole map, for of_mosaic */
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
    settings.levels = c->asked->levels;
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
              container_holds_codec(&settings.container, codec) &&
              !route_is_rare(&plan.route, settings.platform);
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
    c->candidates[at] = (candidate){info->format,     encoding,          info->bits_per_texel,
                                    info->tile_width, info->tile_height, {-1, -1},
                                    {-1, -1}};
}

/* `max_bpp` limits the first plane alone, unless the user gave it. */
static bool gather(contest *c, double max_bpp, host_error *error)
{
    const convert_settings *asked = c->asked;
    const char *platform = platform_of(c);
    double smallest = INFINITY;
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0;
         i < MAX_CANDIDATES && c->job->api->format_info(platform, i, &format, NULL) == LM_OK; i++) {
        codec_description codec;
        if (!is_widely_sampled(c, &format) || !is_possible(c, format.id, &codec))
            continue;
        smallest = fmin(smallest, codec.info.bits_per_texel);
        /* Users type the sizes that are listed, which are rounded. */
        if ((asked->max_bpp > 0 ? codec.info.bits_per_texel : format.bits_per_texel) <
            max_bpp + 0.005)
            enter(c, format.encoding, &codec.info);
    }
    if (c->count > 0)
        return true;
    if (isinf(smallest))
        return fail(error, c->refusal.code ? c->refusal.code : CODE_UNSUPPORTED,
                    "%s: no format of %s suits this size, these options and this container%s%s",
                    c->source->name, platform, c->refusal.code ? ": " : "", c->refusal.message);
    if (asked->max_bpp == 0)
        return gather(c, smallest, error);
    return fail(error, CODE_UNSUPPORTED,
                "%s: no format of %s is so small here; --max-bpp %.3g "
                "would work",
                c->source->name, platform, smallest);
}

/* ---- Trials ------------------------------------------------------------------------------- */

static bool run_trial(contest *c, const candidate *entry, row_source *source, double errors[2],
                      host_error *error)
{
    convert_settings settings = source == c->source ? c->settings : c->of_mosaic;
    settings.format = entry->id;
    conversion_request request = {&settings, source, .share = TRIAL_SHARE};
    convert_result result;
    if (!run_conversion(c->job, &request, &result, error))
        return false;
    errors[SAMPLED] = result.error.sampled;
    errors[DISPLAY] = result.error.display;
    convert_result_free(&result);
    return true;
}

static bool is_measured(const candidate *entry)
{
    return entry->error[DISPLAY] >= 0;
}

static bool measure(contest *c, candidate *entry, host_error *error)
{
    return is_measured(entry) || run_trial(c, entry, c->source, entry->error, error);
}

static bool estimate(contest *c, candidate *entry, host_error *error)
{
    if (entry->estimate[DISPLAY] >= 0)
        return true;
    if (c->mosaic) {
        mosaic_fit_blocks(c->mosaic, entry->tile_width, entry->tile_height);
        return run_trial(c, entry, c->mosaic, entry->estimate, error);
    }
    bool ok = measure(c, entry, error);
    memcpy(entry->estimate, entry->error, sizeof entry->error);
    return ok;
}

static void set_estimate(candidate *entry, double value)
{
    entry->estimate[SAMPLED] = entry->estimate[DISPLAY] = value;
}

/* Some of the candidates, and what they compete on. */
typedef struct heat {
    candidate *first, *end;
    yardstick by;
    double limit; /* of `display`; may be infinite */
} heat;

/* The most promising one that is not yet measured, with an estimate of at most `within`. */
static candidate *next_rival(const heat *h, double within)
{
    candidate *rival = NULL;
    for (candidate *each = h->first; each < h->end; each++) {
        double guess = each->estimate[h->by];
        if (!is_measured(each) && !isinf(guess) && guess <= within &&
            each->estimate[DISPLAY] <= h->limit * LIMIT_SLACK &&
            (!rival || guess < rival->estimate[h->by]))
            rival = each;
    }
    return rival;
}

static candidate *leader_of(const heat *h)
{
    candidate *leader = NULL;
    for (candidate *each = h->first; each < h->end; each++) {
        if (is_measured(each) && each->error[DISPLAY] <= h->limit &&
            (!leader || each->error[h->by] < leader->error[h->by]))
            leader = each;
    }
    return leader;
}

static bool is_clear_winner(const heat *h, const candidate *entry)
{
    uint32_t close = 0;
    for (const candidate *each = h->first; each < h->end; each++)
        close += each->estimate[h->by] <= entry->estimate[h->by] * RIVAL_SLACK;
    return close == 1 && isinf(h->limit);
}

/* The best on the whole map, or NULL if none is within the limit. */
static bool find_best(contest *c, const heat *h, candidate **best, host_error *error)
{
    for (candidate *each = h->first; each < h->end; each++) {
        if (!estimate(c, each, error))
            return false;
    }
    *best = next_rival(h, INFINITY);
    if (*best && is_clear_winner(h, *best))
        return true;
    for (uint32_t rivals = 1;; rivals += *best != NULL) {
        *best = leader_of(h);
        candidate *rival = next_rival(h, *best ? (*best)->estimate[h->by] * RIVAL_SLACK : INFINITY);
        if (!rival || rivals >= MAX_RIVALS)
            return true;
        if (!measure(c, rival, error))
            return false;
    }
}

static bool is_outsized(const contest *c, const candidate *entry)
{
    for (const candidate *larger = entry; larger < c->candidates + c->count; larger++) {
        if (strcmp(larger->encoding, entry->encoding) == 0 && entry->bits < OUTSIZED * larger->bits)
            return true;
    }
    return false;
}

static candidate *best_of_all(contest *c, yardstick by, host_error *error)
{
    heat all = {c->candidates, c->candidates + c->count, by, INFINITY};
    for (candidate *each = all.first; each < all.end; each++) {
        if (each->estimate[by] < 0 || isinf(each->estimate[by]))
            set_estimate(each, is_outsized(c, each) ? INFINITY : -1);
    }
    candidate *best;
    return find_best(c, &all, &best, error) ? best : NULL;
}

/* The lowest error that the smaller formats of its encoding leave room for. */
static double best_hope(const contest *c, const candidate *entry)
{
    double error = INFINITY, bits = 0;
    for (const candidate *tried = c->candidates; tried->bits < entry->bits; tried++) {
        if (strcmp(tried->encoding, entry->encoding) == 0 && !isinf(tried->estimate[DISPLAY])) {
            error = fmin(error, tried->estimate[DISPLAY]);
            bits = tried->bits;
        }
    }
    return bits > 0 ? error * pow(bits / entry->bits, STEEPEST_GAIN) : 0;
}

static const candidate *refuse_limit(contest *c, double limit, host_error *error)
{
    candidate *best = best_of_all(c, DISPLAY, error);
    if (!best || !measure(c, best, error))
        return NULL;
    if (best->error[DISPLAY] <= limit)
        return best;
    fail(error, CODE_UNSUPPORTED,
         "%s: no format reaches --max-error %g; the nearest is %s, with "
         "%.3g at %.3g bits a texel",
         c->source->name, limit, best->id, best->error[DISPLAY], best->bits);
    return NULL;
}

/* Tries one size after another, from the smallest up. */
static const candidate *smallest_within(contest *c, double limit, host_error *error)
{
    candidate *all_end = c->candidates + c->count, *best;
    for (heat h = {c->candidates, c->candidates, SAMPLED, limit}; h.first < all_end;
         h.first = h.end) {
        for (; h.end < all_end && h.end->bits == h.first->bits; h.end++) {
            if (best_hope(c, h.end) > limit * LIMIT_SLACK)
                set_estimate(h.end, INFINITY);
        }
        if (!find_best(c, &h, &best, error))
            return NULL;
        if (best)
            return best;
    }
    return refuse_limit(c, limit, error);
}

/* The mosaic is judged as the whole map is: at its exposure, and by its kind of alpha. */
static bool make_mosaic(contest *c, host_error *error)
{
    const lm_plugin_v1 *api = c->job->api;
    row_source *source = c->source;
    codec_description whole;
    lm_codec *reference = settings_open_reference(api, &c->settings, source->width, source->height,
                                                  source->layers, error);
    bool ok = reference && analyse_source(c->job, reference, source, TRIAL_SHARE, error) &&
              codec_describe(api, reference, &whole, error);
    bool has_exposure = ok && codec_takes_option(api, reference, "exposure");
    api->close(reference, NULL);
    if (!ok)
        return false;
    c->of_mosaic = c->settings;
    c->of_mosaic.pad = false;
    c->exposure = decimal_of(whole.info.exposure, 9);
    c->mosaic = mosaic_of(source, error);
    return c->mosaic &&
           (!has_exposure ||
            settings_add_option(&c->of_mosaic, "exposure", c->exposure.text, error)) &&
           (!whole.info.findings || settings_add_option(&c->of_mosaic, "coverage", "none", error));
}

const char *choose_format(work *job, const convert_settings *asked, row_source *source,
                          host_error *error)
{
    contest *c = allocate_zeroed(1, sizeof *c, error);
    if (!c)
        return NULL;
    *c = (contest){job, asked, *asked, .source = source};
    c->settings.max_bpp = c->settings.max_error = 0;
    c->settings.levels = 0;
    c->settings.measure = MEASURE_TEXELS;
    double limit = asked->max_error;
    double max_bpp = asked->max_bpp > 0 ? asked->max_bpp : limit > 0 ? INFINITY : DEFAULT_MAX_BPP;
    const candidate *winner = NULL;
    if (gather(c, max_bpp, error) && (!mosaic_is_worthwhile(source) || make_mosaic(c, error)))
        winner = limit > 0 ? smallest_within(c, limit, error) : best_of_all(c, SAMPLED, error);
    const char *format = winner ? winner->id : NULL;
    rows_close(c->mosaic);
    free(c);
    return format;
}
