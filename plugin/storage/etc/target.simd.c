#include "storage/etc/target.h"

#include "storage/byte_target.h"

void KERNEL(open_etc_context)(const storage_job *job, etc_context *context)
{
    const transfer *t = &job->transfer;
    context->job = job;
    context->has_multiplier = t->alpha == ALPHA_MULTIPLIER;
    context->shade_is_byte = t->curve == CURVE_POWER;
    /* An m of 0 would leave the colour undefined. */
    context->least_m = t->threshold > 1e-4f ? t->threshold : 1e-4f;
    context->m_per_level = (1 - context->least_m) / 255;
    if (!context->has_multiplier)
        tabulate_display(job, context->display_of_byte);
    else if (!context->shade_is_byte)
        for (int first = 0; first < 256; first += LANES)
            v_store(context->shade_of_byte + first,
                    shade_of_stored(t, stored_ramp(first)) * 255.0f);
}

void KERNEL(load_plain_target)(const patch *source, const batch *b, etc_target *target)
{
    const etc_context *context = target->context;
    block_target *block = &target->block;
    load_texels(b, source->weight, source->stride, block->coverage);
    for (int c = 0; c < 3; c++) {
        vfloat light[BLOCK_TEXELS];
        load_texels(b, source->channel[c], source->stride, light);
        for (int t = 0; t < BLOCK_TEXELS; t++) {
            block->shown[t][c] = display_of_light(&context->job->curve, light[t]);
            block->value[t][c] = ideal_byte(&context->job->transfer, light[t]);
            block->weight[t][c] =
                block->coverage[t] * byte_weight(context->display_of_byte, block->value[t][c]);
            target->guide.centre[t] = v_splat(1);
        }
    }
}

void KERNEL(set_guide_pull)(etc_target *target)
{
    /* The error of straying from the guide, as a share of that of changing m alone. */
    const float pull = target->context->job->is_magnified ? 0.02f : 0.002f;
    const block_target *block = &target->block;
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat energy = {0}, m = block->guide[t];
        for (int c = 0; c < 3; c++)
            energy += block->weight[t][c] * (block->value[t][c] * block->value[t][c] + 0.01f);
        target->guide.centre[t] = m;
        target->guide.strength[t] = energy / (m * m) * pull;
    }
}
