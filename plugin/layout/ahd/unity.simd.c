/* Unity's directional lightmaps: light * (n . (d.xyz - 0.5) + 0.5) / d.w, in world space.
 *
 * The baker sets w so that the surface's own normal N gives the light itself. An error e of d then
 * changes the light by a share of (n . e.xyz - e.w) / w. The maps lack N, but its part along d is
 * known from w. That part couples the channels; the rest of N, and the normal map, add noise. */
#include "layout/ahd/texel.h"
#include "layout/ahd/visibility.h"

/* The variance, along one axis, of a normal map that tilts by about 20 degrees. */
#define NORMAL_MAP_VARIANCE 0.06f
/* Below this, w is noise from a texel that the baker left out. */
#define SMALLEST_W 0.25f
/* Dark texels count too: w divides, so a wild one glows, and filtering lends it to lit neighbours.
 */
#define DARK_WEIGHT 0.1f

static void copy_clamped(const patch *from, const patch *to)
{
    FOR_PATCH (at, to, LANES)
        for (int c = 0; c < 4; c++)
            v_store(to->channel[c] + at, v_clamp(v_load(from->channel[c] + at), 0, 1));
}

void KERNEL(derive_unity)(const texture_set *set, const patch *inputs, const patch *outputs)
{
    (void)set;
    FOR_PATCH (at, outputs, LANES)
        for (int c = 0; c < 3; c++)
            v_store(outputs[UNITY_LIGHT].channel[c] + at,
                    v_load(inputs[UNITY_LIGHT].channel[c] + at));
    copy_clamped(&inputs[UNITY_DIRECTION], &outputs[UNITY_DIRECTION]);
}

void KERNEL(resolve_unity)(const texture_set *set, const patch *sampled, const patch *normals,
                           const patch *outputs)
{
    (void)normals;
    copy_clamped(&sampled[set->plane_count - 1], &outputs[UNITY_DIRECTION]);
}

/* Sets the direction's own weights too, for storages that take only those. */
static void weigh_shading(const texture_set *set, const patch *outputs, const data_metric *metric)
{
    const patch *light = &outputs[UNITY_LIGHT], *direction = &outputs[UNITY_DIRECTION];
    FOR_PATCH (at, outputs, LANES) {
        vector3 stored = load_vector(direction, at), rgb = load_vector(light, at);
        vector3 d = {stored.x - 0.5f, stored.y - 0.5f, stored.z - 0.5f};
        vfloat w = v_max(v_load(direction->channel[3] + at), v_splat(SMALLEST_W));
        /* A direction shorter than a few steps of a byte says nothing of N. */
        vfloat length = v_max(v_sqrt(dot3(d, d)), v_splat(0.05f));
        vector3 known = scale3(d, v_clamp((w - 0.5f) / length, -1, 1) / length);
        vfloat unknown = 0.5f * v_max(1.0f - dot3(known, known), v_splat(0)) + NORMAL_MAP_VARIANCE;

        vfloat seen = visibility_of(set, v_luminance(rgb.x, rgb.y, rgb.z)) * 0.25f / (w * w);
        vfloat weight = v_load(light->weight + at) * (seen + DARK_WEIGHT);
        const vfloat coupling[4] = {known.x, known.y, known.z, v_splat(-1)};
        for (int c = 0; c < 4; c++) {
            v_store(metric->weight[c] + at, c < 3 ? weight * unknown : weight * 0.01f);
            v_store(metric->coupling[c] + at, coupling[c] * v_sqrt(weight));
        }
        v_store(direction->weight + at, weight);
    }
}

/* Moves w to cancel the coupled error of xyz, as `stored` has them. */
static void rebalance_w(const patch *stored, const data_metric *metric, const patch *direction)
{
    for (int y = 0; y < direction->shape.height; y++)
        for (int at = y * direction->stride, end = at + direction->shape.width; at < end;
             at += LANES) {
            vfloat coupled = {0};
            for (int c = 0; c < 3; c++)
                coupled += v_load(metric->coupling[c] + at) *
                           (v_load(stored->channel[c] + at) - v_load(direction->channel[c] + at));
            vfloat given = v_load(direction->channel[3] + at);
            vfloat w = given - coupled / v_load(metric->coupling[3] + at);
            v_store(direction->channel[3] + at, v_clamp(v_max(w, 0.5f * given), 0, 1));
        }
}

/* BC3 and ETC2 code alpha apart from colour, so a second pass leaves xyz as the first made them. */
static lm_status encode_rebalanced(const storage_job *job, const patch *direction,
                                   const data_metric *metric, const block_window *blocks,
                                   workspace *space)
{
    lm_status status = encode_storage(job, direction, blocks, space);
    if (status != LM_OK || !(job->storage->gpu & (GPU_S3TC | GPU_ETC)))
        return status;
    patch stored;
    if (!take_patch(space, &direction->shape, &stored))
        return LM_ERROR_MEMORY;
    status = decode_storage(job, blocks, &stored, space);
    if (status != LM_OK)
        return status;
    rebalance_w(&stored, metric, direction);
    return encode_storage(job, direction, blocks, space);
}

lm_status KERNEL(encode_unity)(const texture_set *set, const patch *outputs,
                               const block_window *blocks, workspace *space)
{
    patch weights, couplings;
    if (!take_patch(space, &outputs->shape, &weights) ||
        !take_patch(space, &outputs->shape, &couplings))
        return LM_ERROR_MEMORY;
    data_metric metric;
    memcpy(metric.weight, weights.channel, sizeof metric.weight);
    memcpy(metric.coupling, couplings.channel, sizeof metric.coupling);
    weigh_shading(set, outputs, &metric);

    uint32_t plane = set->plane_count - 1;
    const storage_job *job = set->planes[plane].job;
    if (!job->storage->codec->encode_weighted[job->cpu])
        return encode_rebalanced(job, &outputs[UNITY_DIRECTION], &metric, &blocks[plane], space);
    return encode_weighted_storage(job, &outputs[UNITY_DIRECTION], &metric, &blocks[plane], space);
}
