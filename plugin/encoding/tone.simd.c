#include "encoding/tone.h"

#include "encoding/kernels.h"

INLINE vfloat stored_of_light(vfloat light)
{
    vfloat low = v_min(light, v_splat((float)TONE_KNEE_LIGHT)) + (float)TONE_TOE;
    vfloat stops = v_log2(v_max(light * (float)(1 / TONE_KNEE_LIGHT), v_splat(1)));
    vfloat root =
        v_sqrt(v_sqrt(low / (low + (float)TONE_SHOULDER))) + stops * (float)(1 / TONE_STOPS);
    return v_clamp((root - (float)TONE_BLACK) * (float)(1 / TONE_SPAN), 0, 1);
}

INLINE vfloat light_of_tone(vfloat stored)
{
    vfloat root = v_clamp(stored, 0, 1) * (float)TONE_SPAN + (float)TONE_BLACK;
    vfloat low = v_min(root, v_splat((float)TONE_KNEE)), square = low * low;
    vfloat mapped = square * square;
    vfloat light =
        v_max((float)TONE_SHOULDER * mapped / (1.0f - mapped) - (float)TONE_TOE, v_splat(0));
    return light * v_exp2((root - low) * (float)TONE_STOPS);
}

lm_status KERNEL(encode_tone)(const light_coder *coder, const patch *light,
                              const block_window *blocks, workspace *space)
{
    patch stored;
    if (!take_patch(space, &light->shape, &stored))
        return LM_ERROR_MEMORY;
    float gain = 1 / coder->settings.value[OPTION_WHITE];
    FOR_PATCH (at, light, LANES) {
        /* Padding may hold anything. */
        for (int c = 0; c < 3; c++)
            v_store(
                stored.channel[c] + at,
                stored_of_light(v_clamp(v_load(light->channel[c] + at), 0, LARGEST_HALF) * gain));
        v_store(stored.channel[3] + at, v_clamp(v_load(light->weight + at), 0, 1));
    }
    return encode_storage(&coder->planes[0], &stored, blocks, space);
}

void KERNEL(resolve_tone)(const light_coder *coder, const patch *sampled, const patch *light)
{
    float white = coder->settings.value[OPTION_WHITE];
    FOR_PATCH (at, light, LANES)
        for (int c = 0; c < 3; c++)
            v_store(light->channel[c] + at,
                    v_min(light_of_tone(v_load(sampled->channel[c] + at)) * white,
                          v_splat(LARGEST_HALF)));
}
