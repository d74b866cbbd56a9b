/* RGBA16F, R11G11B10F and RGB9E5, each rounded to its nearest value. */
#include "storage/packed/packed.h"

enum { HALF_MANTISSA = 10, HALF_INFINITY = 0x7c00, HALF_SIGN = 0x8000 };

/* RGB9E5: a channel is its mantissa * 2^(exponent - 24). */
enum { SHARED_MANTISSA = 9, SHARED_BIAS = 24 };
#define LARGEST_RGB9E5 65408.0f

static const int r11g11b10f_mantissas[3] = {6, 6, 5};

INLINE vfloat power_of_two(vint exponent)
{
    return (vfloat)((exponent + 127) << 23);
}

INLINE vint floor_log2(vfloat x)
{
    return ((vint)x >> 23) - 127;
}

/* An unsigned float with a half's exponent. Going through a half would round twice. */
INLINE vint to_small_float(vfloat x, int mantissa_bits)
{
    x = v_clamp(x, 0, LARGEST_HALF);
    vint exponent = i_max(floor_log2(x), i_splat(-14));
    vint steps = v_to_int(v_round(x * power_of_two(mantissa_bits - exponent)));
    vint largest = i_splat((31 << mantissa_bits) - 1);
    return i_min(((exponent + 14) << mantissa_bits) + steps, largest);
}

/* As in light, NaN counts as 0 and infinity as the largest half. */
INLINE vfloat from_small_float(vint bits, int mantissa_bits)
{
    vint half = bits << (HALF_MANTISSA - mantissa_bits);
    vfloat value = v_from_half_bits(i_min(half, i_splat(HALF_INFINITY - 1)));
    return v_select(i_less(i_splat(HALF_INFINITY), half), v_splat(0), value);
}

lm_status KERNEL(encode_rgba16f)(const storage_job *job, const patch *source,
                                 const block_window *blocks, workspace *space)
{
    (void)space;
    FOR_PACKED (x, y, blocks) {
        packed_texels texels = {0};
        for (int c = 0; c < 4; c++) {
            bool is_given = c < 3 || job->transfer.alpha == ALPHA_DATA;
            vfloat value =
                is_given ? v_load(source->channel[c] + (y * source->stride + x)) : v_splat(1);
            vint sign = i_select(v_less(value, v_splat(0)), i_splat(HALF_SIGN), i_splat(0));
            put_field(&texels, 16 * c,
                      v_to_half_bits(v_clamp(v_abs(value), 0, LARGEST_HALF)) | sign);
        }
        store_packed(blocks, x, y, &texels);
    }
    return LM_OK;
}

lm_status KERNEL(decode_rgba16f)(const storage_job *job, const block_window *blocks,
                                 const patch *stored, workspace *space)
{
    (void)job, (void)space;
    FOR_PACKED (x, y, blocks) {
        packed_texels texels = load_packed(blocks, x, y);
        for (int c = 0; c < 4; c++) {
            vfloat size =
                from_small_float(get_field(&texels, 16 * c, HALF_SIGN - 1), HALF_MANTISSA);
            vuint sign = (vuint)get_field(&texels, 16 * c, HALF_SIGN) << 16;
            v_store(stored->channel[c] + (y * stored->stride + x), (vfloat)((vuint)size | sign));
        }
    }
    return LM_OK;
}

lm_status KERNEL(encode_r11g11b10f)(const storage_job *job, const patch *source,
                                    const block_window *blocks, workspace *space)
{
    (void)job, (void)space;
    FOR_PACKED (x, y, blocks) {
        packed_texels texels = {0};
        for (int c = 0; c < 3; c++) {
            vfloat light = v_load(source->channel[c] + (y * source->stride + x));
            put_field(&texels, 11 * c, to_small_float(light, r11g11b10f_mantissas[c]));
        }
        store_packed(blocks, x, y, &texels);
    }
    return LM_OK;
}

lm_status KERNEL(decode_r11g11b10f)(const storage_job *job, const block_window *blocks,
                                    const patch *stored, workspace *space)
{
    (void)job, (void)space;
    FOR_PACKED (x, y, blocks) {
        int at = y * stored->stride + x;
        packed_texels texels = load_packed(blocks, x, y);
        for (int c = 0; c < 3; c++) {
            int mantissa_bits = r11g11b10f_mantissas[c];
            vint bits = get_field(&texels, 11 * c, (32u << mantissa_bits) - 1);
            v_store(stored->channel[c] + at, from_small_float(bits, mantissa_bits));
        }
        v_store(stored->channel[3] + at, v_splat(1));
    }
    return LM_OK;
}

/* The least exponent under which the peak's mantissa still fits once it is rounded. */
INLINE vint shared_exponent(vfloat peak)
{
    vint exponent = i_max(floor_log2(peak) + (SHARED_BIAS + 1 - SHARED_MANTISSA), i_splat(0));
    vfloat mantissa = v_round(peak * power_of_two(SHARED_BIAS - exponent));
    return i_select(v_less(mantissa, v_splat(1 << SHARED_MANTISSA)), exponent, exponent + 1);
}

lm_status KERNEL(encode_rgb9e5)(const storage_job *job, const patch *source,
                                const block_window *blocks, workspace *space)
{
    (void)job, (void)space;
    FOR_PACKED (x, y, blocks) {
        vfloat rgb[3];
        for (int c = 0; c < 3; c++)
            rgb[c] =
                v_clamp(v_load(source->channel[c] + (y * source->stride + x)), 0, LARGEST_RGB9E5);
        vint exponent = shared_exponent(v_max3(rgb[0], rgb[1], rgb[2]));
        vfloat to_steps = power_of_two(SHARED_BIAS - exponent);
        packed_texels texels = {0};
        for (int c = 0; c < 3; c++)
            put_field(&texels, SHARED_MANTISSA * c, v_to_int(v_round(rgb[c] * to_steps)));
        put_field(&texels, SHARED_MANTISSA * 3, exponent);
        store_packed(blocks, x, y, &texels);
    }
    return LM_OK;
}

lm_status KERNEL(decode_rgb9e5)(const storage_job *job, const block_window *blocks,
                                const patch *stored, workspace *space)
{
    (void)job, (void)space;
    FOR_PACKED (x, y, blocks) {
        int at = y * stored->stride + x;
        packed_texels texels = load_packed(blocks, x, y);
        vfloat step = power_of_two(get_field(&texels, SHARED_MANTISSA * 3, 31) - SHARED_BIAS);
        for (int c = 0; c < 3; c++) {
            vint mantissa = get_field(&texels, SHARED_MANTISSA * c, (1 << SHARED_MANTISSA) - 1);
            v_store(stored->channel[c] + at, i_to_float(mantissa) * step);
        }
        v_store(stored->channel[3] + at, v_splat(1));
    }
    return LM_OK;
}
