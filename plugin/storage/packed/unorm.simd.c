/* Normalised integers, laid out as the storage's samples say. */
#include "storage/packed/packed.h"

enum { CHANNEL_ID_BITS = 15, ALPHA_CHANNEL_ID = 15 };

static unorm_layout layout_of(const lm_storage_info *info)
{
    unorm_layout layout = {0};
    for (uint32_t n = 0; n < info->sample_count; n++) {
        int id = info->samples[n].channel_type & CHANNEL_ID_BITS;
        int c = id == ALPHA_CHANNEL_ID ? 3 : id;
        layout.offset[c] = info->samples[n].bit_offset;
        layout.top[c] = (float)info->samples[n].upper;
    }
    return layout;
}

static unorm_codes round_channels(const transfer *t, const unorm_layout *layout,
                                  const patch *source, int at)
{
    unorm_codes codes = {.channel[3] = v_splat(layout->top[3])};
    for (int c = 0; c < 3; c++)
        if (layout->top[c] > 0) {
            vfloat linear = v_load(source->channel[c] + at) / t->scale;
            codes.channel[c] = nearest_code(invert_curve(t, linear), layout->top[c]);
        }
    if (t->alpha == ALPHA_DATA)
        codes.channel[3] = nearest_code(v_load(source->channel[3] + at), layout->top[3]);
    return codes;
}

lm_status KERNEL(encode_unorm)(const storage_job *job, const patch *source,
                               const block_window *blocks, workspace *space)
{
    unorm_layout layout = layout_of(&job->storage->info);
    bool has_multiplier = job->transfer.alpha == ALPHA_MULTIPLIER;
    patch values;
    if (has_multiplier && !KERNEL(guide_multipliers)(job, &layout, source, space, &values))
        return LM_ERROR_MEMORY;
    FOR_PACKED (x, y, blocks) {
        int at = y * source->stride + x;
        unorm_codes codes = has_multiplier ? KERNEL(search_multiplier)(job, &layout, &values, at)
                                           : round_channels(&job->transfer, &layout, source, at);
        packed_texels texels = {0};
        for (int c = 0; c < 4; c++)
            put_field(&texels, layout.offset[c], v_to_int(codes.channel[c]));
        store_packed(blocks, x, y, &texels);
    }
    return LM_OK;
}

lm_status KERNEL(decode_unorm)(const storage_job *job, const block_window *blocks,
                               const patch *stored, workspace *space)
{
    (void)space;
    unorm_layout layout = layout_of(&job->storage->info);
    FOR_PACKED (x, y, blocks) {
        packed_texels texels = load_packed(blocks, x, y);
        for (int c = 0; c < 4; c++) {
            vfloat value = v_splat(c == 3 ? 1.0f : 0.0f);
            if (layout.top[c] > 0)
                value = i_to_float(get_field(&texels, layout.offset[c], (uint32_t)layout.top[c])) /
                        layout.top[c];
            v_store(stored->channel[c] + (y * stored->stride + x), value);
        }
    }
    return LM_OK;
}
