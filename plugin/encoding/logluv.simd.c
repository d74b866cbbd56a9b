#include "encoding/kernels.h"

#define LEVEL_BIAS 127.0f
/* Added to each channel, so that black has the chroma of grey. */
#define TINT 0x1p-64f

static const float to_xyz[3][3] = {
    {0.2209f, 0.1138f, 0.0102f}, {0.3390f, 0.6780f, 0.1130f}, {0.4184f, 0.7319f, 0.2969f}};
static const float to_rgb[3][3] = {
    {6.0014f, -1.3320f, 0.3008f}, {-2.7008f, 3.1029f, -1.0882f}, {-1.7996f, -5.7721f, 5.6268f}};

INLINE vfloat dot(const float row[3], vfloat a, vfloat b, vfloat c)
{
    return row[0] * a + row[1] * b + row[2] * c;
}

/* The colour of a texel whose Y is 1. */
INLINE void color_of_chroma(const vfloat texel[2], vfloat color[3])
{
    vfloat z = 1.0f / v_max(texel[1], v_splat(1 / 255.0f));
    for (int c = 0; c < 3; c++)
        color[c] = v_max(dot(to_rgb[c], texel[0], texel[1], v_splat(1)) * z, v_splat(0));
}

INLINE vfloat luminance_of(const vfloat texel[4])
{
    vfloat whole = v_round(v_clamp(texel[2], 0, 1) * 255.0f);
    return v_exp2((whole - LEVEL_BIAS + texel[3]) * 0.5f);
}

/* Under the texel's chroma, stores the Y that fits best. Returns the error. */
INLINE vfloat fit_luminance(const display_curve *curve, const vfloat light[3], const vfloat seen[3],
                            const vfloat weight[3], vfloat texel[4])
{
    vfloat color[3], product = {0}, square = v_splat(1e-30f);
    color_of_chroma(texel, color);
    for (int c = 0; c < 3; c++) {
        product += weight[c] * color[c] * light[c];
        square += weight[c] * color[c] * color[c];
    }
    vfloat level = v_clamp(2.0f * v_log2(product / square) + LEVEL_BIAS, 0, 255);
    vfloat whole = v_floor(level);
    texel[2] = whole / 255.0f;
    texel[3] = v_round((level - whole) * 255.0f) / 255.0f;
    vfloat luminance = luminance_of(texel);
    for (int c = 0; c < 3; c++)
        color[c] *= luminance;
    return seen_error(curve, color, seen);
}

/* Chroma is coarse and Y fine, so each way of rounding chroma gets its own Y. */
INLINE void code_texels(const light_coder *coder, const vfloat light[3], vfloat stored[4])
{
    const display_curve *curve = &coder->planes[0].curve;
    vfloat xyz[3], seen[3], weight[3];
    for (int c = 0; c < 3; c++) {
        xyz[c] = dot(to_xyz[c], light[0] + TINT, light[1] + TINT, light[2] + TINT);
        seen[c] = display_of_light(curve, light[c]);
        vfloat root = v_sqrt(light[c] + 1e-6f), slope = display_slope(curve, root) / root;
        weight[c] = slope * slope;
    }
    vfloat least = v_splat(__builtin_inff());
    for (int corner = 0; corner < 4; corner++) {
        vfloat trial[4];
        for (int c = 0; c < 2; c++)
            trial[c] = (v_floor(xyz[c] / xyz[2] * 255.0f) + (float)(corner >> c & 1)) / 255.0f;
        vfloat error = fit_luminance(curve, light, seen, weight, trial);
        vmask is_better = v_less(error, least);
        least = v_min(error, least);
        for (int c = 0; c < 4; c++)
            stored[c] = v_select(is_better, trial[c], stored[c]);
    }
}

lm_status KERNEL(encode_logluv)(const light_coder *coder, const patch *light,
                                const block_window *blocks, workspace *space)
{
    return encode_each_texel(coder, light, blocks, space, code_texels);
}

void KERNEL(resolve_logluv)(const light_coder *coder, const patch *sampled, const patch *light)
{
    (void)coder;
    FOR_PATCH (at, light, LANES) {
        vfloat texel[4], color[3];
        load_channels(sampled, at, 4, texel);
        color_of_chroma(texel, color);
        vfloat luminance = luminance_of(texel);
        for (int c = 0; c < 3; c++)
            v_store(light->channel[c] + at, v_clamp(color[c] * luminance, 0, LARGEST_HALF));
    }
}
