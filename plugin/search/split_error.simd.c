/* The error of an RGBM candidate given its neighbours, and the texels that lower it. */
#include "search/split.h"

/* The blended forms of red, green and blue, then m. */
enum { PARTS = 4, M = 3 };

INLINE vfloat part_of(bool is_srgb, const split_texels *texels, int t, int part)
{
    return part == M ? texels->m[t] : blended_form(is_srgb, texels->shade[t][part]);
}

/* Sums one part over the four texels at each corner. */
INLINE void sum_part(bool is_srgb, const block_target *target, const split_texels *texels, int part,
                     vfloat sums[restrict BLOCK_CORNERS])
{
    vfloat above[5];
    UNROLL
    for (int y = 0; y < 5; y++) {
        UNROLL
        for (int x = 0; x < 5; x++) {
            vfloat sum = x % 4 && y % 4 ? above[x] : target->outside[5 * y + x][part];
            if (y > 0 && !(x % 4 && y % 4))
                sum += above[x];
            if (y < 4) {
                above[x] = part_of(is_srgb, texels, 4 * y + (x < 4 ? x : 3), part);
                if (x % 4)
                    above[x] += part_of(is_srgb, texels, 4 * y + x - 1, part);
                sum += above[x];
            }
            sums[5 * y + x] = sum;
        }
    }
}

INLINE vfloat corner_error(bool is_srgb, const block_target *target, const split_texels *texels)
{
    vfloat m[BLOCK_CORNERS], forms[BLOCK_CORNERS], error = {0};
    sum_part(is_srgb, target, texels, M, m);
    UNROLL
    for (int c = 0; c < 3; c++) {
        sum_part(is_srgb, target, texels, c, forms);
        for (int n = 0; n < BLOCK_CORNERS; n++) {
            vfloat miss =
                corner_miss(&target->corners[n], c, corner_shade(is_srgb, forms[n]) * m[n]);
            error += target->corners[n].weight[c] * miss * miss;
        }
    }
    return error;
}

INLINE vfloat centre_error(const transfer *t, const block_target *target,
                           const split_texels *texels)
{
    const display_curve curve = target->rules->curve;
    /* Values are never negative, and for the usual gamma they are roots but for a factor. */
    const float factor = (t->gamma == 2 ? __builtin_sqrtf(t->scale) : 1) / target->rules->unit;
    vfloat error = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat m = texels->m[i] * factor, miss[3];
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat value = texels->shade[i][c] * m;
            miss[c] = display_of_root(&curve, t->gamma == 2 ? value : root_of_value(t, value)) -
                      target->shown[i][c];
        }
        error += (miss[0] * miss[0] + miss[1] * miss[1] + miss[2] * miss[2]) * target->coverage[i];
    }
    return error;
}

vfloat KERNEL(split_error)(const block_target *target, const split_texels *texels)
{
    const transfer t = target->rules->transfer;
    vfloat error = WITH_TRANSFER(t, centre_error, target, texels);
    return error + (t.curve == CURVE_SRGB ? corner_error(true, target, texels)
                                          : corner_error(false, target, texels));
}

void KERNEL(find_corner_states)(const block_target *target, const split_texels *texels,
                                corner_state out[BLOCK_CORNERS])
{
    const bool is_srgb = target->rules->transfer.curve == CURVE_SRGB;
    vfloat m[BLOCK_CORNERS], forms[BLOCK_CORNERS];
    sum_part(is_srgb, target, texels, M, m);
    for (int c = 0; c < 3; c++) {
        sum_part(is_srgb, target, texels, c, forms);
        for (int n = 0; n < BLOCK_CORNERS; n++) {
            out[n].m = m[n];
            out[n].shade[c] = corner_shade(is_srgb, forms[n]);
            out[n].lack[c] = -corner_miss(&target->corners[n], c, out[n].shade[c] * m[n]);
        }
    }
}

void KERNEL(sum_at_corners)(const vfloat texels[BLOCK_TEXELS], vfloat sums[BLOCK_CORNERS])
{
    memset(sums, 0, BLOCK_CORNERS * sizeof *sums);
    UNROLL
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        UNROLL
        for (int i = 0; i < 4; i++)
            sums[t + t / 4 + i % 2 + i / 2 * 5] += texels[t];
    }
}

