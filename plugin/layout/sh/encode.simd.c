/* Encodes L0 and then each L1 plane, by the error of the shaded light. A plane is weighted by what
 * its error does to that light, and is aimed to cancel the errors of the planes before it. */
#include "encoding/transfer_resolve.h"
#include "layout/sh/layouts.h"
#include "layout/sh/stiffness.h"

/* That of a direction in the dark. It only keeps the values there near their neighbours'. */
#define LEAST_WEIGHT 1e-4f
/* How far an aim may stray from the source's ratio. Where L0 is near 0, nothing else bounds it. */
#define LONGEST_SHIFT 0.1f

typedef struct set_search {
    const texture_set *set;
    const sh_convention *convention;
    display_curve curve;
    const patch *source;
    patch stored[1 + MOST_L1_IMAGES]; /* as decoded so far, and else as the source has them */
    patch aims, weights;
} set_search;

static void copy_rgb(const patch *from, const patch *to)
{
    FOR_PATCH (at, to, LANES)
        for (int c = 0; c < 3; c++)
            v_store(to->channel[c] + at, v_load(from->channel[c] + at));
}

/* Just the texels of the blocks: a decoder may write whole vectors past them. */
static void keep_decoded(const patch *decoded, const block_window *blocks, const patch *stored)
{
    const size_t bytes = (size_t)(blocks->columns * blocks->block_width) * sizeof(float);
    for (int c = 0; c < 3; c++)
        for (ptrdiff_t y = 0; y < (ptrdiff_t)blocks->rows * blocks->block_height; y++)
            memcpy(stored->channel[c] + y * stored->stride,
                   decoded->channel[c] + y * decoded->stride, bytes);
}

/* `weight` is that of a covered texel. */
INLINE void store_weights(const set_search *s, int at, const vfloat weight[3])
{
    vfloat coverage = v_load(s->source->weight + at);
    for (int c = 0; c < 3; c++)
        v_store(s->weights.channel[c] + at, coverage * (weight[c] + LEAST_WEIGHT));
    v_store(s->weights.channel[3] + at, v_splat(0));
    v_store(s->aims.channel[3] + at, v_splat(0));
    v_store(s->aims.weight + at,
            coverage * ((weight[0] + weight[1] + weight[2]) * (1.0f / 3) + LEAST_WEIGHT));
}

INLINE linear_light miss_of(const set_search *s, const linear_light *wanted, int colour, int at)
{
    linear_light miss = load_linear(s->convention, s->stored, colour, at);
    miss.mean -= wanted->mean;
    for (int axis = 0; axis < 3; axis++)
        miss.lean[axis] -= wanted->lean[axis];
    return miss;
}

static void aim_l1(const set_search *s, int image)
{
    const sh_convention *convention = s->convention;
    const l1_range range = stored_range(s->set);
    FOR_PATCH (at, &s->aims, LANES) {
        vfloat weight[3] = {{0}}, pull[3] = {{0}};
        for (int colour = 0; colour < 3; colour++) {
            linear_light wanted = load_linear(convention, s->source, colour, at);
            linear_light miss = miss_of(s, &wanted, colour, at);
            stiffness stiff = stiffness_of(&s->curve, &wanted);
            vfloat step = lean_per_step(convention, v_load(s->stored[0].channel[colour] + at));
            for (int k = 0; k < 3; k++) {
                l1_place place = place_of_l1(convention, k, colour);
                if (place.image != image)
                    continue;
                weight[place.channel] += stiffness_along(&stiff, convention->axes[k]) * step * step;
                pull[place.channel] -= gradient_along(&stiff, &miss, convention->axes[k]) * step;
            }
        }
        for (int c = 0; c < 3; c++) {
            vfloat given = v_load(s->source[image].channel[c] + at);
            vfloat shift = pull[c] / (weight[c] + LEAST_WEIGHT);
            if (convention->is_ratio)
                shift = v_clamp(shift, -LONGEST_SHIFT, LONGEST_SHIFT);
            v_store(s->aims.channel[c] + at, v_clamp(given + shift, range.low, range.high));
        }
        store_weights(s, at, weight);
    }
}

