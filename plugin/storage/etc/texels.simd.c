#include "storage/etc/texels.h"

m_rule KERNEL(levels_rule)(const etc_target *target, const eac_code *alpha)
{
    m_rule rule;
    rule.kind = M_LEVELS;
    rule.corners = NULL;
    rule.pull = &target->guide;
    eac_levels(&EAC_ALPHA, alpha, rule.levels.level);
    for (int k = 0; k < EAC_LEVELS; k++)
        rule.levels.level[k] =
            target->context->least_m + target->context->m_per_level * rule.levels.level[k];
    set_borders(&rule.levels);
    return rule;
}

INLINE vfloat best_m(const etc_target *target, const m_rule *rule, int kind, m_parabola p)
{
    vfloat m = p.cross / p.square;
    return kind == M_FREE ? v_clamp(m, target->context->least_m, 1)
                          : nearest_level(&rule->levels, m);
}

INLINE vfloat weighted_error(const etc_target *target, const m_pull *pull, int t,
                             const vfloat shade[3], vfloat m)
{
    vfloat error = pull_error(pull, t, m);
    UNROLL
    for (int c = 0; c < 3; c++) {
        vfloat miss = shade[c] * m - target->block.value[t][c];
        error += target->block.weight[t][c] * miss * miss;
    }
    return error;
}

/* Without a multiplier a paint's place on the display curve is known, and stands for its shade. */
INLINE vfloat look_of_byte(const etc_context *context, vfloat byte)
{
    return context->has_multiplier ? shade_of_byte(context, byte)
                                   : look_up_256(context->display_of_byte, v_to_int(byte));
}

void KERNEL(shade_paints)(const etc_context *context, const etc_color *color, etc_palette *palette,
                          vfloat shades[4][ETC_PAINTS][3])
{
    KERNEL(make_etc_palette)(color, palette);
    vmask flipped = i_equal(color->flip, i_splat(1));
    for (int k = 0; k < ETC_PAINTS; k++) {
        for (int c = 0; c < 3; c++) {
            vfloat first = look_of_byte(context, palette->paint[0][k][c]);
            vfloat second = look_of_byte(context, palette->paint[3][k][c]);
            shades[0][k][c] = first;
            shades[1][k][c] = v_select(flipped, first, second);
            shades[2][k][c] = v_select(flipped, second, first);
            shades[3][k][c] = second;
        }
    }
}

/* A cost that orders the paints of one texel. */
INLINE vfloat paint_cost(const etc_target *target, const m_rule *rule, int kind, int t,
                         const vfloat shade[3], vfloat *m)
{
    if (kind == M_ONE) {
        *m = v_splat(1);
        return shown_distance(target, t, shade);
    }
    m_parabola p = parabola_of(target, rule->pull, t, shade);
    *m = best_m(target, rule, kind, p);
    return parabola_at(p, *m);
}

INLINE void choose_paints(const etc_target *target, const etc_color *color, const m_rule *rule,
                          int kind, etc_texels *restrict texels)
{
    etc_palette palette;
    vfloat shades[4][ETC_PAINTS][3];
    KERNEL(shade_paints)(target->context, color, &palette, shades);
    vuint paints = {0};
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        int q = quadrant_of(t);
        vfloat m, least = paint_cost(target, rule, kind, t, shades[q][0], &m), byte[3], shade[3];
        vint paint = {0}, side = palette.side[q][0];
        UNROLL
        for (int c = 0; c < 3; c++)
            byte[c] = palette.paint[q][0][c], shade[c] = shades[q][0][c];
        UNROLL
        for (int k = 1; k < ETC_PAINTS; k++) {
            vfloat trial_m, cost = paint_cost(target, rule, kind, t, shades[q][k], &trial_m);
            vmask better = v_less(cost, least);
            least = v_min(cost, least);
            m = v_select(better, trial_m, m);
            paint = i_select(better, i_splat(k), paint);
            side = i_select(better, palette.side[q][k], side);
            UNROLL
            for (int c = 0; c < 3; c++) {
                byte[c] = v_select(better, palette.paint[q][k][c], byte[c]);
                shade[c] = kind == M_ONE ? byte[c] : v_select(better, shades[q][k][c], shade[c]);
            }
        }
        UNROLL
        for (int c = 0; c < 3; c++)
            texels->byte[t][c] = byte[c], texels->split.shade[t][c] = shade[c];
        texels->split.m[t] = m;
        texels->side[t] = side;
        texels->error[t] = kind == M_ONE ? least * target->block.coverage[t]
                                         : weighted_error(target, rule->pull, t, shade, m);
        paints |= (vuint)paint << 2 * t;
    }
    texels->paints = paints;
}

