/* Runs a preset's passes over a patch. The blocks themselves hold the best so far. */
#include "storage/etc/kernels.h"
#include "storage/etc/presets.h"
#include "storage/etc/quick.h"

/* The guide's m is the brightest channel, with room for the paints above the base. */
#define GUIDE_HEADROOM 1.08f

/* The guide stays some levels above the least m: a level is too coarse a step below that, and the
 * colour has precision to spare. But a colour that fades makes a halo on the magnified map. */
static float least_guide(const etc_context *context)
{
    return context->least_m + (context->job->is_magnified ? 4 : 32) * context->m_per_level;
}

typedef struct etc_search {
    etc_context context;
    etc_target target;
    const patch *source;
} etc_search;

/* Thresholds fall for blocks that only a gutter sees, and where the whole range looks dim. */
static void set_tolerances(const storage_job *job, const patch *source, const block_visit *visit)
{
    vfloat coverage[BLOCK_TEXELS];
    load_texels(&visit->batch, source->weight, source->stride, coverage);
    vfloat heaviest = v_splat(GUTTER_WEIGHT),
           top = v_min(display_of_value(&job->transfer, &job->curve, v_splat(1)), v_splat(1));
    for (int t = 0; t < BLOCK_TEXELS; t++)
        heaviest = v_max(heaviest, coverage[t]);
    heaviest *= top * top;
    for (int lane = 0; lane < visit->batch.count; lane++)
        score_of(visit, lane)->tolerance = heaviest[lane];
}

static void start_quickly(void *state, const patch *values, block_visit *visit)
{
    const etc_search *s = state;
    etc_blocks packed;
    set_tolerances(s->context.job, values, visit);
    vfloat error = KERNEL(encode_quick_plane)(&s->context, values, &visit->batch,
                                              ((const etc_pass *)visit->run->pass)->alpha, &packed);
    offer_etc_blocks(visit, error, KIND_PLANAR, true, &packed);
}

static void improve_multiplied(void *state, block_visit *visit)
{
    etc_search *s = state;
    if (visit->run->number == 0)
        set_tolerances(s->context.job, s->source, visit);
    KERNEL(set_guide_pull)(&s->target);
    KERNEL(run_etc_pass)(&s->target, visit);
}

static void unpack(void *state, const batch *b, split_texels *texels)
{
    const etc_context *context = &((const etc_search *)state)->context;
    vfloat bytes[3][BLOCK_TEXELS];
    KERNEL(decode_etc_colors)(load_etc_bits(b, EAC_BYTES), bytes);
    KERNEL(decode_eac_levels)(&EAC_ALPHA, load_etc_bits(b, 0), texels->m);
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        texels->m[t] = context->least_m + context->m_per_level * texels->m[t];
        for (int c = 0; c < 3; c++)
            texels->shade[t][c] = shade_of_byte(context, bytes[c][t]);
    }
}

static lm_status encode_multiplied(etc_search *s, const patch *source, const block_window *blocks,
                                   workspace *space)
{
    const storage_job *job = s->context.job;
    pass_table passes = multiplied_presets[job->is_magnified][job->quality];
    const split_search search = {
        .rules = {job->transfer, job->curve, job->is_magnified, 255, GUIDE_HEADROOM,
                  least_guide(&s->context)},
        .passes = passes,
        .state = s,
        .target = &s->target.block,
        .improve = improve_multiplied,
        .unpack = unpack,
        .start = ((const etc_pass *)passes.rows)->start == START_QUICK ? start_quickly : NULL};
    return KERNEL(search_splits)(&search, source, blocks, job->cancelled, space);
}

static lm_status encode_plain(etc_search *s, const patch *source, const block_window *blocks,
                              workspace *space)
{
    const storage_job *job = s->context.job;
    pass_run run = start_passes(blocks, plain_presets[job->quality], job->cancelled, space);
    while (next_pass(&run)) {
        etc_start start = ((const etc_pass *)run.pass)->start;
        if (blocks->block_bytes == ETC_BYTES && (start == START_PLANE || start == START_CLUSTERS))
            continue; /* ETC1 lacks these modes */
        for (int first = 0; first < run.count; first += LANES) {
            block_visit visit = visit_blocks(&run, source, first);
            KERNEL(load_plain_target)(source, &visit.batch, &s->target);
            if (run.number == 0)
                set_tolerances(job, source, &visit);
            KERNEL(run_etc_pass)(&s->target, &visit);
        }
    }
    return run.status;
}

/* Alpha that is no multiplier is stored on its own. */
static void encode_plain_alpha(const storage_job *job, const patch *source,
                               const block_window *blocks)
{
    /* Base 255 with the modifier that is 0. */
    static const uint8_t OPAQUE[EAC_BYTES] = {0xff, 0x1d, 0x92, 0x49, 0x24, 0x92, 0x49, 0x24};
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(source, blocks, NULL, first, block_count(blocks));
        if (job->transfer.alpha == ALPHA_UNUSED) {
            for (int lane = 0; lane < b.count; lane++)
                memcpy(b.blocks[lane], OPAQUE, EAC_BYTES);
            continue;
        }
        vfloat data[BLOCK_TEXELS], weight[BLOCK_TEXELS];
        load_texels(&b, source->channel[3], source->stride, data);
        load_texels(&b, source->weight, source->stride, weight);
        store_etc_bits(&b, 0, KERNEL(encode_eac_data)(&EAC_ALPHA, job->quality, data, weight));
    }
}

lm_status KERNEL(encode_etc)(const storage_job *job, const patch *source,
                             const block_window *blocks, workspace *space)
{
    if (job->transfer.alpha == ALPHA_MULTIPLIER && job->method != METHOD_JOINT)
        return KERNEL(encode_etc_split)(job, source, blocks, space);
    etc_search *s = workspace_take(space, sizeof *s);
    if (!s)
        return LM_ERROR_MEMORY;
    KERNEL(open_etc_context)(job, &s->context);
    s->target.context = &s->context;
    s->source = source;
    if (s->context.has_multiplier)
        return encode_multiplied(s, source, blocks, space);
    if (blocks->block_bytes > ETC_BYTES)
        encode_plain_alpha(job, source, blocks);
    return encode_plain(s, source, blocks, space);
}
