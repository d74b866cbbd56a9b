#include "analysis/trial_error.h"

#include "tile/sampler.h"

enum { MOSAIC_WIDTH = 64, MOSAIC_HEIGHT = 32 };

/* Leaves `light` as the coder's range has it. */
static lm_status round_trip(light_coder *coder, const patch *light, patch *decoded,
                            workspace *space)
{
    extent size = {light->shape.width, light->shape.height};
    area whole = {0, 0, size.width, size.height};
    codec_plane planes[MAX_LIGHT_PLANES];
    lm_blocks windows[MAX_LIGHT_PLANES];
    block_window blocks[MAX_LIGHT_PLANES];
    for (int n = 0; n < coder->plane_count; n++) {
        uint32_t size_shift = n > 0 ? coder->encoding->second_size_shift : 0;
        planes[n] = (codec_plane){NULL, size_shift, &coder->planes[n]};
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

lm_status trial_error(const lm_codec *codec, const cell_sample *sample, const light_coder *coder,
                      workspace *space, double *error)
{
    display_curve curve = curve_of_metric(&coder->settings);
    light_coder trial = *coder;
    int across = MOSAIC_WIDTH / sample->cell.width, down = MOSAIC_HEIGHT / sample->cell.height;
    *error = 0;
    for (int first = 0; first < sample->count; first += across * down) {
        if (codec->cancelled)
            return LM_ERROR_CANCELLED;
        int rows = (sample->count - first + across - 1) / across;
        extent size = {across * sample->cell.width,
                       (rows < down ? rows : down) * sample->cell.height};
        patch_shape shape = exact_shape(size, (area){0, 0, size.width, size.height});
        shape.margin = codec->margin;
        space->taken = 0;
        patch light, decoded;
        if (!take_patch(space, &shape, &light))
            return LM_ERROR_MEMORY;
        lay_out_cells(sample, first, &light);
        lm_status status = round_trip(&trial, &light, &decoded, space);
        if (status != LM_OK)
            return status;
        *error += KERNEL_FOR(codec->cpu, compare_light)(&curve, &light, &decoded);
    }
    return LM_OK;
}
