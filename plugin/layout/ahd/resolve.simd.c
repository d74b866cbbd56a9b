/* Rebuilds AHD from sampled planes, step for step as the shaders do. */
#include "layout/ahd/texel.h"
#include "layout/packing.h"

typedef struct sampled_components {
    const float *of[COMPONENT_COUNT]; /* NULL where the set lacks one */
} sampled_components;

static sampled_components find_sampled(const texture_set *set, const patch *sampled)
{
    sampled_components found = {0};
    for (component n = 0; n < COMPONENT_COUNT; n++) {
        component_place place = find_component(set, n);
        if (place.plane >= 0)
            found.of[n] = sampled[place.plane].channel[place.channel];
    }
    return found;
}

INLINE vfloat load_centred(const float *from)
{
    return 2.0f * v_clamp(v_load(from), 0, 1) - 1.0f;
}

/* Not yet of unit length. */
INLINE vector3 load_direction(const sampled_components *data, int at)
{
    vfloat x = load_centred(data->of[COMPONENT_X] + at),
           y = load_centred(data->of[COMPONENT_Y] + at);
    if (data->of[COMPONENT_Z])
        return (vector3){x, y, load_centred(data->of[COMPONENT_Z] + at)};
    return (vector3){2.0f * x, 2.0f * y, 1.0f - x * x - y * y};
}

INLINE void rebuild_colors(const texture_set *set, const sampled_components *data, int at,
                           vfloat dz, ahd_texel *texel)
{
    for (int c = 0; c < 3; c++) {
        if (stores_highlight(set)) {
            texel->highlight[c] *= highlight_headroom(set);
            continue;
        }
        const float *ratio =
            data->of[COMPONENT_L] ? data->of[COMPONENT_L] : data->of[COMPONENT_R + c];
        texel->ambient[c] = ratio ? v_clamp(v_load(ratio + at), 0, 1) * texel->irradiance[c]
                                  : v_min(texel->ambient[c], texel->irradiance[c]);
        texel->highlight[c] = (texel->irradiance[c] - texel->ambient[c]) / dz;
    }
}

void KERNEL(resolve_ahd)(const texture_set *set, const patch *sampled, const patch *normals,
                         const patch *outputs)
{
    sampled_components data = find_sampled(set, sampled);
    bool is_world = is_world_space(set);
    FOR_PATCH (at, outputs, LANES) {
        ahd_texel texel = load_ahd(outputs, at);
        vector3 direction = load_direction(&data, at),
                normal = load_normal(is_world ? normals : NULL, at);
        /* With no normals to go by, dz is 1: the highlight is its share of the irradiance. */
        if (is_world && !normals)
            normal = normalise3(direction, 1e-6f, normal);
        direction =
            step3(direction, normal, v_max(AHD_LOWEST_DZ - dot3(direction, normal), v_splat(0)));
        texel.direction = normalise3(direction, 1e-6f, normal);
        rebuild_colors(set, &data, at, dot3(texel.direction, normal), &texel);
        store_ahd(outputs, at, &texel);
    }
}
