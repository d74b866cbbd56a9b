/* The kernels of the encodings that lie outside the family of transfer.h. */
#ifndef LM_ENCODING_KERNELS_H
#define LM_ENCODING_KERNELS_H

#include "encoding/encoding.h"

DECLARE_KERNEL(encoding_encode_fn, encode_log);
DECLARE_KERNEL(encoding_resolve_fn, resolve_log);
DECLARE_KERNEL(encoding_encode_fn, encode_tone);
DECLARE_KERNEL(encoding_resolve_fn, resolve_tone);
DECLARE_KERNEL(encoding_encode_fn, encode_rgbe);
DECLARE_KERNEL(encoding_resolve_fn, resolve_rgbe);
DECLARE_KERNEL(encoding_encode_fn, encode_logluv);
DECLARE_KERNEL(encoding_resolve_fn, resolve_logluv);
DECLARE_KERNEL(encoding_encode_fn, encode_ycocg);
DECLARE_KERNEL(encoding_resolve_fn, resolve_ycocg);
DECLARE_KERNEL(encoding_encode_fn, encode_lumachroma);
DECLARE_KERNEL(encoding_resolve_fn, resolve_lumachroma);

INLINE void load_channels(const patch *from, int at, int count, vfloat *channels)
{
    for (int c = 0; c < count; c++)
        channels[c] = v_load(from->channel[c] + at);
}

INLINE void store_channels(const patch *to, int at, int count, const vfloat *channels)
{
    for (int c = 0; c < count; c++)
        v_store(to->channel[c] + at, channels[c]);
}

/* The error of `decoded` light against the display values of its source. */
INLINE vfloat seen_error(const display_curve *curve, const vfloat decoded[3], const vfloat seen[3])
{
    vfloat error = {0};
    for (int c = 0; c < 3; c++) {
        vfloat difference = display_of_light(curve, decoded[c]) - seen[c];
        error += difference * difference;
    }
    return error;
}

static inline transfer power_transfer(const settings *s)
{
    return (transfer){CURVE_POWER, ALPHA_UNUSED, .scale = s->value[OPTION_SCALE],
                      .gamma = s->value[OPTION_GAMMA]};
}

/* What an error of value weighs in a least-squares fit. The slope vanishes at black, so it is taken
 * no lower than an 8-bit step. */
INLINE vfloat value_weight(const transfer *t, const display_curve *curve, vfloat value)
{
    vfloat slope = display_slope_by_value(t, curve, v_max(value, v_splat(1 / 255.0f)));
    return slope * slope;
}

/* A job that stores values as they are, in another storage or with other weights. */
static inline storage_job data_job_like(const storage_job *job, const storage *data_storage)
{
    storage_job data = *job;
    data.storage = data_storage;
    data.transfer = DATA_TRANSFER(ALPHA_UNUSED);
    data.curve = linear_curve(1);
    return data;
}

/* The stored RGBA of the texels whose light is given. */
typedef void texel_coder_fn(const light_coder *coder, const vfloat light[3], vfloat stored[4]);

/* For the encodings whose texels stand alone. */
INLINE lm_status encode_each_texel(const light_coder *coder, const patch *light,
                                   const block_window *blocks, workspace *space,
                                   texel_coder_fn *code_texels)
{
    patch stored;
    if (!take_patch(space, &light->shape, &stored))
        return LM_ERROR_MEMORY;
    FOR_PATCH (at, light, LANES) {
        vfloat rgb[3], rgba[4] = {0};
        load_channels(light, at, 3, rgb);
        for (int c = 0; c < 3; c++)
            rgb[c] = v_clamp(rgb[c], 0, LARGEST_HALF); /* padding may hold anything */
        code_texels(coder, rgb, rgba);
        store_channels(&stored, at, 4, rgba);
    }
    return encode_storage(&coder->planes[0], &stored, blocks, space);
}

#endif
