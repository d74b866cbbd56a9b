#include "analysis/trial_error.h"

#include "base/float_mode.h"
#include "codec/sampler.h"

enum { MOSAIC_WIDTH = 64, MOSAIC_HEIGHT = 32, MOSAICS_AT_ONCE = 64 };

/* Leaves `light` as the coder's range has it. */
static lm_status round_trip(const light_coder *coder, const patch *light, patch *sampled,
                            workspace *space)
{
    extent size = {light->shape.width, light->shape.height};
    area whole = {0, 0, size.width, size.height};
    texture_plane planes[MAX_LIGHT_PLANES];
    lm_blocks windows[MAX_LIGHT_PLANES];
    block_window blocks[MAX_LIGHT_PLANES];
    for (int n = 0; n < coder->plane_count; n++) {
        uint32_t size_shift = n > 0 ? coder->encoding->second_size_shift : 0;
        planes[n] = (texture_plane){NULL, size_shift, &coder->planes[n], NULL};
        area all = blocks_under(&planes[n], size, whole);
        size_t row_bytes = (size_t)all.width * coder->planes[n].storage->info.block_bytes;
        windows[n] = (lm_blocks){.data = workspace_take(space, row_bytes * (size_t)all.height),
                                 .row_stride = (int64_t)row_bytes};
        if (!windows[n].data)
            return LM_ERROR_MEMORY;
        blocks[n] = blocks_in(&windows[n], &planes[n], all);
    }
    lm_status status = encode_light(coder, light, blocks, space);
    for (int n = 0; n < coder->plane_count && status == LM_OK; n++)
        status = sample_plane(&planes[n], &windows[n], whole, &light->shape, &sampled[n], space);
    return status;
}

/* Cells are laid side by side in mosaics, and each of those is a task. */
typedef struct trial {
    lm_codec *codec;
    const cell_sample *sample;
    const light_coder *coder;
    int across, down, first_cell;
    double errors[MOSAICS_AT_ONCE];
    lm_status statuses[MOSAICS_AT_ONCE];
} trial;

static lm_status try_mosaic(const trial *t, int first, workspace *space, double *error)
{
    extent cell = t->sample->cell;
    int rows = (t->sample->count - first + t->across - 1) / t->across;
    extent size = {t->across * cell.width, (rows < t->down ? rows : t->down) * cell.height};
    patch_shape shape = exact_shape(size, (area){0, 0, size.width, size.height});
    shape.margin = t->codec->margin;
    patch light, sampled[MAX_LIGHT_PLANES], scratch[MAX_LIGHT_PLANES + 2];
    space->taken = 0;
    if (!take_patch(space, &shape, &light))
        return LM_ERROR_MEMORY;
    lay_out_cells(t->sample, first, &light);
    lm_status status = round_trip(t->coder, &light, sampled, space);
    for (int n = 0; n < t->coder->plane_count + 2 && status == LM_OK; n++) {
        status = take_patch(space, &shape, &scratch[n]) ? LM_OK : LM_ERROR_MEMORY;
        scratch[n].shape.margin = 0;
    }
    if (status == LM_OK)
        *error = KERNEL_FOR(t->codec->cpu, judge_mosaic)(t->coder, cell, &light, sampled, scratch);
    return status;
}

/* It may run on any of the host's threads. */
static void run_task(void *context, uint32_t index)
{
    trial *t = context;
    lm_codec *codec = t->codec;
    uint64_t their_mode = swap_float_mode(OUR_FLOAT_MODE);
    workspace *space = borrow_workspace(&codec->workspaces, &codec->allocator);
    int first = t->first_cell + (int)index * t->across * t->down;
    if (codec->cancelled || !space)
        t->statuses[index] = space ? LM_ERROR_CANCELLED : LM_ERROR_MEMORY;
    else
        t->statuses[index] = try_mosaic(t, first, space, &t->errors[index]);
    return_workspace(&codec->workspaces, space);
    (void)swap_float_mode(their_mode);
}

lm_status trial_error(lm_codec *codec, const cell_sample *sample, const light_coder *coder,
                      const lm_workers *workers, double *error)
{
    trial t = {.codec = codec,
               .sample = sample,
               .coder = coder,
               .across = MOSAIC_WIDTH / sample->cell.width,
               .down = MOSAIC_HEIGHT / sample->cell.height};
    int cells = t.across * t.down;
    *error = 0;
    for (; t.first_cell < sample->count; t.first_cell += MOSAICS_AT_ONCE * cells) {
        int left = (sample->count - t.first_cell + cells - 1) / cells;
        uint32_t count = left < MOSAICS_AT_ONCE ? (uint32_t)left : MOSAICS_AT_ONCE;
        if (workers->run)
            workers->run(workers->user, count, run_task, &t);
        for (uint32_t n = 0; n < count; n++) {
            if (!workers->run)
                run_task(&t, n);
            if (t.statuses[n] != LM_OK)
                return t.statuses[n];
            *error += t.errors[n];
        }
    }
    return LM_OK;
}