/* The four corners of one texel. Each aims at the point of its band that it is nearest to now. */
typedef struct surroundings {
    vfloat others[4][PARTS]; /* sums over the other three texels */
    vfloat aim[4][3];
    const corner_target *corner[4];
} surroundings;

/* The error of a texel and its corners with this shade, at its best level `m`, less a constant. */
INLINE vfloat blended_cost(bool is_srgb, const block_target *target, const ladder *levels, int t,
                           const surroundings *around, const vfloat shade[3], vfloat *m)
{
    /* The error is square * m^2 - 2 * cross * m + rest. */
    vfloat square = v_splat(1e-30f), cross = {0}, rest = {0};
    UNROLL
    for (int c = 0; c < 3; c++) {
        vfloat weighted = target->weight[t][c] * shade[c];
        square += weighted * shade[c];
        cross += weighted * target->value[t][c];
    }
    UNROLL
    for (int i = 0; i < 4; i++) {
        vfloat own_square = {0}, own_cross = {0}, others = around->others[i][M];
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat sum =
                corner_shade(is_srgb, around->others[i][c] + blended_form(is_srgb, shade[c]));
            vfloat lack = around->aim[i][c] - sum * others, weight = around->corner[i]->weight[c];
            own_square += weight * sum * sum;
            own_cross += weight * sum * lack;
            rest += weight * lack * lack;
        }
        square += own_square;
        cross += own_cross;
    }
    *m = nearest_level(levels, cross / square);
    return rest + *m * (square * *m - (cross + cross));
}

INLINE void rechoose_texel(bool is_srgb, const block_target *target, const shade_palette *palette,
                           const ladder *levels, int t, const surroundings *around,
                           split_texels *texels, vint *choice)
{
    if (palette->count == 0) {
        (void)blended_cost(is_srgb, target, levels, t, around, texels->shade[t], &texels->m[t]);
        return;
    }
    vfloat least = v_splat(__builtin_inff());
    for (int k = 0; k < palette->count; k++) {
        const vfloat *shade = palette->shade[quadrant_of(t)][k];
        vfloat m, cost = blended_cost(is_srgb, target, levels, t, around, shade, &m);
        vmask better = v_less(cost, least);
        least = v_min(cost, least);
        *choice = i_select(better, i_splat(k), *choice);
        texels->m[t] = v_select(better, m, texels->m[t]);
        UNROLL
        for (int c = 0; c < 3; c++)
            texels->shade[t][c] = v_select(better, shade[c], texels->shade[t][c]);
    }
}

INLINE void rechoose_texels(bool is_srgb, const block_target *target, const shade_palette *palette,
                            const ladder *levels, split_texels *texels, vint choices[BLOCK_TEXELS])
{
    vfloat sums[PARTS][BLOCK_CORNERS];
    UNROLL
    for (int part = 0; part < PARTS; part++)
        sum_part(is_srgb, target, texels, part, sums[part]);
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        const int first = t + t / 4, corners[4] = {first, first + 1, first + 5, first + 6};
        surroundings around;
        UNROLL
        for (int i = 0; i < 4; i++) {
            around.corner[i] = &target->corners[corners[i]];
            UNROLL
            for (int part = 0; part < PARTS; part++) {
                vfloat sum = sums[part][corners[i]];
                around.others[i][part] = sum - part_of(is_srgb, texels, t, part);
                if (part != M)
                    around.aim[i][part] =
                        nearest_in_band(around.corner[i]->band[part],
                                        corner_shade(is_srgb, sum) * sums[M][corners[i]]);
            }
        }
        choices[t] = i_splat(0);
        rechoose_texel(is_srgb, target, palette, levels, t, &around, texels, &choices[t]);
        UNROLL
        for (int n = 0; n < 4 * PARTS; n++)
            sums[n % PARTS][corners[n / PARTS]] =
                around.others[n / PARTS][n % PARTS] + part_of(is_srgb, texels, t, n % PARTS);
    }
}

void KERNEL(rechoose_texels)(const block_target *target, const shade_palette *palette,
                             const ladder *levels, split_texels *texels, vint choices[BLOCK_TEXELS])
{
    if (target->rules->transfer.curve == CURVE_SRGB)
        rechoose_texels(true, target, palette, levels, texels, choices);
    else
        rechoose_texels(false, target, palette, levels, texels, choices);
}
