#include "analysis/trial_error.h"

#include "tile/sampler.h"

enum { MOSAIC_WIDTH = 64, MOSAIC_HEIGHT = 128 };

bool open_trial_set(trial_set *set, const lm_codec *codec, const cell_sample *sample)
{
    *set = (trial_set){.codec = codec};
    set->memory.allocator = set->scratch.allocator = &codec->allocator;
    int across = MOSAIC_WIDTH / sample->cell.width, down = MOSAIC_HEIGHT / sample->cell.height;
    for (int first = 0; first < sample->count; first += across * down) {
        int rows = (sample->count - first + across - 1) / across;
        extent size = {across * sample->cell.width,
                       (rows < down ? rows : down) * sample->cell.height};
        patch_shape shape = exact_shape(size, (area){0, 0, size.width, size.height});
        shape.margin = codec->margin;
        if (!take_patch(&set->memory, &shape, &set->patches[set->count]))
            return false;
        lay_out_cells(sample, first, &set->patches[set->count++]);
    }
    return true;
}

void close_trial_set(trial_set *set)
{
    workspace_release(&set->memory);
    workspace_release(&set->scratch);
}

static void copy_patch(const patch *from, const patch *to)
{
    int margin = from->shape.margin;
    size_t bytes = (size_t)(from->shape.width + 2 * margin) * sizeof(float);
    for (int y = -margin; y < from->shape.height + margin; y++) {
        int at = y * from->stride - margin;
        for (int c = 0; c < 4; c++)
            memcpy(to->channel[c] + at, from->channel[c] + at, bytes);
        memcpy(to->weight + at, from->weight + at, bytes);
    }
}

/* Leaves `light` as the coder's range has it. */
static lm_status round_trip(const lm_codec *codec, light_coder *coder, const patch *light,
                            patch *decoded, workspace *space)
{
    extent size = {light->shape.width, light->shape.height};
    area whole = {0, 0, size.width, size.height};
    codec_plane planes[MAX_LIGHT_PLANES];
    lm_blocks windows[MAX_LIGHT_PLANES];
    block_window blocks[MAX_LIGHT_PLANES];
    for (int n = 0; n < coder->plane_count; n++) {
        planes[n] = (codec_plane){NULL, codec->planes[n].size_shift, &coder->planes[n]};
        area all = blocks_under(&planes[n], size, whole);
        size_t row_bytes = (size_t)all.width * coder->planes[n].storage->info.block_bytes;
        windows[n] = (lm_blocks){.data = workspace_take(space, row_bytes * (size_t)all.height),
                                 .row_stride = (int64_t)row_bytes};
        if (!windows[n].data)
            return LM_ERROR_MEMORY;
        blocks[n] = blocks_in(&windows[n], &planes[n], all);
    }
    lm_status status = encode_light(coder, light, blocks, space);
    patch_shape shape = exact_shape(size, whole);
    patch sampled[MAX_LIGHT_PLANES];
    for (int n = 0; n < coder->plane_count && status == LM_OK; n++)
        status = sample_plane(&planes[n], &windows[n], whole, &shape, &sampled[n], space);
    if (status == LM_OK && !take_patch(space, &shape, decoded))
        status = LM_ERROR_MEMORY;
    if (status == LM_OK)
        resolve_light(coder, sampled, decoded);
    return status;
}

lm_status trial_error(trial_set *set, const light_coder *coder, double *error)
{
    const lm_codec *codec = set->codec;
    display_curve curve = curve_of_metric(&coder->settings);
    light_coder trial = *coder;
    *error = 0;
    for (int n = 0; n < set->count; n++) {
        if (codec->cancelled)
            return LM_ERROR_CANCELLED;
        set->scratch.taken = 0;
        patch light, decoded;
        if (!take_patch(&set->scratch, &set->patches[n].shape, &light))
            return LM_ERROR_MEMORY;
        copy_patch(&set->patches[n], &light);
        lm_status status = round_trip(codec, &trial, &light, &decoded, &set->scratch);
        if (status != LM_OK)
            return status;
        *error += KERNEL_FOR(codec->cpu, compare_light)(&curve, &light, &decoded);
    }
    return LM_OK;
}