static void shade_plane(const etc_target *target, const etc_color *color, const m_rule *rule,
                        etc_texels *restrict texels)
{
    texels->paints = (vuint){0};
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vfloat look[3];
        UNROLL
        for (int c = 0; c < 3; c++) {
            texels->byte[t][c] = planar_channel(color, t, c);
            look[c] = look_of_byte(target->context, texels->byte[t][c]);
            texels->split.shade[t][c] = rule->kind == M_ONE ? texels->byte[t][c] : look[c];
        }
        vfloat cost = paint_cost(target, rule, (int)rule->kind, t, look, &texels->split.m[t]);
        texels->error[t] = rule->kind == M_ONE
                               ? cost * target->block.coverage[t]
                               : weighted_error(target, rule->pull, t, look, texels->split.m[t]);
    }
}

void KERNEL(choose_texels)(const etc_target *target, const etc_color *color, const m_rule *rule,
                           etc_texels *texels)
{
    if (is_planar(color))
        shade_plane(target, color, rule, texels);
    else if (rule->kind == M_ONE)
        choose_paints(target, color, rule, M_ONE, texels);
    else if (rule->kind == M_FREE)
        choose_paints(target, color, rule, M_FREE, texels);
    else
        choose_paints(target, color, rule, M_LEVELS, texels);
}

void KERNEL(repaint_texels)(const etc_context *context, const etc_color *color, etc_texels *texels)
{
    etc_palette palette;
    KERNEL(make_etc_palette)(color, &palette);
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        vmask even = i_equal(bit_field(texels->paints, 2 * t, 1), i_splat(0));
        vmask lower = i_equal(bit_field(texels->paints, 2 * t + 1, 1), i_splat(0));
        const vint *side = palette.side[quadrant_of(t)];
        texels->side[t] =
            i_select(lower, i_select(even, side[0], side[1]), i_select(even, side[2], side[3]));
        for (int c = 0; c < 3; c++) {
            texels->byte[t][c] = is_planar(color) ? planar_channel(color, t, c)
                                                  : paint_of(&palette, t, c, lower, even);
            texels->split.shade[t][c] = shade_of_byte(context, texels->byte[t][c]);
        }
    }
}

void KERNEL(blend_texels)(const etc_target *target, const etc_color *color, const m_rule *rule,
                          etc_texels *texels)
{
    etc_palette paints;
    shade_palette palette;
    vint choices[BLOCK_TEXELS];
    palette.count = is_planar(color) ? 0 : ETC_PAINTS;
    if (!is_planar(color))
        KERNEL(shade_paints)(target->context, color, &paints, palette.shade);
    KERNEL(rechoose_texels)(&target->block, &palette, &rule->levels, &texels->split, choices);
    texels->paints = (vuint){0};
    for (int t = 0; t < BLOCK_TEXELS; t++)
        texels->paints |= (vuint)choices[t] << 2 * t;
}

