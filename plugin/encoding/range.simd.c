#include "encoding/range.h"

void KERNEL(clamp_highlights)(const patch *image, float max_light)
{
    const patch *light = LOCAL_COPY(image);
    FOR_PATCH (at, light, LANES) {
        vfloat rgb[3];
        for (int c = 0; c < 3; c++)
            rgb[c] = v_load(light->channel[c] + at);
        vfloat peak = v_max3(rgb[0], rgb[1], rgb[2]);
        if (!mask_any(v_less(v_splat(max_light), peak)))
            continue;
        vfloat factor = max_light / v_max(peak, v_splat(max_light));
        for (int c = 0; c < 3; c++)
            v_store(light->channel[c] + at, v_min(rgb[c] * factor, v_splat(max_light)));
    }
}

/* Above the knee, excess e becomes e / (1 + e / room): no kink, and never past the range. */
void KERNEL(roll_off_highlights)(const patch *light, float max_light)
{
    float knee = ROLL_OFF_KNEE * max_light, room = max_light - knee;
    FOR_PATCH (at, light, LANES) {
        vfloat rgb[3];
        for (int c = 0; c < 3; c++)
            rgb[c] = v_load(light->channel[c] + at);
        vfloat peak = v_max(v_max3(rgb[0], rgb[1], rgb[2]), v_splat(knee));
        vfloat excess = peak - knee;
        vfloat factor = (knee + excess * room / (excess + room)) / peak;
        for (int c = 0; c < 3; c++)
            v_store(light->channel[c] + at, v_min(rgb[c] * factor, v_splat(max_light)));
    }
}
