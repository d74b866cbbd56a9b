/* The error of what a decoder makes of a candidate. */
#include "storage/astc/light.h"

/* blend[3] counts only where the lanes have four channels. */
INLINE vfloat texel_error(const astc_search *s, astc_decoding decoding, int texel,
                          const vfloat blend[4])
{
    const astc_lanes *lanes = s->lanes;
    const transfer *t = &s->job->transfer;
    bool is_multiplied =
        decoding != DECODE_LOG && lanes->channels == 4 && t->alpha == ALPHA_MULTIPLIER;
    vfloat factor = is_multiplied ? root_of_alpha_blend(s, decoding, blend[3]) : v_splat(1);
    vfloat error = {0};
    UNROLL
    for (int c = 0; c < 3; c++) {
        vfloat root = root_of_blend(s, decoding, blend[c]) * factor;
        vfloat miss = display_of_root(&s->job->curve, root) - lanes->seen[texel][c];
        error += miss * miss;
    }
    if (decoding == DECODE_LOG || t->alpha == ALPHA_UNUSED)
        return error * lanes->seen[texel][3];
    vfloat alpha = lanes->channels == 4 ? sample_of_blend(decoding, blend[3]) : v_splat(1);
    if (t->alpha == ALPHA_DATA)
        error += (alpha - lanes->roots[texel][3]) * (alpha - lanes->roots[texel][3]);
    if (s->corners) {
        for (int c = 0; c < 3; c++)
            s->lanes->own_parts[texel][c] = form_of_blend(s, decoding, blend[c]);
        s->lanes->own_parts[texel][3] = multiplier_of_alpha(t, alpha);
    }
    return error * lanes->seen[texel][3];
}

INLINE vfloat block_error(const astc_search *s, astc_decoding decoding, int regions, int planes,
                          const astc_lines *lines, vfloat *restrict by_texel)
{
    const astc_lanes *lanes = s->lanes;
    vfloat sum = {0};
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat blend[4] = {0};
        UNROLL
        for (int c = 0; c < 4; c++)
            if (c < 3 || (decoding != DECODE_LOG && lanes->channels == 4))
                blend[c] = blend_at(lanes, lines, regions, planes, texel, c);
        vfloat error = texel_error(s, decoding, texel, blend);
        if (by_texel)
            by_texel[texel] = error;
        sum += error;
    }
    return s->corners ? sum + KERNEL(corner_error)(s, by_texel) : sum;
}

INLINE vfloat error_by_shape(const astc_search *s, astc_decoding decoding, const astc_lines *lines,
                             vfloat *by_texel)
{
    const astc_lanes *lanes = s->lanes;
    if (lanes->regions == 1)
        return block_error(s, decoding, 1, lanes->planes, lines, by_texel);
    return lanes->regions == 2 ? block_error(s, decoding, 2, 1, lines, by_texel)
                               : block_error(s, decoding, 3, 1, lines, by_texel);
}

vfloat KERNEL(judge_astc)(const astc_search *s, const astc_ends *regions, vfloat *by_texel)
{
    astc_lines lines;
    set_lines(s->lanes, regions, &lines);
    if (s->lanes->decoding == DECODE_HALF)
        return error_by_shape(s, DECODE_HALF, &lines, by_texel);
    if (s->lanes->decoding == DECODE_LOG)
        return error_by_shape(s, DECODE_LOG, &lines, by_texel);
    return error_by_shape(s, s->lanes->decoding, &lines, by_texel);
}

vfloat KERNEL(judge_aims)(const astc_search *s)
{
    vfloat sum = {0};
    for (int texel = 0; texel < s->texels; texel++)
        sum += texel_error(s, s->lanes->decoding, texel, s->lanes->aim[texel]);
    return s->corners ? sum + KERNEL(corner_error)(s, NULL) : sum;
}

INLINE vfloat squares_of_shape(const astc_search *s, int regions, int planes,
                               const astc_lines *lines, vfloat *restrict by_texel)
{
    const astc_lanes *lanes = s->lanes;
    vfloat sum = {0};
    for (int texel = 0, texels = s->texels; texel < texels; texel++) {
        vfloat error = {0};
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat miss = blend_at(lanes, lines, regions, planes, texel, c) - lanes->aim[texel][c];
            error += lanes->stiffness[texel][c] * miss * miss;
        }
        by_texel[texel] = error;
        sum += error;
    }
    return sum;
}

vfloat KERNEL(judge_by_view)(const astc_search *s, const astc_ends *regions, vfloat *by_texel)
{
    const astc_lanes *lanes = s->lanes;
    astc_lines lines;
    set_lines(lanes, regions, &lines);
    if (lanes->regions == 1)
        return squares_of_shape(s, 1, lanes->planes, &lines, by_texel);
    return lanes->regions == 2 ? squares_of_shape(s, 2, 1, &lines, by_texel)
                               : squares_of_shape(s, 3, 1, &lines, by_texel);
}
