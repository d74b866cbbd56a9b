/* What a batch of ETC blocks should decode to, in the terms of the search:
 *
 *     value = shade(byte) * m        from 0 to 255, with m = 1 where there is no multiplier */
#ifndef LM_STORAGE_ETC_TARGET_H
#define LM_STORAGE_ETC_TARGET_H

#include "storage/etc/block.h"
#include "storage/etc/eac_block.h"
#include "storage/storage.h"

/* All that is constant over a patch. */
typedef struct etc_context {
    const storage_job *job;
    bool has_multiplier;
    bool shade_is_byte;
    float least_m, m_per_level;
    float shade_of_byte[256];   /* with a multiplier */
    float display_of_byte[256]; /* without one */
} etc_context;

/* A pull on each texel's m, at an error of strength * (m - centre)^2. */
typedef struct m_pull {
    vfloat centre[BLOCK_TEXELS], strength[BLOCK_TEXELS];
} m_pull;

typedef struct etc_target {
    const etc_context *context;
    block_target
        block;    /* without a multiplier, its value is the ideal byte and it has no corners */
    m_pull guide; /* keeps neighbours' splits alike, for filtering */
} etc_target;

void KERNEL(open_etc_context)(const storage_job *job, etc_context *context);
void KERNEL(load_plain_target)(const patch *source, const batch *b, etc_target *target);
/* With a multiplier, once `block` is loaded. */
void KERNEL(set_guide_pull)(etc_target *target);

INLINE vfloat shade_of_byte(const etc_context *context, vfloat byte)
{
    return context->shade_is_byte ? byte : look_up_256(context->shade_of_byte, v_to_int(byte));
}

INLINE vfloat byte_of_shade(const etc_context *context, vfloat shade)
{
    if (context->shade_is_byte)
        return shade;
    return stored_of_shade(&context->job->transfer, shade * (1 / 255.0f)) * 255.0f;
}

INLINE vfloat level_of_m(const etc_context *context, vfloat m)
{
    return (m - context->least_m) * (1 / context->m_per_level);
}

#endif
