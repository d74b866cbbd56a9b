#include "pipeline/encode.h"

#include "container/spool.h"
#include "pipeline/findings.h"
#include "pipeline/mips.h"
#include "system/common.h"
#include "tiles/scratch.h"

static uint64_t texels_of(const row_source *source)
{
    return (uint64_t)source->width * source->height * source->layers;
}

static strip_pass pass_over(const work *job, row_source *source, const lm_codec_info *codec)
{
    return (strip_pass){
        .source = source,
        .plan = plan_tiling(job, codec, source->width, source->height,
                            source->layout.floats * sizeof(float)),
        .margin = codec->apron,
        .wraps = codec->flags & LM_FORMAT_APRON_WRAPS,
    };
}

/* ---- Analysis ----------------------------------------------------------------------------- */

#define GLANCE_SHARE 0.02

typedef struct analysis {
    const lm_plugin_v1 *api;
    lm_codec *encoder;
    lm_codec_info info;
} analysis;

static bool has_seen_enough(void *user)
{
    analysis *run = user;
    return run->api->codec_info(run->encoder, &run->info, NULL) != LM_OK ||
           !run->info.wants_analysis;
}

static bool analyse_tile(void *user, const strip *rows, lm_tile *tile, uint32_t worker,
                         host_error *error)
{
    (void)rows, (void)worker;
    const analysis *run = user;
    return call_tile(run->api->analyse_tile, run->encoder, tile, error);
}

bool analyse_source(work *job, lm_codec *encoder, row_source *source, double share,
                    host_error *error)
{
    analysis run = {job->api, encoder, ABI_STRUCT(lm_codec_info)};
    if (!has_seen_enough(&run)) {
        strip_pass pass = pass_over(job, source, &run.info);
        pass.user = &run;
        pass.first = analyse_tile;
        pass.is_done = has_seen_enough;
        work_stage(job, share, texels_of(source));
        if (!run_strips(job, &pass, error))
            return false;
    }
    return codec_finish_analysis(job->api, encoder, job->workers, source->name, error);
}

lm_codec *open_analysed_reference(work *job, const convert_settings *settings, row_source *source,
                                  double share, host_error *error)
{
    lm_codec *reference = settings_open_reference(job->api, settings, source->width, source->height,
                                                  source->layers, error);
    if (reference && analyse_source(job, reference, source, share, error))
        return reference;
    job->api->close(reference, NULL);
    return NULL;
}

static bool judge_alpha(work *job, const convert_settings *settings, row_source *source,
                        bool *is_suspect, host_error *error)
{
    codec_description codec;
    lm_codec *reference = open_analysed_reference(job, settings, source, GLANCE_SHARE, error);
    bool ok = reference && codec_describe(job->api, reference, &codec, error);
    *is_suspect = ok && codec.info.findings != 0;
    job->api->close(reference, NULL);
    return ok;
}

bool overlook_padding(work *job, convert_settings *settings, row_source *source, row_source *padded,
                      host_error *error)
{
    if (settings->surface || (padded->width == source->width && padded->height == source->height))
        return true;
    bool is_suspect;
    if (!judge_alpha(job, settings, padded, &is_suspect, error))
        return false;
    return !is_suspect ||
           (judge_alpha(job, settings, source, &is_suspect, error) &&
            (is_suspect || settings_add_option(settings, "coverage", "alpha", error)));
}

/* ---- Levels ------------------------------------------------------------------------------- */

typedef struct level_run {
    encode_run *run;
    codec_description codec;
    uint32_t level;
    block_windows blocks;
    mip_maker *mips;
    lm_tile_report *reports; /* for each worker */
    /* Level 0's blocks, for a meter that has to wait until they are all there. */
    spool *held[MAX_TEXTURE_PLANES];
} level_run;

/* The last row of tiles stays, for the meter. */
static bool make_room(void *user, const strip *rows, host_error *error)
{
    level_run *level = user;
    return blocks_move(&level->blocks, minus_u32(rows->y, level->codec.info.tile_height),
                       rows->y + rows->height, error);
}

static bool encode_tile(void *user, const strip *rows, lm_tile *tile, uint32_t worker,
                        host_error *error)
{
    level_run *level = user;
    if (level->mips && !mip_filter_tile(level->mips, rows, tile, worker, error))
        return false;
    lm_tile_report report = ABI_STRUCT(lm_tile_report);
    tile->report = level->level == 0 ? &report : NULL;
    blocks_attach(&level->blocks, tile);
    bool ok = call_tile(level->run->job->api->encode_tile, level->run->encoder, tile, error);
    tile->report = NULL;
    report_add(&level->reports[worker], &report);
    return ok;
}

static bool measure_tile(void *user, const strip *rows, lm_tile *tile, uint32_t worker,
                         host_error *error)
{
    (void)rows;
    level_run *level = user;
    blocks_attach(&level->blocks, tile);
    return meter_add_tile(level->run->gauge, tile, worker, error);
}

static uint64_t held_offset(const level_run *level, uint32_t plane, uint32_t layer, uint32_t row)
{
    const block_grid *grid = &level->blocks.grids[plane];
    return layer * grid->bytes + row * grid->row_bytes;
}

