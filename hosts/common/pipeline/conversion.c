#include "pipeline/conversion.h"

#include <inttypes.h>
#include <string.h>

#include "pipeline/aim_loss.h"
#include "pipeline/encode.h"
#include "pipeline/findings.h"
#include "pipeline/shape.h"
#include "system/common.h"
#include "system/file.h"

#define ANALYSIS_SHARE 0.15

typedef struct conversion {
    const conversion_request *request;
    const convert_settings *settings; /* the plan's */
    conversion_plan plan;
    encode_run run;
    codec_description codec;
    row_source *padded;
    convert_result *result;
} conversion;

static void take_findings(conversion *c)
{
    const lightmap *map = c->request->map;
    if (!map)
        return;
    warn_of_all(&c->result->warnings, &lightmap_found(map)->warnings);
    for (uint32_t level = 1; c->request->given_levels && level < c->settings->levels; level++)
        warn_of_all(&c->result->warnings,
                    &lightmap_found(c->request->given_levels[level])->warnings);
    c->run.black_is_unused = lightmap_found(map)->black_is_unused;
    c->plan.settings.container.primaries = lightmap_found(map)->kept_primaries;
    c->plan.settings.container.linear_code = route_needs(&c->plan.route, "linear-code");
}

/* An engine has its own order of rows. Otherwise the map was opened as --flip says. */
static bool order_rows(conversion *c, host_error *error)
{
    const conversion_request *request = c->request;
    if (!request->map)
        return true;
    bool is_bottom_up = c->settings->bottom_up || lightmap_found(request->map)->bottom_up;
    bool flips = route_flips(&c->plan.route, is_bottom_up, c->settings->flip);
    c->run.shape.bottom_up = is_bottom_up != flips;
    bool ok = lightmap_set_flip(request->map, flips, error);
    for (uint32_t level = 1; ok && request->given_levels && level < c->settings->levels; level++)
        ok = lightmap_set_flip(request->given_levels[level], flips, error);
    return ok;
}

/* The part that has light: a source may have been padded already. */
static uint32_t lit_side(const conversion *c, int axis)
{
    const conversion_request *request = c->request;
    uint32_t side = request->map ? lightmap_found(request->map)->source_size[axis] : 0;
    return side ? side : axis ? request->source->height : request->source->width;
}

static bool take_shape(conversion *c, host_error *error)
{
    const lightmap *map = c->request->map;
    row_source *source = c->request->source;
    texture_shape *shape = &c->run.shape;
    *shape = (texture_shape){source->width, source->height, source->layers,
                             .is_array = source->layers > 1 || (map && lightmap_is_array(map)),
                             .bottom_up = shape->bottom_up};
    if (!choose_shape(c->run.job->api, &c->plan, source->name, shape, &c->result->warnings, error))
        return false;
    if ((lit_side(c, 0) != shape->width || lit_side(c, 1) != shape->height) &&
        !route_takes(&c->plan.route, "padding")) {
        route_refuse(&c->plan.route, c->settings,
                     " with this file's padding; convert the bake itself", error);
        return blame(error, source->name);
    }
    if (shape->width == source->width && shape->height == source->height)
        return true;
    c->run.source = c->padded = rows_padded(source, shape->width, shape->height, error);
    return c->padded && overlook_padding(c->run.job, &c->plan.settings, source, c->padded, error);
}

static bool take_given_levels(conversion *c, host_error *error)
{
    const texture_shape *shape = &c->run.shape;
    for (uint32_t level = 1; c->request->given_levels && level < shape->levels; level++) {
        row_source *rows = c->run.given[level] = lightmap_rows(c->request->given_levels[level]);
        uint32_t width = level_side(shape->width, level), height = level_side(shape->height, level);
        if (rows->width != width || rows->height != height)
            return fail(error, CODE_INVALID_FILE, "%s: it is %ux%u, but level %u must be %ux%u",
                        rows->name, rows->width, rows->height, level, width, height);
    }
    return true;
}

