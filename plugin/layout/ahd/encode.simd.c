/* Encodes the planes of an AHD set that follow its irradiance. */
#include "layout/ahd/texel.h"
#include "layout/ahd/visibility.h"
#include "layout/packing.h"

/* Storages take no weight of 0. */
#define LEAST_DATA_WEIGHT 0x1p-14f

typedef struct components {
    vfloat value[COMPONENT_COUNT + 1],
        weight[COMPONENT_COUNT + 1]; /* the last is for unused channels */
} components;

/* Black has no highlight. */
INLINE vfloat ambient_share(vfloat ambient, vfloat irradiance)
{
    return v_select(v_less(v_splat(0), irradiance), v_clamp(ambient / irradiance, 0, 1),
                    v_splat(1));
}

/* A small tilt t of the normal changes the light by (Iz - ambient) * t . d / dz. So an error of
 * the direction shows by the highlight, and one of the ratio by the direction's slope. */
INLINE void weigh_components(const texture_set *set, const ahd_texel *texel, vfloat coverage,
                             components *out)
{
    /* Below this, the highlight's own horizon hides as much as the slope reveals. */
    const float steepest = 0.4f;
    vfloat irradiance = v_max(luminance3(texel->irradiance), v_splat(dimmest_light(set)));
    vfloat highlight = luminance3(texel->highlight) / irradiance;
    vfloat lit = 1.0f - ambient_share(luminance3(texel->ambient), luminance3(texel->irradiance));
    vfloat dz = v_clamp(lit / v_max(highlight, v_splat(1e-6f)), steepest, 1);
    vfloat radians =
        is_world_space(set) ? v_splat(2) : 2.0f + 2.0f * texel->direction.z; /* for a stored 1 */
    vfloat turn = v_min(highlight, v_splat(1 / steepest)) * radians * 0.25f;
    vfloat tangent_squared =
        v_select(v_less(v_splat(1e-3f), lit), 1.0f / (dz * dz) - 1.0f, v_splat(1));

    vfloat seen = visibility_of(set, irradiance);
    vfloat of_direction = coverage * (seen * turn * turn / dz + LEAST_DATA_WEIGHT);
    vfloat of_ratio = coverage * (seen * (tangent_squared + 0.1f) * 0.0625f + LEAST_DATA_WEIGHT);
    for (int n = 0; n < COMPONENT_COUNT; n++)
        out->weight[n] = n < COMPONENT_R ? of_direction : of_ratio;
    out->weight[COMPONENT_COUNT] = v_splat(0);
}

INLINE void find_components(const texture_set *set, const ahd_texel *texel, components *out)
{
    vector3 d = texel->direction;
    vfloat scale = is_world_space(set) ? v_splat(0.5f) : 0.5f / (1.0f + d.z);
    out->value[COMPONENT_X] = v_clamp(d.x * scale + 0.5f, 0, 1);
    out->value[COMPONENT_Y] = v_clamp(d.y * scale + 0.5f, 0, 1);
    out->value[COMPONENT_Z] = v_clamp(d.z * scale + 0.5f, 0, 1);
    for (int c = 0; c < 3; c++)
        out->value[COMPONENT_R + c] = ambient_share(texel->ambient[c], texel->irradiance[c]);
    out->value[COMPONENT_L] =
        ambient_share(luminance3(texel->ambient), luminance3(texel->irradiance));
    out->value[COMPONENT_W] = out->value[COMPONENT_COUNT] = v_splat(0);
}

static void fill_data_plane(const texture_set *set, const texture_plane *plane,
                            const patch *outputs, const patch *values, const patch *weights)
{
    component held[4];
    for (int c = 0; c < 4; c++)
        held[c] = component_in(plane, c);
    FOR_PATCH (at, values, LANES) {
        ahd_texel texel = load_ahd(outputs, at);
        components all;
        find_components(set, &texel, &all);
        weigh_components(set, &texel, v_load(outputs[AHD_IRRADIANCE].weight + at), &all);
        vfloat heaviest = {0};
        for (int c = 0; c < 4; c++) {
            v_store(values->channel[c] + at, all.value[held[c]]);
            v_store(weights->channel[c] + at, all.weight[held[c]]);
            heaviest = v_max(heaviest, all.weight[held[c]]);
        }
        v_store(values->weight + at, heaviest);
    }
}

static lm_status encode_data_plane(const texture_set *set, const texture_plane *plane,
                                   const patch *outputs, const block_window *blocks,
                                   workspace *space)
{
    const storage_job *job = plane->job;
    patch values, weights;
    if (!take_patch(space, &outputs->shape, &values) ||
        !take_patch(space, &outputs->shape, &weights))
        return LM_ERROR_MEMORY;
    fill_data_plane(set, plane, outputs, &values, &weights);
    data_metric metric = {0};
    memcpy(metric.weight, weights.channel, sizeof metric.weight);
    return encode_weighted_storage(job, &values, &metric, blocks, space);
}

/* What of the highlight does not fit in the format's range becomes ambient, so Iz stays. */
static void bring_highlight_into_range(const texture_set *set, const patch *outputs)
{
    float headroom = highlight_headroom(set), most = set->light.max_light * headroom;
    FOR_PATCH (at, outputs, LANES) {
        ahd_texel texel = load_ahd(outputs, at);
        vfloat kept =
            most / v_max(v_max3(texel.highlight[0], texel.highlight[1], texel.highlight[2]),
                         v_splat(most));
        for (int c = 0; c < 3; c++) {
            texel.ambient[c] += (texel.irradiance[c] - texel.ambient[c]) * (1.0f - kept);
            texel.highlight[c] *= kept / headroom;
        }
        store_ahd(outputs, at, &texel);
    }
}

lm_status KERNEL(encode_ahd)(const texture_set *set, const patch *outputs,
                             const block_window *blocks, workspace *space)
{
    int first_data = (int)set->first_data_plane, taken = space->taken;
    lm_status status = LM_OK;
    for (int n = first_data; n < (int)set->plane_count && status == LM_OK; n++) {
        status = encode_data_plane(set, &set->planes[n], outputs, &blocks[n], space);
        space->taken = taken;
    }
    if (stores_highlight(set))
        bring_highlight_into_range(set, outputs);
    int per_light = set->light.plane_count;
    for (int n = per_light; n < first_data && status == LM_OK; n += per_light) {
        patch light = outputs[n / per_light];
        light.weight = outputs[AHD_IRRADIANCE].weight;
        status = encode_light(&set->light, &light, &blocks[n], space);
        space->taken = taken;
    }
    return status;
}
