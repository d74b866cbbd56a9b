#include "storage/bc6h/search.h"

/* Keeps a divisor above 0, and is far below any weight. */
#define TINY 1e-30f

/* start + position * run, by region and channel. */
typedef struct lines {
    vfloat start[2][3], run[2][3];
} lines;

INLINE lines lines_between(int regions, const endpoints *levels)
{
    lines l;
    UNROLL
    for (int c = 0; c < 6; c++) {
        const vfloat(*ends)[3] = levels->at[c / 3 % regions];
        l.start[c / 3][c % 3] = ends[0][c % 3];
        l.run[c / 3][c % 3] = ends[1][c % 3] - ends[0][c % 3];
    }
    return l;
}

/* A texel as its region's line sees it. */
typedef struct projection {
    vfloat offset[3], run[3], position;
} projection;

INLINE projection project(int regions, const region_map *map, const error_model *model,
                          const lines *l, int texel)
{
    projection p;
    vfloat weighted_run[3];
    UNROLL
    for (int c = 0; c < 3; c++) {
        p.offset[c] =
            model->level[c][texel] - by_region(map, regions, texel, l->start[0][c], l->start[1][c]);
        p.run[c] = by_region(map, regions, texel, l->run[0][c], l->run[1][c]);
        weighted_run[c] = p.run[c] * model->weight[c][texel];
    }
    p.position = dot3(weighted_run, p.offset) / (dot3(weighted_run, p.run) + TINY);
    return p;
}

/* Lines from each region's mean along its principal axis, one standard deviation long. */
INLINE lines principal_lines(int regions, const region_map *map, const error_model *model)
{
    lines l;
    vfloat total[3][2] = {{{0}}}, covariance[6][2] = {{{0}}};
    UNROLL
    for (int c = 0; c < 3; c++) {
        vfloat sum[2] = {{0}};
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            add_by_region(map, regions, i, model->weight[c][i], total[c]);
            add_by_region(map, regions, i, model->weight[c][i] * model->level[c][i], sum);
        }
        l.start[0][c] = sum[0] / total[c][0];
        l.start[1][c] = sum[regions - 1] / total[c][regions - 1];
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat shown[3];
        UNROLL
        for (int c = 0; c < 3; c++)
            shown[c] =
                model->slope[c][i] *
                (model->level[c][i] - by_region(map, regions, i, l.start[0][c], l.start[1][c]));
        UNROLL
        for (int n = 0; n < 6; n++)
            add_by_region(map, regions, i, shown[n % 3] * shown[(n + n / 3) % 3], covariance[n]);
    }
    UNROLL
    for (int r = 0; r < regions; r++) {
        vfloat trace = covariance[0][r] + covariance[1][r] + covariance[2][r] + TINY;
        vfloat inverse = 1.0f / trace, matrix[6], axis[3];
        UNROLL
        for (int n = 0; n < 6; n++)
            matrix[n] = covariance[n][r] * inverse;
        dominant_column(matrix, axis);
        apply_symmetric(matrix, axis, axis);
        apply_symmetric(matrix, axis, axis);
        vfloat scale = trace / (dot3(axis, axis) + 1e-9f);
        UNROLL
        for (int c = 0; c < 3; c++)
            l.run[r][c] = axis[c] * v_sqrt(scale / total[c][r]);
    }
    return l;
}

INLINE void guess_lines(int regions, const region_map *map, const error_model *model,
                        const vfloat *leeway, endpoints *levels)
{
    /* The ends stop short of the outermost texels, the more so the less those weigh. */
    const float inset = 0.3f / last_index(regions);
    lines l = principal_lines(regions, map, model);
    vfloat extent[2][2] = {{{0}}};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat position = project(regions, map, model, &l, i).position, slack = leeway[i] * inset;
        UNROLL
        for (int r = 0; r < regions; r++) {
            vfloat low = v_min(extent[r][0], position + slack);
            vfloat high = v_max(extent[r][1], position - slack);
            extent[r][0] =
                by_region(map, regions, i, r ? extent[r][0] : low, r ? low : extent[r][0]);
            extent[r][1] =
                by_region(map, regions, i, r ? extent[r][1] : high, r ? high : extent[r][1]);
        }
    }
    for (int r = 0; r < regions; r++)
        for (int end = 0; end < 2; end++)
            for (int c = 0; c < 3; c++)
                levels->at[r][end][c] =
                    v_clamp(l.start[r][c] + l.run[r][c] * extent[r][end], 0, TOP_LEVEL);
}