static bool open_encoder(conversion *c, host_error *error)
{
    const lm_plugin_v1 *api = c->run.job->api;
    const texture_shape *shape = &c->run.shape;
    c->run.encoder =
        settings_open_encoder(api, c->settings, shape->width, shape->height, shape->layers, error);
    if (c->run.encoder)
        return codec_describe(api, c->run.encoder, &c->codec, error);
    uint32_t width = shape->width, height = shape->height;
    host_error ignored;
    bool padding_helps = error->code == CODE_UNSUPPORTED &&
                         settings_padded_size(api, c->settings, &width, &height, &ignored) &&
                         (width != shape->width || height != shape->height);
    return fail(error, error->code, "%s: %s%s", c->run.source->name, error->message,
                padding_helps ? " (--pad extends the edges to a size that works)" : "");
}

static bool claim(const conversion *c, const char *path, host_error *error)
{
    for (uint32_t level = 1; c->request->given_levels && level < c->run.shape.levels; level++) {
        if (lightmap_reads(c->request->given_levels[level], path))
            return refuse_overwriting(path, error);
    }
    return claim_output(c->settings, c->request->map, path, c->result, error);
}

static bool open_writer(conversion *c, host_error *error)
{
    const char *output = c->request->output;
    if (!output)
        return true;
    c->run.writer = texture_writer_open(c->run.job->api, c->run.encoder, output, &c->run.shape,
                                        &c->settings->container, error);
    bool ok = c->run.writer != NULL;
    for (uint32_t i = 0; ok && texture_writer_path(c->run.writer, i); i++)
        ok = claim(c, texture_writer_path(c->run.writer, i), error);
    return ok;
}

static bool take_parameters(conversion *c, host_error *error)
{
    char *own = codec_parameters(c->run.job->api, c->run.encoder, error);
    c->result->parameters = own;
    const texture_shape *shape = &c->run.shape;
    uint32_t width = lit_side(c, 0), height = lit_side(c, 1);
    if (!own || (width == shape->width && height == shape->height))
        return own != NULL;
    c->result->parameters = text_printf("%.*s,\"source_size\":[%u,%u],\"uv_scale\":[%s,%s]}",
                                        (int)(strrchr(own, '}') - own), own, width, height,
                                        decimal_of((double)width / shape->width, 9).text,
                                        decimal_of((double)height / shape->height, 9).text);
    free(own);
    return c->result->parameters || fail_memory(error);
}

static bool take_advice(conversion *c, host_error *error)
{
    if (!c->run.writer)
        return true;
    const lm_codec_info *codec = &c->codec.info;
    advice_subject subject = {(const char *const *)c->result->files,
                              codec->flags & LM_FORMAT_ONE_ARRAY ? 1 : codec->plane_count,
                              c->result->parameters, &c->run.shape, c->codec.planes[0].storage};
    return advice_write(&c->plan.route, &subject, &c->result->advice, error);
}

static bool rehearses(const conversion *c)
{
    return c->run.writer && container_rehearses(c->settings->container.kind);
}

/* In a way that only the written file shows. */
static bool is_lossy(const conversion *c)
{
    return c->run.writer && texture_writer_is_lossy(c->run.writer) && !rehearses(c);
}

static meter_request measuring(const conversion *c, measure_depth depth)
{
    const conversion_request *request = c->request;
    return (meter_request){depth ? depth : MEASURE_TEXELS,
                           c->run.encoder,
                           c->result->parameters,
                           c->codec.planes[0].storage->vk_format,
                           c->run.shape,
                           request->source->width,
                           request->source->height,
                           {request->patch_size[0], request->patch_size[1]},
                           .has_all_planes = true,
                           .surface = c->settings->surface};
}

static meter *open_meter(const conversion *c, measure_depth depth, host_error *error)
{
    meter_request request = measuring(c, depth);
    return meter_open(c->run.job, &request, error);
}

static bool rehearse_loss(conversion *c, host_error *error)
{
    meter_request request = measuring(c, c->settings->measure);
    return aim_loss(c->run.job, c->settings, c->run.writer, c->run.source, &request,
                    &c->result->error, error);
}

