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
    bool counts_corners;
    bool shade_is_byte;
    float least_m, m_per_level;
    float least_guide;
    float error_unit;           /* of a pass's threshold: below 1 where the whole range looks dim */
    float shade_of_byte[256];   /* with a multiplier */
    float display_of_byte[256]; /* without one */
} etc_context;

/* A pull on each texel's m, at an error of strength * (m - centre)^2. */
typedef struct m_pull {
    vfloat centre[BLOCK_TEXELS], strength[BLOCK_TEXELS];
} m_pull;

enum { BLOCK_CORNERS = 25 };

/* Where four texels meet, the sum of their shades times the sum of their m should be `value`. */
typedef struct corner_target {
    vfloat value[3], weight[3];
    vfloat outside[4]; /* sums of shades and of m over the texels of other blocks */
} corner_target;

typedef struct etc_target {
    const etc_context *context;
    vfloat value[BLOCK_TEXELS][3];  /* without a multiplier, the ideal byte */
    vfloat weight[BLOCK_TEXELS][3]; /* of its squared difference, from the curve's slope */
    vfloat shown[BLOCK_TEXELS][3];  /* on the display curve */
    vfloat coverage[BLOCK_TEXELS];  /* the weight of the squared difference there */
    m_pull guide;                   /* keeps neighbours' splits alike, for filtering */
    corner_target corners[BLOCK_CORNERS];
} etc_target;

void KERNEL(open_etc_context)(const storage_job *job, etc_context *context);
void KERNEL(load_etc_target)(const etc_context *context, const patch *source, const batch *b,
                             etc_target *target);

/* The guide's m is the brightest channel, with room for the paints above the base. */
INLINE vfloat guide_of(const etc_context *context, const vfloat value[3])
{
    return v_clamp(v_max3(value[0], value[1], value[2]) * 1.08f, context->least_guide, 1);
}

/* The curve's slope vanishes at black, so weights are taken no lower than this. */
INLINE vfloat slope_floor(vfloat brightest_of_block)
{
    return brightest_of_block * 0.05f + 1e-4f;
}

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