void KERNEL(bc6h_guess_lines)(const region_map *map, const error_model *model, const vfloat *leeway,
                              endpoints *levels)
{
    FOR_REGION_COUNT(map, guess_lines, model, leeway, levels);
}

INLINE void place(int regions, const region_map *map, const error_model *model,
                  const endpoints *levels, vfloat *positions, vfloat error[2])
{
    const float last = last_index(regions);
    const lines l = lines_between(regions, levels);
    vfloat sums[2] = {{0}}, limit = v_splat(error ? (last - 1) / 2 : last);
    for (int i = 0; i < BLOCK_TEXELS; i++, limit = v_splat(last)) {
        projection p = project(regions, map, model, &l, i);
        vfloat index = v_round(v_min(v_max(p.position * last, v_splat(0)), limit)), miss[3];
        vfloat position = positions[i] = position_of_index(regions, index);
        if (!error)
            continue;
        UNROLL
        for (int c = 0; c < 3; c++)
            miss[c] = (p.offset[c] - p.run[c] * position) * model->slope[c][i];
        add_by_region(map, regions, i, dot3(miss, miss), sums);
    }
    if (error) {
        error[0] = sums[0];
        error[1] = sums[1];
    }
}

void KERNEL(bc6h_place)(const region_map *map, const error_model *model, const endpoints *levels,
                        vfloat *positions, vfloat error[2])
{
    if (error)
        FOR_REGION_COUNT(map, place, model, levels, positions, error);
    else
        FOR_REGION_COUNT(map, place, model, levels, positions, NULL);
}

INLINE void fit_channel(int regions, const region_map *map, const error_model *model,
                        const endpoints *levels, const vfloat *positions, int c, line_fit *fit)
{
    /* Sums of weight times 1, t, t^2, x and t x, where t is a position and x a level. Levels count
     * from end 0, since floats would lose their differences. */
    vfloat w[2] = {{0}}, t[2] = {{0}}, tt[2] = {{0}}, x[2] = {{0}}, tx[2] = {{0}};
    const vfloat origin[2] = {levels->at[0][0][c], levels->at[regions - 1][0][c]};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat weight = model->weight[c][i], moment = weight * positions[i];
        vfloat level = model->level[c][i] - by_region(map, regions, i, origin[0], origin[1]);
        add_by_region(map, regions, i, weight, w);
        add_by_region(map, regions, i, moment, t);
        add_by_region(map, regions, i, moment * positions[i], tt);
        add_by_region(map, regions, i, weight * level, x);
        add_by_region(map, regions, i, moment * level, tx);
    }
    UNROLL
    for (int r = 0; r < regions; r++) {
        /* A slight pull towards the old run settles the case of equal positions. */
        vfloat pull = w[r] * 1e-5f, old_run = levels->at[r][1][c] - origin[r];
        vfloat inverse = 1.0f / w[r], mean_t = t[r] * inverse;
        vfloat spread = v_max(tt[r] - t[r] * mean_t, v_splat(0)) + pull;
        vfloat run = (tx[r] - x[r] * mean_t + pull * old_run) / spread;
        vfloat start = origin[r] + x[r] * inverse - run * mean_t;
        fit->levels.at[r][0][c] = start;
        fit->levels.at[r][1][c] = start + run;
        fit->stiffness.at[r][0][c] = (w[r] - t[r]) * (1.0f - mean_t) + spread;
        fit->stiffness.at[r][1][c] = t[r] * mean_t + spread;
        fit->coupling[r][c] = t[r] * (1.0f - mean_t) - spread;
    }
}

INLINE void swap_first_ends(vmask lanes, endpoints *e)
{
    for (int c = 0; c < 3; c++) {
        vfloat first = e->at[0][0][c], second = e->at[0][1][c];
        e->at[0][0][c] = v_select(lanes, second, first);
        e->at[0][1][c] = v_select(lanes, first, second);
    }
}

void KERNEL(bc6h_fit_lines)(const region_map *map, const error_model *model,
                            const endpoints *levels, const vfloat *positions, line_fit *fit)
{
    for (int c = 0; c < 3; c++)
        FOR_REGION_COUNT(map, fit_channel, model, levels, positions, c, fit);
    vmask reversed = v_less(v_splat(0.5f), positions[0]);
    swap_first_ends(reversed, &fit->levels);
    swap_first_ends(reversed, &fit->stiffness);
}