/* Where L1 is no ratio, an error of L0 does not fade with the light, so it is data like the rest.
 */
static void aim_l0(const set_search *s)
{
    const float scale = s->convention->mean_scale;
    copy_rgb(s->source, &s->aims);
    FOR_PATCH (at, &s->aims, LANES) {
        vfloat weight[3];
        for (int c = 0; c < 3; c++) {
            linear_light wanted = load_linear(s->convention, s->source, c, at);
            weight[c] = stiffness_of(&s->curve, &wanted).of_mean * (scale * scale);
        }
        store_weights(s, at, weight);
    }
}

static lm_status encode_aims(const set_search *s, const storage_job *job, int image,
                             const block_window *blocks, workspace *space)
{
    data_metric metric = {0};
    memcpy(metric.weight, s->weights.channel, sizeof metric.weight);
    lm_status status = encode_weighted_storage(job, &s->aims, &metric, blocks, space);
    if (status == LM_OK && (status = decode_storage(job, blocks, &s->aims, space)) == LM_OK)
        keep_decoded(&s->aims, blocks, &s->stored[image]);
    return status;
}

static lm_status encode_l0(const set_search *s, const block_window *blocks, workspace *space)
{
    const light_coder *coder = &s->set->light;
    const storage_job *job = &coder->planes[0];
    if (!s->convention->is_ratio) {
        aim_l0(s);
        copy_rgb(s->source, &s->stored[0]);
        return encode_aims(s, s->set->planes[s->set->first_data_plane].job, 0, blocks, space);
    }
    lm_status status = encode_light(coder, s->source, blocks, space);
    /* Only now is it within the format's range. */
    copy_rgb(s->source, &s->stored[0]);
    /* Light that also depends on other tiles' blocks cannot be decoded here. */
    if (status != LM_OK || coder->plane_count > 1 || job->storage->codec->block_apron)
        return status;
    status = decode_storage(job, blocks, &s->aims, space);
    if (status != LM_OK)
        return status;
    if (job->storage->info.flags & LM_STORAGE_SRGB)
        KERNEL(apply_srgb)(&s->aims);
    resolve_light(coder, &s->aims, &s->weights);
    keep_decoded(&s->weights, blocks, &s->stored[0]);
    return LM_OK;
}

lm_status KERNEL(encode_linear)(const texture_set *set, const patch *outputs,
                                const block_window *blocks, workspace *space)
{
    const display_curve *own = &set->light.planes[0].curve;
    set_search s = {set, stored_convention(set),
                    is_linear_curve(own) ? *own : tone_curve(own->exposure, 0.03f),
                    .source = outputs};
    const int l1_count = l1_image_count(s.convention);
    bool has_memory = take_patch(space, &outputs->shape, &s.aims) &&
                      take_patch(space, &outputs->shape, &s.weights);
    for (int n = 0; n <= l1_count && has_memory; n++)
        has_memory = take_patch(space, &outputs->shape, &s.stored[n]);
    if (!has_memory)
        return LM_ERROR_MEMORY;
    for (int n = 1; n <= l1_count; n++)
        copy_rgb(&outputs[n], &s.stored[n]);

    const int taken = space->taken;
    /* In a second sweep, a plane also cancels the errors of those after it. */
    const storage_job *data = set->planes[set->first_data_plane].job;
    bool gains = l1_count > 1 && s.convention->is_ratio && data->storage->info.block_width > 1;
    const int sweeps = gains && data->quality != QUALITY_FAST ? 2 : 1;
    lm_status status = encode_l0(&s, blocks, space);
    for (int step = 0; step < sweeps * l1_count && status == LM_OK; step++) {
        int image = 1 + step % l1_count;
        uint32_t plane = set->first_data_plane + (uint32_t)image - 1;
        space->taken = taken;
        copy_rgb(&outputs[image], &s.stored[image]);
        aim_l1(&s, image);
        status = encode_aims(&s, set->planes[plane].job, image, &blocks[plane], space);
    }
    space->taken = taken;
    return status;
}