static bool write_strip(void *user, const strip *rows, host_error *error)
{
    level_run *level = user;
    texture_writer *writer = level->run->writer;
    for (uint32_t p = 0; p < level->codec.info.plane_count; p++) {
        uint32_t first = blocks_row_of(&level->blocks, p, rows->y);
        uint32_t count = blocks_row_of(&level->blocks, p, rows->y + rows->height) - first;
        const void *data = blocks_at(&level->blocks, p, first);
        if (writer && count &&
            !texture_write_rows(writer, p, level->level, rows->layer, first, count, data, error))
            return false;
        if (level->held[p] &&
            !spool_write(level->held[p], held_offset(level, p, rows->layer, first), data,
                         count * level->blocks.grids[p].row_bytes, error))
            return false;
    }
    return !level->mips || mip_finish_strip(level->mips, rows, error);
}

static bool read_held(void *user, uint32_t plane, uint32_t mip, uint32_t layer, uint32_t first_row,
                      uint32_t rows, void *blocks, host_error *error)
{
    (void)mip;
    const level_run *level = user;
    return spool_read(level->held[plane], held_offset(level, plane, layer, first_row), blocks,
                      rows * level->blocks.grids[plane].row_bytes, error);
}

static const char *output_of(const encode_run *run)
{
    return run->writer ? texture_writer_path(run->writer, 0) : NULL;
}

static bool hold_blocks(level_run *level, host_error *error)
{
    const encode_run *run = level->run;
    const char *output = output_of(run);
    for (uint32_t p = 0; p < level->codec.info.plane_count; p++) {
        level->held[p] = spool_open(level->blocks.grids[p].bytes * run->shape.layers,
                                    output ? output : run->source->name, output != NULL, error);
        if (!level->held[p])
            return false;
    }
    return true;
}

static bool run_level(level_run *level, row_source *source, host_error *error)
{
    encode_run *run = level->run;
    bool is_measured = run->gauge && level->level == 0;
    bool measures_late = is_measured && meter_looks_ahead(run->gauge);
    strip_pass pass = pass_over(run->job, source, &level->codec.info);
    pass.level = level->level;
    pass.user = level;
    pass.prepare = make_room;
    pass.first = encode_tile;
    pass.second = is_measured && !measures_late ? measure_tile : NULL;
    pass.finish = write_strip;
    pass.margin = max_u32(pass.margin, is_measured ? METER_MARGIN : 0);
    if (level->level + 1 < run->shape.levels && !run->given[level->level + 1]) {
        pass.margin = max_u32(pass.margin, MIP_MARGIN);
        level->mips = mip_maker_open(run->job, run->encoder, source,
                                     run->black_is_unused && level->level == 0,
                                     pass.plan.strip_height, output_of(run), error);
        if (!level->mips)
            return false;
    }
    if (!measures_late)
        return run_strips(run->job, &pass, error);
    return hold_blocks(level, error) && run_strips(run->job, &pass, error) &&
           meter_add_all(run->gauge, source, read_held, level, error);
}

/* Replaces *source, which it closes if it was filtered here, by the next level or NULL. */
static bool encode_level(level_run *level, row_source **source, host_error *error)
{
    blocks_begin(&level->blocks, &level->codec, &level->run->shape, level->level);
    bool ok = run_level(level, *source, error);
    blocks_end(&level->blocks);
    for (uint32_t p = 0; p < MAX_TEXTURE_PLANES; p++) {
        spool_close(level->held[p]);
        level->held[p] = NULL;
    }
    row_source *const *given = level->run->given + level->level;
    if (level->level > 0 && !given[0])
        rows_close(*source);
    *source = given[1] ? given[1] : mip_maker_close(level->mips);
    level->mips = NULL;
    return ok;
}

static uint64_t texels_to_go(const encode_run *run)
{
    const texture_shape *shape = &run->shape;
    uint64_t texels = run->gauge && meter_looks_ahead(run->gauge) ? texels_of(run->source) : 0;
    for (uint32_t level = 0; level < shape->levels; level++)
        texels += (uint64_t)level_side(shape->width, level) * level_side(shape->height, level) *
                  shape->layers;
    return texels;
}

bool encode_levels(encode_run *run, double share, host_error *error)
{
    uint32_t workers = pool_size(run->job->workers);
    level_run level = {run, .reports = allocate_zeroed(workers, sizeof(lm_tile_report), error)};
    if (!level.reports)
        return false;
    bool ok = codec_describe(run->job->api, run->encoder, &level.codec, error);
    work_stage(run->job, share, texels_to_go(run));
    row_source *source = run->source;
    for (; ok && source; level.level++)
        ok = encode_level(&level, &source, error);
    if (level.level > 0 && !run->given[level.level])
        rows_close(source);
    run->report = ABI_STRUCT(lm_tile_report);
    for (uint32_t i = 0; i < workers; i++)
        report_add(&run->report, &level.reports[i]);
    free(level.reports);
    return ok;
}