static bool encode_and_commit(conversion *c, host_error *error)
{
    double limit = c->request->max_error;
    bool is_reported = c->settings->measure != MEASURE_NOTHING && !is_lossy(c) && !rehearses(c);
    if (is_reported || limit > 0) {
        c->run.gauge = open_meter(c, is_reported ? c->settings->measure : MEASURE_TEXELS, error);
        if (!c->run.gauge)
            return false;
    }
    if (!encode_levels(&c->run, rehearses(c) ? ANALYSIS_SHARE : c->request->share, error) ||
        (rehearses(c) && !rehearse_loss(c, error)))
        return false;
    if (c->run.gauge)
        c->result->error = meter_result(c->run.gauge);
    meter_close(c->run.gauge);
    c->run.gauge = NULL;
    c->result->is_over_limit = limit > 0 && c->result->error.display > limit;
    if (!c->run.writer || c->result->is_over_limit)
        return true;
    if (!texture_writer_commit(c->run.writer, c->result->parameters, error))
        return false;
    c->result->file_bytes = texture_writer_bytes(c->run.writer);
    return true;
}

/* A lossy container changes the bytes, so the true error is that of the file read back. The file
 * is in place by now: if it cannot be read, as standard output cannot, there is just no figure. */
static void measure_lossy_file(conversion *c)
{
    const char *output = c->request->output;
    host_error ignored;
    texture_reader *reader =
        file_is_regular(output) ? texture_reader_open(c->run.job->api, output, 0, &ignored) : NULL;
    if (reader)
        c->run.gauge = open_meter(c, c->settings->measure, &ignored);
    if (c->run.gauge &&
        meter_add_all(c->run.gauge, c->run.source, read_texture_blocks, reader, &ignored)) {
        c->result->error = meter_result(c->run.gauge);
        warn_user(&c->result->warnings,
                  "the container is lossy: with its loss the display error is %s",
                  decimal_of(c->result->error.display, 3).text);
    } else {
        warn_user(&c->result->warnings,
                  "the container is lossy, and cannot be read back to measure it");
    }
    texture_reader_close(reader);
}

static void finish_result(conversion *c)
{
    describe_texture(&c->codec, &c->run.shape, c->result);
    c->result->source_width = c->request->source->width;
    c->result->source_height = c->request->source->height;
    c->result->report = c->run.report;
    if (c->settings->surface)
        c->result->mesh = c->settings->surface->info;
    c->result->exposure = c->codec.info.exposure;
    warn_of_findings(&c->codec.info, &c->run.report, &c->result->warnings);
    /* No GPU holds such a file's texels, so its size says more. */
    const texture_shape *shape = &c->run.shape;
    if (rehearses(c))
        c->result->bits_per_texel =
            8.0 * (double)c->result->file_bytes / shape->width / shape->height / shape->layers;
    if (rehearses(c) && c->result->error.lost_highlights)
        warn_user(&c->result->warnings,
                  "%" PRIu64 " highlights are off by more than 25%%, which the display error "
                  "hardly shows; less loss keeps more",
                  c->result->error.lost_highlights);
    if (is_lossy(c))
        measure_lossy_file(c);
}

bool run_conversion(work *job, const conversion_request *request, convert_result *result,
                    host_error *error)
{
    *result = (convert_result){0};
    conversion c = {request, &c.plan.settings, .run = {job, .source = request->source},
                    .result = result};
    if (!plan_conversion(job->api, request->settings, request->output, &c.plan, error))
        return false;
    /* A mosaic has no place on the mesh. */
    if (request->patch_size[0])
        c.plan.settings.surface = NULL;
    take_findings(&c);
    bool ok =
        order_rows(&c, error) && take_shape(&c, error) && open_encoder(&c, error) &&
        take_given_levels(&c, error) && open_writer(&c, error) &&
        analyse_source(job, c.run.encoder, c.run.source, ANALYSIS_SHARE * request->share, error) &&
        mesh_check_fit(c.settings->surface, c.run.encoder, &result->warnings, error) &&
        codec_describe(job->api, c.run.encoder, &c.codec, error) && take_parameters(&c, error) &&
        take_advice(&c, error) && encode_and_commit(&c, error);
    if (ok && !result->is_over_limit) {
        finish_result(&c);
    } else {
        measures found = result->error;
        convert_result_free(result);
        *result = (convert_result){.error = found, .is_over_limit = ok};
    }
    meter_close(c.run.gauge);
    texture_writer_close(c.run.writer);
    job->api->close(c.run.encoder, NULL);
    rows_close(c.padded);
    return ok;
}
