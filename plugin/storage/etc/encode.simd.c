/* Runs a preset's passes over a patch. The blocks themselves hold the best so far, and each pass
 * takes only those whose error is still high, packed into full batches. */
#include "storage/etc/kernels.h"
#include "storage/etc/presets.h"
#include "storage/etc/quick.h"

typedef struct block_state {
    float error;
    float weight; /* of its heaviest texel, and at least a gutter's */
    bool planar;
} block_state;

typedef struct patch_search {
    etc_context context;
    const patch *source;
    const block_window *blocks;
    int colour_offset;
    block_state *states;
    int *list;
} patch_search;

static bool pass_takes(const etc_pass *pass, float above, const block_state *state)
{
    if (pass->start == (state->planar ? START_KEPT_PAINTS : START_KEPT_PLANE))
        return false;
    return state->error > above * above * BLOCK_TEXELS * state->weight;
}

static vfloat heaviest_weight(const patch *source, const batch *b)
{
    vfloat weight[BLOCK_TEXELS], heaviest = v_splat(GUTTER_WEIGHT);
    load_texels(b, source->weight, source->stride, weight);
    for (int t = 0; t < BLOCK_TEXELS; t++)
        heaviest = v_max(heaviest, weight[t]);
    return heaviest;
}

static void store_lanes(const patch_search *search, const batch *b, uint32_t lanes,
                        const etc_blocks *packed)
{
    vuint words[4] = {swap_bytes(packed->alpha.high), swap_bytes(packed->alpha.low),
                      swap_bytes(packed->colour.high), swap_bytes(packed->colour.low)};
    for (int lane = 0; lane < b->count; lane++) {
        if (!(lanes >> lane & 1))
            continue;
        uint32_t alpha[2] = {words[0][lane], words[1][lane]};
        uint32_t colour[2] = {words[2][lane], words[3][lane]};
        if (search->context.has_multiplier)
            memcpy(b->blocks[lane], alpha, EAC_BYTES);
        memcpy(b->blocks[lane] + search->colour_offset, colour, ETC_BYTES);
    }
}

static void run_first_pass(const patch_search *search, const etc_pass *pass)
{
    int count = block_count(search->blocks);
    bool planar = pass->start == START_QUICK || pass->start == START_PLANE;
    for (int first = 0; first < count; first += LANES) {
        batch b = batch_at(search->source, search->blocks, NULL, first, count);
        etc_blocks packed;
        etc_trial trial;
        if (pass->start == START_QUICK) {
            trial.error = KERNEL(encode_quick_plane)(&search->context, search->source, &b,
                                                     pass->alpha, &packed);
        } else {
            etc_target target;
            KERNEL(load_etc_target)(&search->context, search->source, &b, &target);
            KERNEL(run_etc_pass)(&target, pass, &trial);
            KERNEL(pack_etc_trial)(&target, &trial, &packed);
        }
        store_lanes(search, &b, UINT32_MAX, &packed);
        vfloat weight = heaviest_weight(search->source, &b);
        for (int lane = 0; lane < b.count; lane++)
            search->states[first + lane] = (block_state){trial.error[lane], weight[lane], planar};
    }
}

static void improve_batch(const patch_search *search, const etc_pass *pass, const batch *b,
                          const int *numbers)
{
    etc_target target;
    etc_trial trial;
    vfloat before = {0};
    for (int lane = 0; lane < b->count; lane++)
        before[lane] = search->states[numbers[lane]].error;
    KERNEL(load_etc_target)(&search->context, search->source, b, &target);
    if (pass->start >= START_KEPT_PLANE) {
        KERNEL(unpack_etc)(load_etc_bits(b, search->colour_offset), &trial.colour);
        trial.alpha = unpack_eac_code(load_etc_bits(b, 0));
        trial.error = before;
    }
    KERNEL(run_etc_pass)(&target, pass, &trial);
    uint32_t better = mask_bits(v_less(trial.error, before));
    if (!better)
        return;
    etc_blocks packed;
    KERNEL(pack_etc_trial)(&target, &trial, &packed);
    store_lanes(search, b, better, &packed);
    for (int lane = 0; lane < b->count; lane++) {
        if (better >> lane & 1) {
            search->states[numbers[lane]].error = trial.error[lane];
            search->states[numbers[lane]].planar = is_planar(&trial.colour);
        }
    }
}

static void run_later_pass(const patch_search *search, const etc_pass *pass)
{
    int count = 0;
    for (int i = 0; i < block_count(search->blocks); i++) {
        search->list[count] = i;
        count += pass_takes(pass, pass->above * search->context.error_unit, &search->states[i]);
    }
    for (int first = 0; first < count; first += LANES) {
        batch b = batch_at(search->source, search->blocks, search->list, first, count);
        improve_batch(search, pass, &b, search->list + first);
    }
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
    size_t count = (size_t)block_count(blocks);
    patch_search search = {.source = source,
                           .blocks = blocks,
                           .colour_offset = blocks->block_bytes - ETC_BYTES,
                           .states = workspace_take(space, count * sizeof(block_state)),
                           .list = workspace_take(space, count * sizeof(int))};
    if (!search.states || !search.list)
        return LM_ERROR_MEMORY;
    KERNEL(open_etc_context)(job, &search.context);
    bool is_etc2 = search.colour_offset > 0;
    if (is_etc2 && !search.context.has_multiplier)
        encode_plain_alpha(job, source, blocks);
    etc_preset preset =
        (search.context.has_multiplier ? MULTIPLIED_PRESETS : PLAIN_PRESETS)[job->quality];
    run_first_pass(&search, preset.passes);
    for (const etc_pass *pass = preset.passes + 1; pass < preset.passes + preset.count; pass++)
        if (is_etc2 || (pass->start != START_PLANE && pass->start != START_CLUSTERS))
            run_later_pass(&search, pass);
    return LM_OK;
}
