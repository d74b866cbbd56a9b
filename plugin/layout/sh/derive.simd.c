/* From a source, and from sampled planes, to the outputs of a set of linear harmonics. */
#include "layout/sh/layouts.h"

/* Where light is too one-sided for MonoSH, it stays right for normals at this cosine from it. */
#define KEPT_COSINE 0.5f

static void copy_l1(const texture_set *set, const patch *from, const patch *outputs)
{
    const l1_range range = stored_range(set);
    for (int n = 0; n < l1_image_count(stored_convention(set)); n++)
        FOR_PATCH (at, outputs, LANES)
            for (int c = 0; c < 3; c++)
                v_store(outputs[1 + n].channel[c] + at,
                        v_clamp(v_load(from[n].channel[c] + at), range.low, range.high));
}

void KERNEL(adopt_linear)(const texture_set *set, const patch *inputs, const patch *outputs)
{
    FOR_PATCH (at, outputs, LANES)
        for (int c = 0; c < 3; c++)
            v_store(outputs[0].channel[c] + at, v_load(inputs[0].channel[c] + at));
    copy_l1(set, &inputs[1], outputs);
}

void KERNEL(resolve_linear)(const texture_set *set, const patch *sampled, const patch *normals,
                            const patch *outputs)
{
    (void)normals;
    copy_l1(set, &sampled[set->first_data_plane], outputs);
}

/* The one direction is the lean of all colours together, over their mean. */
void KERNEL(fit_mono)(const texture_set *set, const patch *inputs, const patch *outputs)
{
    const sh_convention *convention = source_convention(set);
    const float step = mono_convention.lean_scale, longest = 0.5f * step;
    FOR_PATCH (at, outputs, LANES) {
        linear_light colours[3];
        vector3 lean = {0};
        vfloat mean = v_splat(1e-12f);
        for (int c = 0; c < 3; c++) {
            colours[c] = load_linear(convention, inputs, c, at);
            lean = step3(lean, lean_of(&colours[c]), v_splat(1));
            mean += colours[c].mean;
        }
        /* Noise can leave any lean in a black texel. No baker's is longer than Godot's limit. */
        vfloat length = v_sqrt(dot3(lean, lean));
        vfloat divisor = v_max(mean, length * (1 / godot_convention.lean_scale));
        vector3 ratio = scale3(lean, 1.0f / divisor);
        vfloat widest = v_max3(v_abs(ratio.x), v_abs(ratio.y), v_abs(ratio.z));
        vfloat kept = longest / v_max(widest, v_splat(longest));
        vfloat lit = length / divisor * KEPT_COSINE, gain = (1.0f + lit) / (1.0f + lit * kept);
        const vfloat parts[3] = {ratio.x, ratio.y, ratio.z};
        for (int c = 0; c < 3; c++) {
            v_store(outputs[0].channel[c] + at, colours[c].mean * gain);
            v_store(outputs[1].channel[c] + at, v_clamp(parts[c] * kept / step + 0.5f, 0, 1));
        }
    }
}