INLINE color_equations equations_of(const etc_target *target, const etc_texels *texels,
                                    const m_rule *rule, int t)
{
    color_equations e = {0};
    vfloat m = texels->split.m[t], coupling[3], square = {0};
    UNROLL
    for (int c = 0; c < 3; c++) {
        vfloat shade = texels->split.shade[t][c], miss = target->block.value[t][c] - shade * m;
        /* A channel that is clamped, and content to be, does not follow its base. */
        vmask held = (v_equal(texels->byte[t][c], v_splat(0)) & v_less(miss, m)) |
                     (v_equal(texels->byte[t][c], v_splat(255)) & v_less(-m, miss));
        vfloat gain = v_select(held, v_splat(0), target->block.weight[t][c] * m);
        e.curvature[c][c] = gain * m;
        e.descent[c] = gain * miss;
        if (rule->corners) {
            e.curvature[c][c] += v_keep(mask_not(held), rule->corners->curvature[c][t]);
            e.descent[c] += v_keep(mask_not(held), rule->corners->descent[c][t]);
        }
        coupling[c] = gain * shade;
        square += target->block.weight[t][c] * shade * shade;
    }
    if (rule->kind != M_FREE)
        return e;
    vmask can_follow = v_less(v_splat(target->context->least_m), m) & v_less(m, v_splat(1));
    vfloat give = v_select(can_follow, 1.0f / (square + rule->pull->strength[t]), v_splat(0));
    UNROLL
    for (int i = 0; i < 3; i++) {
        UNROLL
        for (int j = 0; j <= i; j++)
            e.curvature[i][j] -= coupling[i] * give * coupling[j];
    }
    return e;
}

void KERNEL(texel_equations)(const etc_target *target, const etc_texels *texels, const m_rule *rule,
                             color_equations out[BLOCK_TEXELS])
{
    for (int t = 0; t < BLOCK_TEXELS; t++)
        out[t] = equations_of(target, texels, rule, t);
}

void KERNEL(base_equations)(const etc_target *target, const etc_texels *texels, const m_rule *rule,
                            color_equations out[2])
{
    color_equations sums[2] = {0};
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        color_equations e = equations_of(target, texels, rule, t);
        UNROLL
        for (int side = 0; side < 2; side++) {
            vmask own = i_equal(texels->side[t], i_splat(side));
            color_equations *sum = &sums[side];
            UNROLL
            for (int i = 0; i < 3; i++) {
                sum->descent[i] = v_select(own, sum->descent[i] + e.descent[i], sum->descent[i]);
                UNROLL
                for (int j = 0; j <= i; j++)
                    sum->curvature[i][j] = v_select(own, sum->curvature[i][j] + e.curvature[i][j],
                                                    sum->curvature[i][j]);
            }
        }
    }
    memcpy(out, sums, sizeof sums);
}

INLINE eac_option option_of(const etc_target *target, int t, const vfloat shade[3])
{
    const etc_context *context = target->context;
    m_parabola p = parabola_of(target, &target->guide, t, shade);
    vfloat m = p.cross / p.square;
    return (eac_option){level_of_m(context, m),
                        p.square * (context->m_per_level * context->m_per_level),
                        weighted_error(target, &target->guide, t, shade, m)};
}

void KERNEL(wanted_levels)(const etc_target *target, const etc_texels *texels,
                           const corner_pulls *corners, vfloat wanted[BLOCK_TEXELS],
                           vfloat weight[BLOCK_TEXELS])
{
    for (int t = 0; t < BLOCK_TEXELS; t++) {
        m_parabola p = parabola_of(target, &target->guide, t, texels->split.shade[t]);
        if (corners) {
            p.square += corners->curvature[3][t];
            p.cross += corners->curvature[3][t] * texels->split.m[t] + corners->descent[3][t];
        }
        wanted[t] = v_clamp(level_of_m(target->context, p.cross / p.square), 0, 255);
        weight[t] = p.square * (target->context->m_per_level * target->context->m_per_level);
    }
}

void KERNEL(level_options)(const etc_target *target, const etc_color *color, eac_options *options)
{
    if (is_planar(color)) {
        options->count = 1;
        for (int t = 0; t < BLOCK_TEXELS; t++) {
            vfloat shade[3];
            for (int c = 0; c < 3; c++)
                shade[c] = shade_of_byte(target->context, planar_channel(color, t, c));
            options->of[t][0] = option_of(target, t, shade);
        }
        return;
    }
    etc_palette palette;
    vfloat shades[4][ETC_PAINTS][3];
    KERNEL(shade_paints)(target->context, color, &palette, shades);
    options->count = ETC_PAINTS;
    for (int t = 0; t < BLOCK_TEXELS; t++)
        for (int k = 0; k < ETC_PAINTS; k++)
            options->of[t][k] = option_of(target, t, shades[quadrant_of(t)][k]);
}
