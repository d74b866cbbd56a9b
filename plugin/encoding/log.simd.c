#include "encoding/log.h"

INLINE void code_texels(const light_coder *coder, const vfloat light[3], vfloat stored[4])
{
    const float *value = coder->settings.value;
    for (int c = 0; c < 3; c++)
        stored[c] = log_level_of_light(light[c]) * value[OPTION_MUL] + value[OPTION_ADD];
}

lm_status KERNEL(encode_log)(const light_coder *coder, const patch *light,
                             const block_window *blocks, workspace *space)
{
    return encode_each_texel(coder, light, blocks, space, code_texels);
}

void KERNEL(resolve_log)(const light_coder *coder, const patch *sampled, const patch *light)
{
    FOR_PATCH (at, light, LANES)
        for (int c = 0; c < 3; c++)
            v_store(light->channel[c] + at,
                    light_of_log(&coder->settings, v_load(sampled->channel[c] + at)));
}
