#include "pipeline/auto/candidates.h"

#include <math.h>

#include "pipeline/shape.h"
#include "system/common.h"

#define DEFAULT_MAX_BPP 8.0
/* Users type the sizes that are listed, which are rounded. */
#define ROUNDING 0.005

enum { POWER_OF_TWO_STEP = 16 };

typedef struct gathering {
    const lm_plugin_v1 *api;
    const convert_settings *asked;
    const row_source *source;
    host_error refusal; /* of the first format that was refused */
} gathering;

/* It must take the map's size and the user's options, and suit the output and its engine. */
static bool is_possible(gathering *g, const char *format, codec_description *codec)
{
    convert_settings settings = settings_with_format(g->asked, format);
    settings.surface = NULL;
    conversion_plan plan;
    texture_shape shape = {g->source->width, g->source->height, .layers = g->source->layers};
    warning_list ignored = {0};
    host_error cause;
    lm_codec *encoder =
        plan_conversion(g->api, &settings, NULL, &plan, &cause) &&
                choose_shape(g->api, &plan, g->source->name, &shape, &ignored, &cause)
            ? settings_open_encoder(g->api, &plan.settings, shape.width, shape.height, 1, &cause)
            : NULL;
    bool ok = encoder && codec_describe(g->api, encoder, codec, &cause) &&
              container_holds_codec(&settings.container, codec) &&
              (!settings.wants_one_plane || codec->info.plane_count == 1) &&
              !route_is_rare(&plan.route, settings.platform);
    if (!encoder && g->refusal.code == CODE_OK)
        g->refusal = cause;
    g->api->close(encoder, NULL);
    return ok;
}

/* A loader widens an image file's texels to whatever the GPU samples. */
static bool is_widely_sampled(const convert_settings *asked, const lm_format_info *format)
{
    return (format->flags & LM_FORMAT_FILTERABLE) &&
           (!(format->flags & LM_FORMAT_RARE) || container_is_image(asked->container.kind));
}

static const char *platform_of(const lm_plugin_v1 *api, const convert_settings *asked)
{
    if (asked->platform)
        return asked->platform;
    host_error ignored;
    const cJSON *engine = asked->engine ? engine_find(asked->engine, &ignored) : NULL;
    lm_platform_info first = ABI_STRUCT(lm_platform_info);
    api->platform_info(0, &first, NULL);
    return table_member(engine, "platform") ? table_text(engine, "platform") : first.id;
}

static void enter(candidate_list *list, const char *encoding, const codec_description *codec)
{
    const lm_codec_info *info = &codec->info;
    candidate entry = {info->format, encoding, info->bits_per_texel, .step_x = 1, .step_y = 1};
    for (uint32_t p = 0; p < info->plane_count; p++) {
        const lm_plane_info *plane = &codec->planes[p];
        entry.step_x = max_u32(entry.step_x, plane->storage->block_width << plane->size_shift);
        entry.step_y = max_u32(entry.step_y, plane->storage->block_height << plane->size_shift);
    }
    if (info->flags & LM_FORMAT_POWER_OF_TWO)
        entry.step_x = entry.step_y = POWER_OF_TWO_STEP;
    uint32_t at = list->count++;
    for (; at > 0 && list->each[at - 1].bits > entry.bits; at--)
        list->each[at] = list->each[at - 1];
    list->each[at] = entry;
}

/* `max_bpp` limits the first plane alone, unless the user gave it. Returns the smallest size that
 * is possible at all. */
static double gather(gathering *g, const char *platform, double max_bpp, candidate_list *found)
{
    double smallest = INFINITY;
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0;
         i < MAX_CANDIDATES && g->api->format_info(platform, i, &format, NULL) == LM_OK; i++) {
        codec_description codec;
        if (!is_widely_sampled(g->asked, &format) || !is_possible(g, format.id, &codec))
            continue;
        double bits = g->asked->max_bpp > 0 ? codec.info.bits_per_texel : format.bits_per_texel;
        smallest = fmin(smallest, bits);
        if (bits < max_bpp + ROUNDING)
            enter(found, format.encoding, &codec);
    }
    return smallest;
}

bool find_candidates(const lm_plugin_v1 *api, const convert_settings *asked,
                     const row_source *source, candidate_list *found, host_error *error)
{
    gathering g = {api, asked, .source = source};
    const char *platform = platform_of(api, asked);
    double unasked = asked->max_error > 0 ? INFINITY : DEFAULT_MAX_BPP;
    double smallest = gather(&g, platform, asked->max_bpp > 0 ? asked->max_bpp : unasked, found);
    if (found->count == 0 && asked->max_bpp == 0)
        gather(&g, platform, smallest, found);
    if (found->count > 0)
        return true;
    if (isinf(smallest))
        return fail(error, g.refusal.code ? g.refusal.code : CODE_UNSUPPORTED,
                    "%s: no format of %s suits this size, these options and this container%s%s",
                    source->name, platform, g.refusal.code ? ": " : "", g.refusal.message);
    return fail(error, CODE_UNSUPPORTED,
                "%s: no format of %s is so small here; --max-bpp %.3g would work", source->name,
                platform, smallest);
}
