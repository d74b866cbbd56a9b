/* For storages whose texels decode to bytes, without a multiplier: what each byte looks like, and
 * the byte and weight that a least-squares fit should aim for. */
#ifndef LM_STORAGE_BYTE_TARGET_H
#define LM_STORAGE_BYTE_TARGET_H

#include "simd/look_up.h"
#include "storage/storage.h"

INLINE vfloat stored_ramp(int first_byte)
{
    vfloat stored = {0};
    for (int lane = 0; lane < LANES; lane++)
        stored[lane] = (float)(first_byte + lane) / 255;
    return stored;
}

static inline void tabulate_display(const storage_job *job, float display_of_byte[256])
{
    for (int first = 0; first < 256; first += LANES) {
        vfloat shade = shade_of_stored(&job->transfer, stored_ramp(first));
        v_store(display_of_byte + first, display_of_value(&job->transfer, &job->curve, shade));
    }
}

INLINE vfloat ideal_byte(const transfer *t, vfloat light)
{
    return v_clamp(invert_curve(t, light * (1 / t->scale)), 0, 1) * 255.0f;
}

/* The squared secant over a few bytes, which unlike the slope does not vanish at black. */
INLINE vfloat byte_weight(const float display_of_byte[256], vfloat byte)
{
    const int reach = 4;
    vint middle = i_clamp(v_to_int(byte), reach, 255 - reach);
    vfloat rise =
        look_up_256(display_of_byte, middle + reach) - look_up_256(display_of_byte, middle - reach);
    return rise * rise * (0.25f / (float)(reach * reach));
}

#endif
