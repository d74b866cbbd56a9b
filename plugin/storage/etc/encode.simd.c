/* Runs a preset's passes over a patch. The blocks themselves hold the best so far, and each pass
 * takes only those whose error is still high, packed into full batches. */
#include "storage/etc/kernels.h"
#include "storage/etc/presets.h"

typedef struct block_state {
    float error;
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

static bool pass_takes(const etc_pass *pass, const block_state *state)
{
    if (pass->start == (state->planar ? START_KEPT_PAINTS : START_KEPT_PLANE))
        return false;
    return state->error > pass->above * pass->above * BLOCK_TEXELS;
}

static void store_better(const patch_search *search, const batch *b, const int *numbers,
                         const etc_target *target, const etc_trial *trial)
{
    etc_bits colour, alpha = {{0}, {0}};
    KERNEL(pack_etc_trial)(target, trial, &colour, &alpha);
    vuint words[4] = {swap_bytes(alpha.high), swap_bytes(alpha.low), swap_bytes(colour.high),
                      swap_bytes(colour.low)};
    for (int lane = 0; lane < b->count; lane++) {
        block_state *state = &search->states[numbers[lane]];
        if (trial->error[lane] >= state->error)
            continue;
        *state = (block_state){trial->error[lane], is_planar(&trial->colour)};
        uint32_t block[4] = {words[0][lane], words[1][lane], words[2][lane], words[3][lane]};
        memcpy(b->blocks[lane] + search->colour_offset, block + 2, ETC_BYTES);
        if (search->context.has_multiplier)
            memcpy(b->blocks[lane], block, EAC_BYTES);
    }
}

static void load_trial(const patch_search *search, const batch *b, const int *numbers,
                       etc_trial *trial)
{
    KERNEL(unpack_etc)(load_etc_bits(b, search->colour_offset), &trial->colour);
    trial->alpha = unpack_eac_code(load_etc_bits(b, 0));
    for (int lane = 0; lane < LANES; lane++)
        trial->error[lane] = search->states[numbers[lane < b->count ? lane : b->count - 1]].error;
}

static void run_pass(const patch_search *search, const etc_pass *pass)
{
    int count = 0;
    for (int i = 0; i < block_count(search->blocks); i++)
        if (pass_takes(pass, &search->states[i]))
            search->list[count++] = i;
    for (int first = 0; first < count; first += LANES) {
        batch b = batch_at(search->source, search->blocks, search->list, first, count);
        etc_target target;
        etc_trial trial;
        KERNEL(load_etc_target)(&search->context, search->source, &b, &target);
        if (pass->start >= START_KEPT_PLANE)
            load_trial(search, &b, search->list + first, &trial);
        KERNEL(run_etc_pass)(&target, pass, &trial);
        store_better(search, &b, search->list + first, &target, &trial);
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
    for (size_t i = 0; i < count; i++)
        search.states[i] = (block_state){__builtin_inff(), false};
    KERNEL(open_etc_context)(job, &search.context);
    bool is_etc2 = search.colour_offset > 0;
    if (is_etc2 && !search.context.has_multiplier)
        encode_plain_alpha(job, source, blocks);
    etc_preset preset =
        (search.context.has_multiplier ? MULTIPLIED_PRESETS : PLAIN_PRESETS)[job->quality];
    for (const etc_pass *pass = preset.passes; pass < preset.passes + preset.count; pass++)
        if (is_etc2 || (pass->start != START_PLANE && pass->start != START_CLUSTERS))
            run_pass(&search, pass);
    return LM_OK;
}
