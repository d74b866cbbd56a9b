#include "storage/etc/corners.h"

/* Shades of red, green and blue, then m. */
enum { PARTS = 4, M = 3 };

INLINE vfloat part_of(const etc_texels *texels, int t, int part)
{
    return part == M ? texels->m[t] : texels->shade[t][part];
}

/* Sums over the four texels at each corner. */
static void sum_corners(const etc_target *target, const etc_texels *texels,
                        vfloat sums[restrict BLOCK_CORNERS][PARTS])
{
    for (int part = 0; part < PARTS; part++) {
        vfloat above[5];
        UNROLL
        for (int y = 0; y < 5; y++) {
            UNROLL
            for (int x = 0; x < 5; x++) {
                vfloat sum = target->corners[5 * y + x].outside[part];
                if (y > 0)
                    sum += above[x];
                if (y < 4) {
                    above[x] = part_of(texels, 4 * y + (x < 4 ? x : 3), part);
                    if (x > 0 && x < 4)
                        above[x] += part_of(texels, 4 * y + x - 1, part);
                    sum += above[x];
                }
                sums[5 * y + x][part] = sum;
            }
        }
    }
}

vfloat KERNEL(corner_error)(const etc_target *target, const etc_texels *texels)
{
    vfloat sums[BLOCK_CORNERS][PARTS], error[3] = {{0}, {0}, {0}};
    sum_corners(target, texels, sums);
    for (int i = 0; i < BLOCK_CORNERS; i++) {
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat miss = sums[i][c] * sums[i][M] - target->corners[i].value[c];
            error[c] += target->corners[i].weight[c] * miss * miss;
        }
    }
    return error[0] + error[1] + error[2];
}

/* The four corners of one texel, with the sums of their other three texels. */
typedef struct surroundings {
    const corner_target *corner[4];
    vfloat *others[4];
} surroundings;

INLINE void add_texel(const etc_texels *texels, int t, float sign, surroundings *around)
{
    UNROLL
    for (int i = 0; i < 4; i++) {
        UNROLL
        for (int part = 0; part < PARTS; part++)
            around->others[i][part] += sign * part_of(texels, t, part);
    }
}

/* The error of a texel and its corners with this shade, at its best level `m`. */
INLINE vfloat blended_cost(const etc_target *target, const m_rule *rule, int t,
                           const surroundings *around, const vfloat shade[3], vfloat *m)
{
    m_parabola p = parabola_of(target, rule->pull, t, shade);
    vfloat constant = {0};
    UNROLL
    for (int i = 0; i < 4; i++) {
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat sum = around->others[i][c] + shade[c], weight = around->corner[i]->weight[c];
            vfloat lack = around->corner[i]->value[c] - sum * around->others[i][M];
            p.square += weight * sum * sum;
            p.cross += weight * sum * lack;
            constant += weight * lack * lack;
        }
    }
    *m = nearest_level(&rule->ladder, p.cross / p.square);
    return constant + parabola_at(p, *m);
}

typedef struct texel_choice {
    vfloat shade[3], m;
    vint paint;
} texel_choice;

static texel_choice cheapest_paint(const etc_target *target, const m_rule *rule, int t,
                                   const surroundings *around, vfloat shades[ETC_PAINTS][3])
{
    vfloat least = v_splat(__builtin_inff());
    texel_choice best = {0};
    for (int k = 0; k < ETC_PAINTS; k++) {
        vfloat m, cost = blended_cost(target, rule, t, around, shades[k], &m);
        vmask better = v_less(cost, least);
        least = v_min(cost, least);
        best.paint = i_select(better, i_splat(k), best.paint);
        best.m = v_select(better, m, best.m);
        for (int c = 0; c < 3; c++)
            best.shade[c] = v_select(better, shades[k][c], best.shade[c]);
    }
    return best;
}

INLINE vfloat true_blended_error(const etc_target *target, int t, const surroundings *around,
                                 const vfloat shade[3], vfloat m)
{
    const storage_job *job = target->context->job;
    vfloat error = true_error(target, &job->transfer, &job->curve, t, shade, m);
    UNROLL
    for (int i = 0; i < 4; i++) {
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat miss = (around->others[i][c] + shade[c]) * (around->others[i][M] + m) -
                          around->corner[i]->value[c];
            error += around->corner[i]->weight[c] * miss * miss;
        }
    }
    return error;
}

/* The slope weights vanish at black, so by them alone a bright corner could light a black texel. */
static void keep_if_truly_better(const etc_target *target, int t, const surroundings *around,
                                 const texel_choice *choice, etc_texels *texels)
{
    vmask better = v_less(true_blended_error(target, t, around, choice->shade, choice->m),
                          true_blended_error(target, t, around, texels->shade[t], texels->m[t]));
    texels->m[t] = v_select(better, choice->m, texels->m[t]);
    for (int c = 0; c < 3; c++)
        texels->shade[t][c] = v_select(better, choice->shade[c], texels->shade[t][c]);
    vuint paints = (texels->paints & ~(3u << 2 * t)) | (vuint)choice->paint << 2 * t;
    texels->paints = (vuint)i_select(better, (vint)paints, (vint)texels->paints);
}

void KERNEL(blend_texels)(const etc_target *target, const etc_colour *colour, const m_rule *rule,
                          etc_texels *texels)
{
    vfloat sums[BLOCK_CORNERS][PARTS], shades[4][ETC_PAINTS][3];
    etc_palette palette;
    if (!is_planar(colour))
        KERNEL(shade_palette)(target->context, colour, &palette, shades);
    sum_corners(target, texels, sums);
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        surroundings around;
        for (int i = 0; i < 4; i++) {
            int corner = t + (t >> 2) + (i & 1) + 5 * (i >> 1);
            around.corner[i] = &target->corners[corner];
            around.others[i] = sums[corner];
        }
        add_texel(texels, t, -1, &around);
        texel_choice choice = {
            .shade = {texels->shade[t][0], texels->shade[t][1], texels->shade[t][2]}};
        if (is_planar(colour))
            blended_cost(target, rule, t, &around, choice.shade, &choice.m);
        else
            choice = cheapest_paint(target, rule, t, &around, shades[quadrant_of(t)]);
        keep_if_truly_better(target, t, &around, &choice, texels);
        add_texel(texels, t, 1, &around);
    }
}
